// Curves of branch points, by Moore's system: G + W mu = 0, Delta(0) singular, and the derivative of G along
// a direction in the parameters in its range. Without the unknowns mu there would be too many equations; the
// branch point persists exactly if they stay 0.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

/// `sweep` is a direction in the plane of the parameters that crosses the curve.
Seed branch_point_seed(const Origin& origin, std::array<double, 2> sweep);

} // namespace lagcont
