// Finds a first equilibrium from a guess that may be poor, partial or missing.
#pragma once

#include "continuation/equilibria/workspace.hpp"

namespace lagcont {

struct Start {
    Reals x;     ///< The equilibrium, followed by the varied parameters.
    Reals sizes; ///< Typical of each state.
};

/// An equilibrium inside the bounds, at the parameters that follow the guess in `point`. NaN marks an open
/// value. Throws RunError, which says what was tried.
Start find_start(Workspace& workspace, const Reals& point);

} // namespace lagcont
