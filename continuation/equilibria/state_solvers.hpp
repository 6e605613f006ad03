// Three ways from a guess to an equilibrium at fixed parameters. Each takes and returns a whole point: the
// states, then the varied parameters. `sizes` are typical of the states.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "core/linear_algebra/newton.hpp"

namespace lagcont {

/// Newton's method with a line search.
class StateNewton {
public:
    explicit StateNewton(Workspace& workspace)
        : workspace_(workspace), newton_(workspace.states(), workspace.problem().storage) {}

    /// With short steps, which tend to lead to a near equilibrium.
    std::optional<Reals> nearest(const Reals& from, const Reals& sizes);
    /// With steps of any length.
    std::optional<Reals> any(const Reals& from, const Reals& sizes);

private:
    std::optional<Reals> solve(const Reals& from, const Reals& sizes, const NewtonSettings& settings);

    Workspace& workspace_;
    Newton newton_;
};

/// Levenberg-Marquardt, which also converges to equilibria at which the Jacobian is singular.
std::optional<Reals> least_squares_equilibrium(Workspace& workspace, Reals point, const Reals& sizes);

/// The states that fit the equations best while those marked in `held` keep their values.
Reals best_fit(Workspace& workspace, Reals point, const Reals& sizes, const std::vector<bool>& held);

/// Follows the curve on which the residual keeps its direction, which leads past local minima of its size.
/// `direction` is +1 or -1. It gives up when a state has moved by `reach` times its size. The result still
/// needs Newton's method.
std::optional<Reals> homotopy_equilibrium(Workspace& workspace, const Reals& point, const Reals& sizes,
                                          double direction, double reach = infinity);

} // namespace lagcont
