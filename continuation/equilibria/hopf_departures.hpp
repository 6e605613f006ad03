// The Hopf curves that leave a point with a zero root, where their own equations are singular.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

/// From a Bogdanov-Takens point they leave along omega: the parameters move like its square.
/// `two_branches` says that the point is on a curve of branch points. Then each branch has Hopf curves of its
/// own.
Offspring hopf_curves_from_double_zero(Workspace& workspace, const Origin& origin, const Event& point,
                                       bool two_branches);

/// From a zero-Hopf point on a curve of branch points, on the branch that the null vector leads to.
Offspring hopf_curves_on_second_branch(Workspace& workspace, const Origin& origin, const Event& point);

} // namespace lagcont
