// Chooses the chart that results and options stand for.
#pragma once

#include "diagram/pictures/chart.hpp"

#include <lagcont/plot.hpp>

namespace lagcont {

/// Several results are told apart by their N, or else by these `names`, or else by their numbers.
Chart chart_of(std::vector<Result> results, const PlotOptions& options, std::vector<std::string> names = {});

} // namespace lagcont
