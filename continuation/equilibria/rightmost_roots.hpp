// The equilibrium nearest the start, with all its unstable roots and the rightmost others.
#pragma once

#include "continuation/equilibria/start.hpp"
#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// `stable` is the number of other roots wanted, counting a pair once. Throws RunError if there is no
/// equilibrium.
Roots rightmost_roots(const Problem& problem, const Reals& guess, int stable);

/// The same at an equilibrium that has been found from that guess.
Roots roots_at(Workspace& workspace, const Start& start, const Reals& guess, int stable);

} // namespace lagcont
