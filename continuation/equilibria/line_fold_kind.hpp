// Curves of the points at which a second real root crosses 0 on a line of equilibria. Such a line is the
// critical manifold of a slow-fast system whose slow rate is 0, and these are its folds.
//
// Delta(0) is singular all along the line, so the fold's own equations say nothing. Instead the second root
// is held at a tiny negative value. That moves the point a little along the line, and leaves its parameters
// as they are.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

Seed line_fold_seed(const Origin& origin);

} // namespace lagcont
