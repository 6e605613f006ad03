#include "api/simulation.hpp"

#include "api/analysis.hpp"
#include "common/effort.hpp"
#include "common/format.hpp"
#include "continuation/simulation/leading_mode.hpp"
#include "continuation/simulation/simulate.hpp"
#include "models/file/model_writer.hpp"
#include "models/prepared_motion.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// A decaying mode would grow without bound into the past, so it is given a constant size there.
std::string departure_text(Complex amplitude, Complex root) {
    if (amplitude == 0.0)
        return "";
    const std::string growth = root.real() > 0 ? fmt::format("*exp({}*t)", root.real()) : "";
    if (root.imag() == 0)
        return fmt::format(" + ({}){}", amplitude.real(), growth);
    return fmt::format(" + {}*cos({}*t + ({})){}", std::abs(amplitude), root.imag(), std::arg(amplitude),
                       growth);
}

/// Writes the history beside the equilibrium into the model, and returns what to say of it.
std::string add_history(ModelFile& model, std::vector<std::string>& warnings) {
    const PreparedModel prepared = prepare(model);
    const LeadingMode mode = leading_mode(prepared.problem);
    warnings = mode.warnings;
    const int own = count(prepared.outline->rows);
    std::vector<std::string> turning(own);
    Complexes amplitudes = mode.amplitudes;
    int rate = own;
    for (const Reduction& reduction : prepared.reductions) {
        for (const int i : reduction.phases)
            if (i < own) {
                turning[i] = fmt::format(" + ({})*t", mode.equilibrium[rate]);
                amplitudes[i] += mode.root == 0.0 ? 0 : mode.amplitudes[rate] / mode.root;
            }
        rate += reduction.phases.empty() ? 0 : 1;
    }
    for (int i = 0; i < own; ++i)
        model.history.push_back({prepared.problem.equation->variables()[i].name,
                                 {std::nullopt,
                                  {fmt::format("{}{}{}", mode.equilibrium[i], turning[i],
                                               departure_text(amplitudes[i], mode.root)),
                                   {model.file, 0, "the default history"}}}});
    const std::string root =
        mode.root.imag() == 0 ? fmt::format("{:.4g}", mode.root.real())
                              : fmt::format("{:.4g} ± {:.4g}i", mode.root.real(), std::abs(mode.root.imag()));
    return fmt::format(
        "With no 'history', the run begins 1% off the equilibrium, along its leading mode, whose root is {}.",
        root);
}

} // namespace

Solution simulate_model(ModelFile model, const SimulateOptions& options) {
    check_options(options);
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    ModelFile simulated = model;
    simulated.vary.clear();
    simulated.discretization.reset();
    const auto begin_at_start = [&](const std::string& reason) {
        notes.push_back(
            fmt::format("With no 'history', the run begins from the constant 'start', since {}.", reason));
    };
    try {
        const StopWatcher watcher([&] { return options.progress && !options.progress(0); });
        if (model.history.empty() && uses_time(simulated))
            begin_at_start("the equations depend on time");
        else if (model.history.empty())
            notes.push_back(add_history(simulated, warnings));
    } catch (const RunError& error) {
        if (model.starts.empty())
            throw RunError(std::string(error.what()) + "; give a 'history' to simulate from");
        begin_at_start(error.what());
    } catch (const Stopped& stop) {
        return {.warnings = {stop.what()}, .complete = false};
    }
    if (model.discretization)
        warnings.emplace_back("'discretization' is ignored: the delay equation itself is solved");
    model.history = std::move(simulated.history);

    PreparedMotion prepared = prepare_motion(model, options.tolerance);
    Solution solution = compute_solution(prepared.motion, options);
    solution.name = title_of(model);
    solution.model = write_model(model);
    solution.lag = prepared.typical_lag;
    solution.notes = std::move(notes);
    for (const std::vector<std::string>* earlier : {&warnings, &prepared.warnings})
        solution.warnings.insert(solution.warnings.begin(), earlier->begin(), earlier->end());
    return solution;
}

} // namespace lagcont
