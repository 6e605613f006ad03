// Named expressions of a model's `define`, as further variables of its results.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

// Each does nothing unless `name` is such an expression, and no variable yet.

/// Its value at each equilibrium. Periodic orbits are computed again, with it as one more equation.
void add_expression(Diagram& diagram, const std::string& name);

/// The samples do not hold the past that it may read, so the equations are solved again, with it as one more.
void add_expression(Solution& solution, const std::string& name);

} // namespace lagcont
