// The curve in two parameters on which a neutral equation's difference operator loses its strong stability.
// It is no part of the diagram, but it bounds regions.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/path/metric.hpp"

namespace lagcont {

/// Its vertices, from a point on it. Empty if it cannot be followed to both of its ends.
std::vector<Reals> essential_border(Workspace& workspace, const Reals& point, Metric metric);

} // namespace lagcont
