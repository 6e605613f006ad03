// A first equilibrium inside the parameters' ranges, when their given values may be outside.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

/// Like find_start(), and then follows the equilibrium into the ranges.
Start find_start_in_range(Workspace& workspace, const Reals& point);

} // namespace lagcont
