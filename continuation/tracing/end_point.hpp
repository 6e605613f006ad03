// The special points at the very end of a curve, which no step could cross.
#pragma once

#include "continuation/tracing/step_review.hpp"

namespace lagcont {

/// The driver has finished, and `there` is what was observed at its last station. A mode or a test function
/// counts as 0 at the end if its linear extrapolation is.
std::vector<Event> events_at_end(Kind& kind, const Rules& rules, const Driver& driver,
                                 const Observation& there, const Reals& scale);

} // namespace lagcont
