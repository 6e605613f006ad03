// The states of a large system along their index.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Whether it has too many variables to be drawn one by one.
bool is_large(const Diagram& diagram);

/// What an axis calls the root mean square of all variables. It is "norm", unless the model uses that name.
std::string norm_name(const Diagram& diagram);

/// The first equilibrium and the special points of the sweep. The label of y names a family, and is by
/// default the first. Throws InputError for an unknown name.
Chart index_chart(const Diagram& diagram, AxisOptions x, AxisOptions y);

} // namespace lagcont
