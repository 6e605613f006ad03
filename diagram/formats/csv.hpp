// Results as CSV: one header row, digits that read back exactly, and an empty cell for a missing value.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

std::string curve_csv(const Diagram& diagram, const Curve& curve);
std::string orbit_csv(const Diagram& diagram, const Orbit& orbit);
/// A row for each orbit, and one for each multiplier. An orbit's number counts from 1.
std::string orbits_csv(const Diagram& diagram);
std::string multipliers_csv(const Diagram& diagram);
std::string points_csv(const Diagram& diagram);
std::string roots_csv(const Roots& roots);
std::string solution_csv(const Solution& solution);

} // namespace lagcont
