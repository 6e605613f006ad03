#include "continuation/plan/compute.hpp"

#include "common/effort.hpp"
#include "continuation/equilibria/rightmost_roots.hpp"
#include "continuation/plan/fixed_grid_error.hpp"
#include "continuation/plan/plan.hpp"

#include <lagcont/error.hpp>

#include <atomic>

namespace lagcont {
namespace {

/// The stable roots to report, counting a pair once. A small ODE gives all of its own.
constexpr int stable_wanted = 6;

/// With N fixed, has `compute` find the same result for the delay equation itself, and measures against that.
/// True if the result meets the tolerance.
template <class Result, class Compute>
bool compare_with_delay_equation(Result& result, const Problem& problem, Compute compute) {
    if (!problem.delay_equation)
        return true;
    std::optional<Result> truth;
    try {
        truth = compute(problem.for_delay_equation());
    } catch (const RunError&) {
        // The ODE has an equilibrium that the delay equation lacks; its errors are unknown.
        truth.reset();
    }
    return measure_against(result, truth, problem);
}

bool check_diagram(PlanOutcome& outcome, const Problem& problem, const RunOptions& options) {
    return compare_with_delay_equation(
        outcome.diagram, problem, [&](const Problem& exact) -> std::optional<Diagram> {
            if (outcome.cancelled)
                return std::nullopt;
            PlanOutcome truth = carry_out_plan(exact, {options.threads, options.progress, {}});
            if (truth.memory_warning && !outcome.memory_warning)
                outcome.diagram.warnings.push_back(*truth.memory_warning);
            return std::move(truth.diagram);
        });
}

bool check_roots(Roots& roots, const Problem& problem) {
    return compare_with_delay_equation(roots, problem, [&](const Problem& exact) {
        Reals guess = roots.state;
        guess.resize(problem.size(), not_a_number);
        return rightmost_roots(exact, guess, 3 * stable_wanted);
    });
}

} // namespace

Diagram compute_diagram(const Problem& problem, const RunOptions& options) {
    PlanOutcome outcome = carry_out_plan(problem, options);
    check_diagram(outcome, problem, options);
    return std::move(outcome.diagram);
}

Roots compute_roots(const Problem& problem) {
    Roots roots = rightmost_roots(problem, problem.guesses[0], stable_wanted);
    check_roots(roots, problem);
    const auto stable = [](const CharacteristicRoot& root) { return root.value.real() < 0; };
    roots.roots.insert(std::find_if(roots.roots.begin(), roots.roots.end(), stable),
                       problem.removed_zero_roots, {0.0, 0.0});
    return roots;
}

GridVerdict judge_grid(Problem problem, double tolerance, const Proceed& proceed) {
    problem.search = Search::sweep;
    problem.tolerance = tolerance;
    try {
        std::atomic<bool> stopped = false;
        const RunOptions options{
            .progress = [&](const Progress&) { return !(stopped = stopped || (proceed && !proceed())); }};
        PlanOutcome outcome = carry_out_plan(problem, options);
        outcome.diagram.warnings.clear();
        const bool accurate = stopped || check_diagram(outcome, problem, options);
        if (stopped)
            throw Stopped();
        if (!accurate)
            return {false, std::move(outcome.diagram.warnings)};
        for (int k = 0; k < count(problem.varied); ++k)
            problem.varied[k].value = outcome.diagram.start->parameters[k];
        Roots roots = rightmost_roots(problem, problem.guesses[0], 1);
        roots.warnings.clear();
        return {check_roots(roots, problem), std::move(roots.warnings)};
    } catch (const RunError& error) {
        return {false,
                {std::string("the ODE could not be checked against the delay equation: ") + error.what()}};
    }
}

} // namespace lagcont
