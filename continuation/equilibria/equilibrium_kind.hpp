// Branches of equilibria: G = 0 along one varied parameter. The other, if there is one, stays as it is.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

/// Along varied parameter `free`, through the point x.
std::unique_ptr<Kind> equilibrium_kind(WorkspaceHandle workspace, int free, const Reals& x, double rate = 0);

/// Along the swept parameter.
Seed equilibrium_seed(const Origin& origin);

} // namespace lagcont
