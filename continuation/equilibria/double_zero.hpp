// The Hopf curves that leave a Bogdanov-Takens point. They do so along omega: the parameters move like its
// square.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

/// `two_branches` says that the point is on a curve of branch points. Then each branch has Hopf curves of its
/// own.
Offspring hopf_curves_from_double_zero(Workspace& workspace, const Origin& origin, const Event& point,
                                       bool two_branches);

} // namespace lagcont
