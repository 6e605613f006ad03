#include "continuation/plan/compute.hpp"

#include "continuation/equilibria/rightmost_roots.hpp"
#include "continuation/plan/fixed_grid_error.hpp"
#include "continuation/plan/plan.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// The stable roots to report, counting a pair once. A small ODE gives all of its own.
constexpr int stable_wanted = 6;

/// With N fixed, has `compute` find the same result for the delay equation itself, and measures against that.
template <class Result, class Compute>
void compare_with_delay_equation(Result& result, const Problem& problem, Compute compute) {
    if (!problem.delay_equation)
        return;
    std::optional<Result> truth;
    try {
        truth = compute(problem.for_delay_equation());
    } catch (const RunError&) {
        // The ODE has an equilibrium that the delay equation lacks; its errors are unknown.
        truth.reset();
    }
    measure_against(result, truth, problem);
}

} // namespace

Diagram compute_diagram(const Problem& problem, const RunOptions& options) {
    PlanOutcome outcome = carry_out_plan(problem, options);
    compare_with_delay_equation(
        outcome.diagram, problem, [&](const Problem& exact) -> std::optional<Diagram> {
            if (outcome.cancelled)
                return std::nullopt;
            PlanOutcome truth = carry_out_plan(exact, {options.threads, options.progress, {}});
            if (truth.memory_warning && !outcome.memory_warning)
                outcome.diagram.warnings.push_back(*truth.memory_warning);
            return std::move(truth.diagram);
        });
    return std::move(outcome.diagram);
}

Roots compute_roots(const Problem& problem) {
    Roots roots = rightmost_roots(problem, problem.guesses[0], stable_wanted);
    compare_with_delay_equation(roots, problem, [&](const Problem& exact) {
        Reals guess = roots.state;
        guess.resize(problem.size(), not_a_number);
        return rightmost_roots(exact, guess, 3 * stable_wanted);
    });
    return roots;
}

} // namespace lagcont
