// Equilibria whose Jacobian is singular at every value of the parameter. If they come in families,
// continuation cannot follow them. If one is isolated all the same, as 0 is for x' = -x^3, it is followed
// with pins.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

/// The pins that the branch through `start` needs, which are usually none. Throws RunError, naming a
/// conserved sum if there is one, if it cannot be followed.
std::vector<Pin> pins_for(Workspace& workspace, const Start& start);

} // namespace lagcont
