// A first equilibrium inside the parameters' ranges, when their given values may be outside.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

/// Moves each parameter a little into its range if it is on an edge where the equations are undefined, or
/// jump: the mean or the width of a kernel that is 0.
Reals off_singular_edges(Workspace& workspace, Reals point);

/// Like find_start(), and then follows the equilibrium into the ranges.
Start find_start_in_range(Workspace& workspace, const Reals& point);

} // namespace lagcont
