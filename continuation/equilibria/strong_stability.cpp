#include "continuation/equilibria/strong_stability.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/problem_space.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/tracing/essential_end.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// The equilibrium is carried toward each end of the swept range in so many steps.
constexpr int carrying_steps = 40;

double radius_at(Workspace& workspace, const Reals& x) {
    return workspace.evaluator().adapt(x) == Evaluator::Fit::failed ? 0 : workspace.essential_radius();
}

} // namespace

void require_strong_stability(Workspace& workspace, const Reals& x) {
    if (!workspace.neutral())
        return;
    if (const double radius = radius_at(workspace, x); !(1 - radius > least_essential_margin))
        throw RunError(fmt::format("the equation is neutral, and at {} its difference operator is {} "
                                   "strongly stable (the radius is {:.6g}, "
                                   "and must be below 1): infinitely many roots are near or right of the "
                                   "imaginary axis, or are after the "
                                   "least change of a delay, so there is no finite count",
                                   equilibrium_text(workspace.problem(), x), radius < 1 ? "barely" : "not",
                                   radius));
}

Start strongly_stable_start(Workspace& workspace, const Start& start) {
    const Problem& problem = workspace.problem();
    if (!workspace.neutral() || 1 - radius_at(workspace, start.x) > least_essential_margin)
        return start;
    StateNewton newton(workspace);
    for (const double end : {0.0, 1.0}) {
        std::optional<Reals> x = start.x;
        for (int step = 1; step <= carrying_steps && x && !problem.varied.empty(); ++step) {
            const VariedParameter& swept = problem.varied[0];
            (*x)[problem.size()] = swept.at_share(
                std::lerp(swept.share_of(start.x[problem.size()]), end, (step - 0.5) / carrying_steps));
            x = newton.nearest(*x, start.sizes);
            if (x && 1 - radius_at(workspace, *x) > 10 * least_essential_margin &&
                inside(bounds_of(problem, false), *x, start.sizes))
                return {*x, typical_sizes(workspace, *x)};
        }
    }
    require_strong_stability(workspace, start.x);
    return start;
}

} // namespace lagcont
