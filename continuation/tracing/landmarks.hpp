// Getting past highly symmetric points. Toward one, the equations lose their conditioning like a high power
// of the distance, and creeping up on it would end in rounding.
#pragma once

#include "continuation/path/step.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// Such a point that has been located on another curve, where that was easier.
struct Landmark {
    Event event;
    End end; ///< Of a curve that has to be joined to it.
};

/// If the conditioning is being lost, the length of a next step that clears the point; else 0.
double leap_length(const Step& step, const std::vector<Landmark>& landmarks);

/// With still more symmetry, no step can clear the point. Returns it if the curve is heading for it and has
/// come as close as rounding allows.
const Landmark* unreachable_landmark(const Step& step, const std::vector<Landmark>& landmarks);

} // namespace lagcont
