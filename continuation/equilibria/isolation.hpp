// Recognises equilibria that come in families at fixed parameters, which continuation cannot follow.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

/// Throws RunError, naming a conserved sum if there is one, unless the equilibria near `start` are isolated
/// for most values of the swept parameter.
void require_isolated(Workspace& workspace, const Start& start);

} // namespace lagcont
