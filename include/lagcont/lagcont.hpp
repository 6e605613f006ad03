// Continuation and bifurcation analysis of delay and renewal equations.
//
//     auto model = lagcont::Model::load("model.json");
//     model.set("m", 7.5);
//     lagcont::write(model.run(), "out");
//
// Every function may throw InputError or RunError. Runs share no state, so several may go on at once.
#pragma once

#include <lagcont/error.hpp>
#include <lagcont/result.hpp>

#include <filesystem>
#include <memory>
#include <string_view>

namespace lagcont {

struct ModelFile;

/// A model as its file states it. Copies are independent.
class LAGCONT_API Model {
public:
    static Model load(const std::filesystem::path& file);
    /// `source` stands for the file's name in messages.
    static Model parse(std::string_view json, const std::string& source = "model");
    /// One of those that `lagcont example` lists.
    static Model example(const std::string& name);

    /// Sets a parameter, or the start value of a variable.
    void set(const std::string& name, double value);

    /// Makes run() follow periodic orbits too. They are listed in full `at` these values of the swept
    /// parameter, or else at its given value. Branches of twice the period are started `doublings` times in a
    /// row.
    void set_cycles(const std::vector<double>& at = {}, int doublings = 3);

    /// The whole diagram.
    [[nodiscard]] Diagram run(const RunOptions& options = {}) const;
    /// The equilibrium nearest the start, with all its unstable roots and the rightmost others.
    [[nodiscard]] Roots roots() const;
    /// The solution from the model's history, or from slightly off its equilibrium.
    [[nodiscard]] Solution simulate(const SimulateOptions& options) const;

private:
    explicit Model(std::shared_ptr<const ModelFile> file) : file_(std::move(file)) {}

    std::shared_ptr<const ModelFile> file_;
};

/// What the commands print with `--json`.
LAGCONT_API std::string to_json(const Diagram& diagram);
LAGCONT_API std::string to_json(const Roots& roots);
LAGCONT_API std::string to_json(const Solution& solution);

/// The files that the commands write with `-o`.
LAGCONT_API void write(const Diagram& diagram, const std::filesystem::path& folder);
LAGCONT_API void write(const Roots& roots, const std::filesystem::path& folder);
LAGCONT_API void write(const Solution& solution, const std::filesystem::path& folder);

/// From a result.json, or from the folder that holds one.
LAGCONT_API Diagram read_result(const std::filesystem::path& path);

LAGCONT_API const char* version();

} // namespace lagcont
