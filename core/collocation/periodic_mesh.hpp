// The error of a periodic function on each interval of its mesh, and the mesh that spreads it evenly.
#pragma once

#include "core/collocation/periodic_function.hpp"

namespace lagcont {

/// The least and the greatest value of each variable at the nodes.
std::vector<Interval> node_ranges(std::span<const double> values, int variables);

/// What is known of a variable before its orbit is.
struct VariableSize {
    double typical = 1;
    bool invariant_zero = false; ///< If it is 0 it stays 0, so it can fall very low with all its digits.
};

/// For each interval and variable, the lesser of `sizes` and, if the variable is positive, its greatest value
/// in the interval. So a population keeps its digits however low it falls.
Reals local_sizes(std::span<const double> values, const std::vector<VariableSize>& known, const Reals& sizes);

/// For each interval, the last coefficients relative to the variable's amplitude. A variable that hardly
/// moves is measured against a share of its typical size.
Reals interval_errors(const std::vector<Variable>& variables, const PeriodicFunction& function,
                      std::span<const double> values, const std::vector<VariableSize>& known);

/// The mesh on which each interval would have about the error `aim`. A `symmetric` one has the same second
/// half as first.
Reals equidistributed(const Reals& old, const Reals& errors, double aim, bool symmetric);

/// The same edges, and more in each interval whose error is above the limit. A symmetric mesh stays so.
Reals subdivided(const Reals& mesh, const Reals& errors, double limit);

/// A mesh with a third more intervals, on which the error is some thirty times smaller.
Reals finer(const Reals& mesh);

bool is_symmetric(const Reals& mesh);

/// Whether the orbit's distance from its mean nearly repeats after half a period, as it does if a symmetry of
/// the equations shifts the orbit by that much. A mesh without that symmetry would break up its branch
/// points.
bool is_nearly_symmetric(const PeriodicFunction& function, std::span<const double> values);

/// With an even number of intervals, at least so many.
Reals uniform_mesh(int intervals);

} // namespace lagcont
