// Places on a traced curve between its vertices, from the cubics through them and with no solve.
#pragma once

#include "continuation/tracing/event.hpp"

namespace lagcont {

/// The way from one vertex to the next through a point of the curve is at most this many times the chord.
inline constexpr double longest_detour = 1.1;

/// The curve's unknowns wherever unknown `index` has this value.
std::vector<Reals> crossings_of(const TracedCurve& curve, int index, double value);

struct Passage {
    int vertex = 0;   ///< The one before it.
    double share = 0; ///< Of the way to the next.
    Reals x;
    double distance = 0; ///< Scaled, from the point.
};

/// Where the curve passes a point within the accuracy of its cubics. The point may have only the first
/// unknowns.
std::vector<Passage> passages_of(const TracedCurve& curve, const Reals& point);

} // namespace lagcont
