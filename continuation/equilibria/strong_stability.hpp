// A neutral equation's roots can be counted only while its difference operator is strongly stable.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

/// Throws RunError, with the reason, unless they can be at x.
void require_strong_stability(Workspace& workspace, const Reals& x);

/// The start itself if they can be there, and otherwise an equilibrium at another value of the swept
/// parameter. Throws RunError if there is none.
Start strongly_stable_start(Workspace& workspace, const Start& start);

} // namespace lagcont
