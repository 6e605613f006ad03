// Decides whether a point lies on a curve that has been traced, however close another curve may run.
#pragma once

#include "continuation/path/step.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// The corrector must solve the equations of that curve, near the station.
bool lies_on(const TracedCurve& curve, const Station& station, Corrector& corrector);

} // namespace lagcont
