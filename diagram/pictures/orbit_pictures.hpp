// The listed orbits of a diagram as charts.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Each axis's label is "t" or a variable. If they are empty, the first variable is drawn against the time.
/// Throws InputError for an unknown name, or if there are no orbits.
Chart profile_chart(const Diagram& diagram, AxisOptions x, AxisOptions y);

/// With the unit circle. A multiplier far outside it is drawn at the edge, and labelled with its modulus.
Chart multiplier_chart(const Diagram& diagram);

} // namespace lagcont
