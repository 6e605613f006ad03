// The size of each state, found from the equations so that no unit is preferred.
//
// A state that is not 0 shows its own size. For one that is, as on a trivial branch, the size is the amount
// by which it must grow to change the determinant of the Jacobian markedly: that determinant does not depend
// on the units of the states. A state that enters only linearly gets its size from those that drive it.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "core/term_sizes.hpp"

namespace lagcont {

/// At a point that need not be an equilibrium. Every size is positive.
Reals typical_sizes(Workspace& workspace, const Reals& point);

/// Whether the Jacobian is much closer to singular at this point than a little way off.
bool nearly_singular(Workspace& workspace, const Reals& point);

/// Each equation's residual, over what a change of each coordinate by its `scale` would add to it. The scale
/// may leave out the parameters.
Reals relative_residuals(Evaluator& evaluator, const Reals& scale);

} // namespace lagcont
