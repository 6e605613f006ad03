// From a Problem to its results. Their names and their model are left for the caller to fill in.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Throws RunError if nothing can be computed.
Diagram compute_diagram(const Problem& problem, const RunOptions& options);
/// At the equilibrium nearest the first guess. Throws RunError if there is none.
Roots compute_roots(const Problem& problem);

} // namespace lagcont
