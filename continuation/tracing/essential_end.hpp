// Ends a curve where infinitely many modes reach the boundary at once, as those of a neutral equation can.
//
// Counting costs ever more on the way there. So the walk stops a little before, and the end itself, where the
// curve's own equations are regular, is solved for.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

/// The walk comes this close, in terms of StabilityTracker::essential_margin, or up to twice as close.
inline constexpr double least_essential_margin = 3e-4;

/// The step is one toward the end, from and to the given margins. Empty if the end is not found within the
/// limits.
std::optional<Reals> essential_end(const StepSearch::Tools& tools, const Step& step, double from_margin,
                                   double to_margin);

} // namespace lagcont
