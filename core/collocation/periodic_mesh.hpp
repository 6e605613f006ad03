// The error of a periodic function on each interval of its mesh, and the mesh that spreads it evenly.
#pragma once

#include "core/collocation/periodic_function.hpp"

namespace lagcont {

/// The least and the greatest value of each variable at the nodes.
std::vector<Interval> node_ranges(std::span<const double> values, int variables);

/// For each interval and variable, the lesser of that variable's size and, if the variable is positive, its
/// greatest value in the interval. So a population keeps its digits however low it falls.
Reals local_sizes(std::span<const double> values, const Reals& sizes);

/// For each interval, the last coefficients relative to the variable's amplitude. A variable that hardly
/// moves is measured against a share of its typical size.
Reals interval_errors(const std::vector<Variable>& variables, const PeriodicFunction& function,
                      std::span<const double> values, const Reals& typical);

/// The mesh on which each interval would have about the error `aim`.
Reals equidistributed(const Reals& mesh, const Reals& errors, double aim);

Reals uniform_mesh(int intervals);

} // namespace lagcont
