// A chart of areas, lines and marked points, and its SVG. It knows nothing of bifurcations.
#pragma once

#include "common/kind_table.hpp"
#include "diagram/pictures/axis_scale.hpp"

namespace lagcont {

struct Xy {
    double x = 0;
    double y = 0;
};

struct Stroke {
    std::string colour = ink;
    double width = 1.8;
    std::string dashes; ///< As in SVG; empty for a solid line.
    double opacity = 1;
};

struct Line {
    std::vector<Xy> points;
    Stroke stroke;
    std::string legend;   ///< Lines with the same text share an entry. Empty: none.
    int hatched_side = 0; ///< +1 puts short strokes on its left, -1 on its right.
    bool sets_limits = true;
};

/// Filled by the even-odd rule, beneath the lines.
struct Area {
    std::vector<std::vector<Xy>> outlines;
    std::string colour;
    double opacity = 1;
    std::string legend;
};

struct Mark {
    Xy at;
    Shape shape = shapes::circle;
    std::string fill = ink;
    std::string label;
    std::string legend;
    double size = 1;
};

struct Chart {
    std::string title;
    AxisOptions x;
    AxisOptions y;
    std::vector<Line> lines;
    std::vector<Mark> marks;
    std::vector<Area> areas;
    double width = 640;
    double height = 420; ///< Without the legend, which goes below.
};

/// That of x or of y, as it is drawn.
AxisScale scale_of(const Chart& chart, double Xy::* coordinate);

/// Throws InputError if an axis's limits leave nothing to draw.
std::string chart_svg(const Chart& chart);

/// Several charts in rows of `columns`. Only the first one's legend is drawn, below them all.
std::string charts_svg(const std::vector<Chart>& charts, int columns);

} // namespace lagcont
