// Judges a step by what the modes and the test functions do in it, so that no crossing goes unseen.
//
// A mode that crosses and returns within one step changes no count. So each mode's margin over its speed
// limits the next step, and a step in which a mode strays from its predicted path is refused. The crossings
// of the individual modes must also add up to the change in the independent count.
#pragma once

#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

/// What is known at a station besides its position.
struct Observation {
    Modes modes;
    Readings readings;
    FewValues<double> test_slopes; ///< Per unit of length, over the last step.
};

struct Objection {
    double length; ///< Of the step to try instead.
    const char* reason;
    bool miscount = false; ///< The crossings do not explain the counts.
};

struct Review {
    std::optional<Objection> objection;
    double longest_next = infinity;
};

/// A leap over a degenerate point is excused from following the modes' paths.
Review review_step(const Modes& from, const Observation& to, const Rules& rules, bool leaping);

/// Whether a mode has changed sides although it was moving away from the boundary. Over a very short step it
/// has then passed through infinity, at a pole of the equations.
bool crosses_receding(const Modes& from, const Track& track);

/// The modes that were nearer the boundary at `from` than at the stations on either side, and could matter
/// there.
RootList receding_modes(const Modes& from, const Modes& to, int max_unstable);

} // namespace lagcont
