// Curves of branch points, by Moore's system: G + W mu = 0, Delta(0) singular, and the derivative of G along
// a direction in the parameters in its range. Without the unknowns mu there would be too many equations; the
// branch point persists exactly if they stay 0.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"
#include "continuation/path/bordered.hpp"

namespace lagcont {

/// `sweep` is a direction in the plane of the parameters that crosses the curve.
Seed branch_point_seed(const Origin& origin, std::array<double, 2> sweep);

/// Whether the derivative of G along `sweep` is outside the range of Delta(0) at a point on a line of
/// equilibria.
bool unfolds(Workspace& workspace, const Bordered& null_space, std::array<double, 2> sweep,
             const Event& point);

/// Where two lines of equilibria cross, Delta(0) has two null vectors and the sweep unfolds one of the two
/// left ones. The equations then say that the other annihilates Delta(0).
Seed line_crossing_seed(const Origin& origin, std::array<double, 2> sweep);

} // namespace lagcont
