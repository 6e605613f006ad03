// The equilibrium nearest the start, with all its unstable roots and the rightmost others.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// The name is left for the caller to fill in. Throws RunError if there is no equilibrium.
Roots rightmost_roots(const Problem& problem);

} // namespace lagcont
