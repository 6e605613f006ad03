// The periodic orbit on which the solution from a model's history settles.
#pragma once

#include "continuation/tracing/seed.hpp"

namespace lagcont {

/// The seed of its branch, if there is such an orbit. `rest` is an equilibrium, with the parameters.
Offspring branch_from_history(const Problem& problem, const Reals& rest);

} // namespace lagcont
