// From a Problem to its Diagram: which curves are followed, in what order, and on which threads.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

struct PlanOutcome {
    Diagram diagram;
    bool cancelled = false;
    std::optional<std::string> memory_warning; ///< It is among the diagram's warnings too.
};

/// Throws RunError if nothing can be computed.
PlanOutcome carry_out_plan(const Problem& problem, const RunOptions& options);

} // namespace lagcont
