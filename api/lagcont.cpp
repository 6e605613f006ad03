#include <lagcont/lagcont.hpp>

#include "api/analysis.hpp"
#include "api/findings.hpp"
#include "api/mathml.hpp"
#include "api/simulation.hpp"
#include "common/effort.hpp"
#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/formats/tables.hpp"
#include "diagram/result_files.hpp"
#include "models/examples/examples.hpp"
#include "models/file/model_writer.hpp"
#include "models/file/overrides.hpp"
#include "models/symbolic/expansion.hpp"

namespace lagcont {
namespace {

/// Copies of a model share its file, and a change that throws leaves it as it was.
template <class Change>
void change(std::shared_ptr<const ModelFile>& file, Change apply) {
    auto changed = std::make_shared<ModelFile>(*file);
    apply(*changed);
    file = std::move(changed);
}

template <class Outcome, class Work>
Outcome stoppable(const Proceed& proceed, Work work) {
    try {
        const StopWatcher watcher([&] { return proceed && !proceed(); });
        return work();
    } catch (const Stopped& stop) {
        Outcome stopped{.warnings = {stop.what()}};
        if constexpr (requires { stopped.complete; })
            stopped.complete = false;
        return stopped;
    }
}

} // namespace

Value::Value(double number) : text(fmt::format("{}", number)) {}

Model Model::load(const std::filesystem::path& file) {
    return Model(std::make_shared<ModelFile>(load_model(file)));
}

Model Model::parse(std::string_view json, const std::string& source) {
    return Model(std::make_shared<ModelFile>(read_model(json, source)));
}

Model Model::example(const std::string& name) {
    return Model(std::make_shared<ModelFile>(example_model(name)));
}

void Model::set(const std::string& name, double value) {
    set_formula(name, Value(value).text);
}

void Model::set_formula(const std::string& name, const std::string& formula) {
    change(file_, [&](ModelFile& file) {
        set_value(file, name,
                  given_quantity(formula, fmt::format("the value set for '{}'", printable(name))));
    });
}

void Model::set_ranges(const std::vector<RangeSetting>& ranges) {
    change(file_, [&](ModelFile& file) {
        file.vary.clear();
        for (const auto& [name, from, to, scale] : ranges) {
            const Place place{"", 0, fmt::format("the range set for '{}'", printable(name))};
            file.vary.push_back(
                {name, place, given_quantity(from.text, place.role), given_quantity(to.text, place.role)});
            if (!scale.empty())
                file.vary.back().logarithmic = is_logarithmic(scale, place);
        }
    });
}

void Model::set_search(const std::string& search) {
    change(file_, [&](ModelFile& file) { file.search = search_named(search, {"", 0, "the search"}); });
}

void Model::set_grid(const GridSetting& grid) {
    change(file_, [&](ModelFile& file) {
        const Place place{"", 0, "the grid"};
        if (grid.N)
            discretization_of(file, place).N = checked_N(*grid.N, place);
        if (!grid.nodes.empty())
            discretization_of(file, place).nodes = node_family(grid.nodes, {"", 0, "the grid's nodes"});
        if (!grid.rho.empty())
            discretization_of(file, place).rho = Formula{grid.rho, {"", 0, "the grid's rho"}};
    });
}

void Model::set_cycles(const std::vector<double>& at, int doublings) {
    change(file_, [&](ModelFile& file) {
        const Place place{"", 0, "the cycles"};
        file.cycles = {place, {}, checked_doublings(doublings, place)};
        for (const double value : at)
            file.cycles->at.push_back(given_quantity(Value(value).text, "'at'"));
    });
}

bool Model::has_cycles() const {
    return file_->cycles.has_value();
}

std::string Model::json() const {
    return write_model(*file_);
}

std::string Model::description() const {
    return file_->description;
}

std::string Model::short_name() const {
    return lagcont::short_name(*file_);
}

Diagram Model::run(const RunOptions& options) const {
    return run_model(*file_, options);
}

Roots Model::roots() const {
    return roots({});
}

Roots Model::roots(const Proceed& proceed) const {
    return stoppable<Roots>(proceed, [&] { return roots_of_model(*file_); });
}

Findings Model::check(const Proceed& proceed) const {
    return stoppable<Findings>(proceed, [&] { return findings_of(*file_); });
}

Ode Model::export_ode(OdeFormat format, const Proceed& proceed) const {
    return stoppable<Ode>(proceed, [&] { return ode_of_model(*file_, format, proceed); });
}

Solution Model::simulate(const SimulateOptions& options) const {
    return simulate_model(*file_, options);
}

std::string to_json(const Solution& solution) {
    return solution_json(solution);
}

void write(const Solution& solution, const std::filesystem::path& folder) {
    write_solution(solution, folder);
}

std::string to_json(const Diagram& diagram) {
    return diagram_json(diagram);
}

std::string to_json(const Roots& roots) {
    return roots_json(roots);
}

void write(const Diagram& diagram, const std::filesystem::path& folder) {
    write_diagram(diagram, model_mathml(diagram.model), folder);
}

void write(const Roots& roots, const std::filesystem::path& folder) {
    write_roots(roots, folder);
}

void write(const Ode& ode, const std::filesystem::path& folder) {
    std::vector<TextFile> files;
    files.reserve(ode.files.size());
    for (const Ode::File& file : ode.files)
        files.push_back({file.name, file.text});
    if (!files.empty())
        write_folder(folder, files[0].name, files);
}

std::string to_json(const Findings& findings) {
    return findings_json(findings);
}

std::string summary(const Diagram& diagram) {
    return diagram_table(diagram);
}

std::string summary(const Roots& roots) {
    return roots_table(roots);
}

std::string summary(const Solution& solution) {
    return solution_text(solution);
}

std::string summary(const Findings& findings) {
    return findings_text(findings);
}

std::vector<std::string> examples() {
    return example_names();
}

std::string example_file(const std::string& name) {
    return std::string(example_text(name));
}

double evaluate(const std::string& formula, const std::string& role) {
    return constant_value({formula, {"", 0, role}});
}

Diagram read_result(const std::filesystem::path& path) {
    return read_diagram(path);
}

const char* version() {
    return LAGCONT_VERSION;
}

} // namespace lagcont
