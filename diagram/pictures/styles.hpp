// How curves and points are drawn, whatever the axes show. The SVG files, the report and Python all draw from
// this.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// The vertices of a curve from `first` to `last`, which are drawn alike.
struct Stretch {
    int first = 0;
    int last = 0;
    bool stable = false;
    Line line; ///< With no points. Its hatched side is that for the first parameter across and the second up.
};

std::vector<Stretch> stretches_of(const Curve& curve);

/// With no place.
Mark mark_of(const SpecialPoint& point);

/// With more points than this on a chart, those that bound no stability are drawn small and without a label.
inline constexpr int most_labelled = 12;
inline constexpr double minor_mark_size = 0.55;

} // namespace lagcont
