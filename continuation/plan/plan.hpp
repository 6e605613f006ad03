// From a Problem to its Diagram: which curves are followed, in what order, and on which threads.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// The name and the model are left for the caller to fill in. Throws RunError if nothing can be computed.
Diagram compute_diagram(const Problem& problem, const RunOptions& options);

} // namespace lagcont
