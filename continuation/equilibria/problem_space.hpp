// A problem's states and parameters as the coordinates of a curve: their limits, their units and their names.
#pragma once

#include "continuation/path/limit.hpp"
#include "continuation/path/metric.hpp"

namespace lagcont {

std::vector<Limit> bounds_of(const Problem& problem, bool step_over);
/// The bounds and the ranges. Branches often meet a bound at a branch point, so bounds are stepped over.
std::vector<Limit> limits_of(const Problem& problem);

/// `sizes` are typical of the states.
Metric metric_for(const Problem& problem, const Reals& sizes);

/// Such as "tau = 1.5, m = 7".
std::string parameters_text(const Problem& problem, const Reals& x);

/// Such as "x = 0.25, y = 0 at tau = 1.5". Of many variables, only the first are given.
std::string equilibrium_text(const Problem& problem, const Reals& x);

} // namespace lagcont
