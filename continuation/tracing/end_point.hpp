// A special point at the very end of a curve, which no step could cross.
#pragma once

#include "continuation/tracing/step_review.hpp"

namespace lagcont {

/// `end` is `remainder` beyond the last station. A mode or a test function counts as 0 there if its linear
/// extrapolation is.
std::optional<Event> event_at_end(const Rules& rules, const Station& last, const Observation& there,
                                  double remainder, const Reals& end, const Reals& scale);

} // namespace lagcont
