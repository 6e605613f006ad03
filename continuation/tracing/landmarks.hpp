// Getting past highly symmetric branch points. Toward one, the equations lose their conditioning like a high
// power of the distance, and creeping up on it would end in rounding. A landmark is such a point that has
// been located on another branch.
#pragma once

#include "continuation/tracing/event.hpp"

namespace lagcont {

/// If the conditioning is being lost, the length of a next step that clears the point; else 0.
double leap_length(const Step& step, const std::vector<Event>& landmarks);

/// With still more symmetry, no step can clear the point. Returns it if the curve is heading for it and has
/// come as close as rounding allows.
const Event* unreachable_landmark(const Step& step, const std::vector<Event>& landmarks);

} // namespace lagcont
