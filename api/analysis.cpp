#include "api/analysis.hpp"

#include "api/grid_choice.hpp"
#include "common/effort.hpp"
#include "continuation/equilibria/start_in_range.hpp"
#include "continuation/plan/compute.hpp"
#include "diagram/formats/files.hpp"
#include "models/examples/examples.hpp"
#include "models/file/model_writer.hpp"
#include "models/file/overrides.hpp"
#include "models/prepared_cycles.hpp"
#include "models/source/model_limits.hpp"

namespace lagcont {
namespace {

constexpr const char* standard_input = "standard input";
/// The relative accuracy for which N is chosen if the model has none.
constexpr double ode_accuracy = 1e-6;

template <class Result>
Result labelled(Result result, const PreparedModel& prepared) {
    result.name = title_of(*prepared.file);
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

std::string title_of(const ModelFile& model) {
    return model.name.empty() ? short_name(model) : model.name;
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

Ode ode_of_model(ModelFile model, OdeFormat format, const Proceed& proceed) {
    const bool given = discretization_of(model, {"", 0, "the grid"}).N > 0;
    GridVerdict verdict =
        given ? judge_given_grid(model, proceed) : choose_grid(model, ode_accuracy, proceed);
    const PreparedModel prepared = prepare(model);
    Workspace workspace(prepared.problem);
    const Start start = find_start_in_range(workspace, prepared.problem.point(prepared.problem.guesses[0]));
    verdict.warnings.insert(verdict.warnings.begin(), prepared.warnings.begin(), prepared.warnings.end());
    Ode ode{{},
            prepared.grid->N,
            prepared.grid->rho.text,
            !given && verdict.accurate ? std::optional(ode_accuracy) : std::nullopt,
            std::move(verdict.warnings)};
    for (TextFile& file : export_ode(prepared, start.x, format, short_name(model)))
        ode.files.push_back({std::move(file.name), std::move(file.content)});
    return ode;
}

} // namespace lagcont
