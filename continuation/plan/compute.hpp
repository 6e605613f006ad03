// From a Problem to its results. Their names and their model are left for the caller to fill in.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Throws RunError if nothing can be computed.
Diagram compute_diagram(const Problem& problem, const RunOptions& options);
/// At the equilibrium nearest the first guess. Throws RunError if there is none.
Roots compute_roots(const Problem& problem);

struct GridVerdict {
    bool accurate = false;
    std::vector<std::string> warnings;
};

/// With N fixed: whether the special points that the sweep leads to, and the leading roots at the start, are
/// within `tolerance` of the delay equation's.
GridVerdict judge_grid(Problem problem, double tolerance, const Proceed& proceed);

} // namespace lagcont
