// Results as charts.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

struct NamedDiagram {
    const Diagram* diagram;
    std::string legend; ///< Used if several are drawn together.
};

/// Each axis's label names a varied parameter, a variable, "omega", "l1" or "period". If they are empty they
/// are chosen: the two parameters if there are curves in them, else the swept one and the first variable.
///
/// The swept parameter against a variable, or two variables, show the branches, as does the period; any other
/// pair shows the curves in two parameters, with the points of the sweep if `sweep_points`. Throws InputError
/// for an unknown name.
Chart diagram_chart(const std::vector<NamedDiagram>& diagrams, AxisOptions x, AxisOptions y,
                    bool sweep_points = false);

Chart spectrum_chart(const Roots& roots);

bool has_plane(const Diagram& diagram);

} // namespace lagcont
