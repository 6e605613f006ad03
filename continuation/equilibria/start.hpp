// Finds a first equilibrium from a guess that may be poor, partial or missing.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/path/metric.hpp"

namespace lagcont {

struct Start {
    Reals x;     ///< The equilibrium, followed by the varied parameters.
    Reals sizes; ///< Typical of each state.
};

/// An equilibrium inside the bounds, at the parameters that follow the guess in `point`. NaN marks an open
/// value. Throws RunError, which says what was tried.
Start find_start(Workspace& workspace, const Reals& point);

/// Like find_start(), and then carries the equilibrium into the parameters' ranges.
Start find_start_in_range(Workspace& workspace, const Reals& point);

/// Levenberg-Marquardt, which also converges to equilibria at which the Jacobian is singular.
std::optional<Reals> least_squares_equilibrium(Workspace& workspace, Reals point, const Reals& sizes);

/// The metric for the states and the varied parameters.
Metric metric_for(const Problem& problem, const Reals& sizes);

} // namespace lagcont
