#include <lagcont/lagcont.hpp>

#include "api/analysis.hpp"
#include "api/simulation.hpp"
#include "common/format.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/result_files.hpp"
#include "models/file/overrides.hpp"

namespace lagcont {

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
    auto changed = std::make_shared<ModelFile>(*file_);
    set_value(*changed, name,
              given_quantity(fmt::format("{}", value), fmt::format("the value set for '{}'", name)));
    file_ = std::move(changed);
}

void Model::set_cycles(const std::vector<double>& at, int doublings) {
    auto changed = std::make_shared<ModelFile>(*file_);
    const Place place{"", 0, "the cycles"};
    changed->cycles = {place, {}, checked_doublings(doublings, place)};
    for (const double value : at)
        changed->cycles->at.push_back(given_quantity(fmt::format("{}", value), "'at'"));
    file_ = std::move(changed);
}

Diagram Model::run(const RunOptions& options) const {
    return run_model(*file_, options);
}

Roots Model::roots() const {
    return roots_of_model(*file_);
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
    write_diagram(diagram, folder);
}

void write(const Roots& roots, const std::filesystem::path& folder) {
    write_roots(roots, folder);
}

Diagram read_result(const std::filesystem::path& path) {
    return read_diagram(path);
}

const char* version() {
    return LAGCONT_VERSION;
}

} // namespace lagcont
