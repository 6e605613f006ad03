// Solutions in time as charts.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

struct NamedSolution {
    const Solution* solution;
    std::string legend; ///< Used if several are drawn together.
};

/// Each axis's label is "t", a variable, or a past value such as "y(t-2)". If they are empty, the first
/// variables are drawn against the time. Throws InputError for an unknown name.
Chart solution_chart(const std::vector<NamedSolution>& solutions, AxisOptions x, AxisOptions y);

/// The first two variables against each other, or else the first against its own past.
Chart portrait_chart(const Solution& solution);

} // namespace lagcont
