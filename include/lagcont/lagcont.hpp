// Continuation and bifurcation analysis of delay and renewal equations.
//
//     auto model = lagcont::Model::load("model.json");
//     model.set("m", 7.5);
//     lagcont::write(model.run(), "out");
//
// Every function may throw InputError or RunError. Runs share no state, so several may go on at once.
#pragma once

#include <lagcont/error.hpp>
#include <lagcont/plot.hpp>
#include <lagcont/result.hpp>

#include <concepts>
#include <filesystem>
#include <memory>
#include <string_view>

namespace lagcont {

struct ModelFile;

/// A number, or a formula in the parameters such as "1/R0".
struct LAGCONT_API Value {
    Value(double number);
    template <std::convertible_to<std::string> Text>
    Value(const Text& formula) : text(formula) {}

    std::string text;
};

struct RangeSetting {
    std::string name;
    Value from;
    Value to;
    std::string scale; ///< "log", "linear", or empty for the default.
};

/// A fixed grid. What is left empty stays as the model has it.
struct GridSetting {
    std::optional<double> N;
    std::string nodes; ///< "extrema" or "zeros".
    std::string rho;
};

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
    void set_formula(const std::string& name, const std::string& formula);
    /// Replaces the whole of `vary`.
    void set_ranges(const std::vector<RangeSetting>& ranges);
    /// "sweep", "box" or "all".
    void set_search(const std::string& search);
    void set_grid(const GridSetting& grid);

    /// Makes run() follow periodic orbits too. They are listed in full `at` these values of the swept
    /// parameter, or else at its given value. Branches of twice the period are started `doublings` times in a
    /// row.
    void set_cycles(const std::vector<double>& at = {}, int doublings = 3);
    [[nodiscard]] bool has_cycles() const;

    /// As a model file, with all that has been set.
    [[nodiscard]] std::string json() const;
    [[nodiscard]] std::string description() const;
    /// A name for its files and folders: that of its file, or else its own.
    [[nodiscard]] std::string short_name() const;

    /// The whole diagram.
    [[nodiscard]] Diagram run(const RunOptions& options = {}) const;
    /// The equilibrium nearest the start, with all its unstable roots and the rightmost others.
    [[nodiscard]] Roots roots() const;
    [[nodiscard]] Roots roots(const Proceed& proceed) const;
    /// The solution from the model's history, or from slightly off its equilibrium.
    [[nodiscard]] Solution simulate(const SimulateOptions& options) const;
    [[nodiscard]] Findings check(const Proceed& proceed = {}) const;
    /// If the model has no N, the least is chosen that is accurate enough.
    [[nodiscard]] Ode export_ode(OdeFormat format, const Proceed& proceed = {}) const;

private:
    explicit Model(std::shared_ptr<const ModelFile> file) : file_(std::move(file)) {}

    std::shared_ptr<const ModelFile> file_;
};

/// What the commands print with `--json`.
LAGCONT_API std::string to_json(const Diagram& diagram);
LAGCONT_API std::string to_json(const Roots& roots);
LAGCONT_API std::string to_json(const Solution& solution);
LAGCONT_API std::string to_json(const Findings& findings);

/// What they print without it. The wording may change.
LAGCONT_API std::string summary(const Diagram& diagram);
LAGCONT_API std::string summary(const Roots& roots);
LAGCONT_API std::string summary(const Solution& solution);
LAGCONT_API std::string summary(const Findings& findings);

/// The files that the commands write with `-o`.
LAGCONT_API void write(const Diagram& diagram, const std::filesystem::path& folder);
LAGCONT_API void write(const Roots& roots, const std::filesystem::path& folder);
LAGCONT_API void write(const Solution& solution, const std::filesystem::path& folder);
LAGCONT_API void write(const Ode& ode, const std::filesystem::path& folder);

/// From a result.json, or from the folder that holds one.
LAGCONT_API Diagram read_result(const std::filesystem::path& path);

/// The built-in models, and the file of one.
LAGCONT_API std::vector<std::string> examples();
LAGCONT_API std::string example_file(const std::string& name);

/// The value of a formula with no names, such as "2*pi". `role` says in a message what it was for.
LAGCONT_API double evaluate(const std::string& formula, const std::string& role = "the formula");

LAGCONT_API const char* version();

} // namespace lagcont
