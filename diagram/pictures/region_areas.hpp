// A diagram's regions as shaded areas: darker with more stable equilibria, and in another hue on another
// branch.
#pragma once

#include "diagram/pictures/chart.hpp"

namespace lagcont {

/// With the second parameter across if `swapped`.
std::vector<Area> region_areas(const Diagram& diagram, bool swapped);

} // namespace lagcont
