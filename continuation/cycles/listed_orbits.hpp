// The orbits of a branch that are listed in full.
#pragma once

#include "continuation/cycles/cycle.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// Adds those at the values that the problem asks for. The curve must still have all its unknowns; `space`
/// gives all but their meshes.
void list_orbits(const CycleSpace& space, TracedCurve& curve);

} // namespace lagcont
