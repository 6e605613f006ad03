// From an initial value problem to its solution at the times that were asked for.
#pragma once

#include "core/motion.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Throws InputError if an option is beyond its limit.
void check_options(const SimulateOptions& options);

/// The options must have been checked. Its name and its model are left for the caller to fill in. Throws
/// InputError, or RunError if it cannot begin.
Solution compute_solution(Motion& motion, const SimulateOptions& options);

} // namespace lagcont
