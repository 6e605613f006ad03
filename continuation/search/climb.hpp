// Looks for an island: a closed curve that no line crosses.
//
// Inside one, a root's distance from the axis has changed sign, so it has a minimum there. Lines that pass by
// show that as a near miss. From each, the distance is followed downhill over the surface of equilibria.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// An equilibrium at which the root has crossed the axis, if one is found with the second parameter in
/// `strip`.
std::optional<Reals> climb(Workspace& workspace, const NearMiss& miss, const Metric& metric,
                           const Interval& strip);

} // namespace lagcont
