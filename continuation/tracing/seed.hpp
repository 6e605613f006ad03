// Where a curve is to be started, and the seeds that special points give rise to.
#pragma once

#include "continuation/tracing/event.hpp"

namespace lagcont {

struct Seed {
    CurveKind kind = CurveKind::equilibrium;
    Reals x; ///< On the curve, or close to it.
    Metric metric;
    int multiplicity = 1;
    double rate = 0; ///< A typical size of a root, if one is known.
    Reals direction; ///< Roughly along the curve, if that is known.
    /// x is a point at which the curve's equations may be singular, so the curve is entered beside it.
    bool beside = false;
    std::array<double, 2> sweep{1, 0}; ///< For a curve of branch points: a direction that crosses it.
    /// Multiple branch points that are already located. Along a side branch they could not be, or not as
    /// well.
    std::vector<Event> landmarks;
    std::string origin; ///< For messages.
};

struct Offspring {
    std::vector<Seed> seeds;
    std::vector<std::string> failures; ///< Curves that should start here and could not be found.
};

/// The curves other than `parent` that pass through one of its special points.
Offspring offspring(Workspace& workspace, const TracedCurve& parent, const Event& event);

} // namespace lagcont
