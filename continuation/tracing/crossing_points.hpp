// Locates the places in a step at which modes cross the boundary of stability.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

/// With `real_explained`, the real modes' crossings have already been accounted for.
void find_crossings(StepSearch& search, bool real_explained);

/// The sum of Track::crossing() over the real modes.
int real_change(const Modes& modes);

} // namespace lagcont
