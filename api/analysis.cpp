#include "api/analysis.hpp"

#include "api/grid_choice.hpp"
#include "common/effort.hpp"
#include "continuation/equilibria/memory_warning.hpp"
#include "continuation/equilibria/start_in_range.hpp"
#include "continuation/plan/compute.hpp"
#include "core/pseudospectral/psd_jacobian.hpp"
#include "diagram/formats/files.hpp"
#include "models/examples/examples.hpp"
#include "models/file/model_writer.hpp"
#include "models/file/overrides.hpp"
#include "models/prepared_cycles.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/expression_text.hpp"

namespace lagcont {
namespace {

constexpr const char* standard_input = "standard input";

std::vector<std::string> rewritten_equations(const PreparedModel& model) {
    Reals values;
    for (const VariedParameter& parameter : model.problem.varied)
        values.push_back(parameter.value);
    const std::vector<SymbolicParameter> symbolic = free_parameters(model, values);
    const System system = model.system(symbolic, std::nullopt);
    std::vector<std::string> names;
    names.reserve(symbolic.size());
    for (const SymbolicParameter& parameter : symbolic)
        names.push_back(model.file->parameters[parameter.index].name);
    std::vector<std::string> equations;
    equations.reserve(system.size());
    for (int row = 0; row < system.size(); ++row)
        equations.push_back(equation_text(system, row, names));
    return equations;
}

template <class Result>
Result labelled(Result result, const PreparedModel& prepared) {
    result.name = prepared.file->name.empty() ? short_name(*prepared.file) : prepared.file->name;
    result.notes.insert(result.notes.begin(), prepared.notes.begin(), prepared.notes.end());
    result.warnings.insert(result.warnings.begin(), prepared.warnings.begin(), prepared.warnings.end());
    return result;
}

} // namespace

ModelFile load_model(const std::filesystem::path& path) {
    return read_model(read_file(path, limits::file_bytes + 1), path == "-" ? standard_input : path.string());
}

ModelFile example_model(const std::string& name) {
    return read_model(example_text(name), name + ".json");
}

std::string short_name(const ModelFile& model) {
    const std::string stem =
        model.file == standard_input ? "" : std::filesystem::path(model.file).stem().string();
    for (const std::string& candidate : {file_name_from(stem), file_name_from(model.name)})
        if (!candidate.empty())
            return candidate;
    return "model";
}

Diagram run_model(const ModelFile& model, const RunOptions& options) {
    PreparedModel prepared;
    try {
        const StopWatcher watcher([&] { return options.progress && !options.progress({}); });
        prepared = prepare(model);
        if (model.cycles)
            prepare_cycles(prepared);
    } catch (const Stopped& stop) {
        return {.warnings = {stop.what()}, .complete = false};
    }
    Diagram diagram = labelled(compute_diagram(prepared.problem, options), prepared);
    diagram.model = write_model(model);
    return diagram;
}

Roots roots_of_model(const ModelFile& model) {
    const PreparedModel prepared = prepare(model);
    return labelled(compute_roots(prepared.problem), prepared);
}

WrittenOde ode_of_model(ModelFile model, OdeFormat format) {
    const bool given = discretization_of(model, {"", 0, "the grid"}).N > 0;
    GridVerdict verdict = given ? judge_given_grid(model) : choose_grid(model, ode_accuracy);
    const PreparedModel prepared = prepare(model);
    Workspace workspace(prepared.problem);
    const Start start = find_start_in_range(workspace, prepared.problem.point(prepared.problem.guesses[0]));
    verdict.warnings.insert(verdict.warnings.begin(), prepared.warnings.begin(), prepared.warnings.end());
    return {export_ode(prepared, start.x, format, short_name(model)), prepared.grid->N,
            prepared.grid->rho.text, !given && verdict.accurate, std::move(verdict.warnings)};
}

Understanding understand(const ModelFile& model) {
    Understanding understood{prepare(model)};
    const Problem& given = understood.prepared.problem;
    understood.equations = rewritten_equations(understood.prepared);
    const Problem problem = given.delay_equation ? given.for_delay_equation() : given;
    Workspace workspace(problem);
    const Reals point = sample_point(problem);
    if (workspace.evaluator().adapt(point) == Evaluator::Fit::failed) {
        understood.prepared.warnings.push_back("at the start, " + workspace.evaluator().failure().message);
        return understood;
    }
    understood.memory = workspace.evaluator().memory();
    understood.first_grid = automatic_layout(workspace.evaluator().linearization(), 0);
    understood.sparse = workspace.characteristic().sparse();
    if (const std::optional<std::string> warning = memory_warning(workspace, point))
        understood.prepared.warnings.push_back(*warning);
    return understood;
}

} // namespace lagcont
