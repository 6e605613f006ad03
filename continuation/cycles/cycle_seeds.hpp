// The seeds of curves of periodic orbits. Those that need a solve add a seed, or say why there is none.
#pragma once

#include "continuation/cycles/cycle_kind.hpp"

namespace lagcont {

/// From a Hopf point of the sweep; or the folds of cycles from a generalized Hopf point.
void add_curve_from_hopf(const Problem& problem, const Event& point, Offspring& offspring);
void add_doubled_branch(const Cycle& point, int doublings, Offspring& offspring);
/// The point's direction is the tangent of the branch that is known.
void add_crossing_branch(const Cycle& point, Lineage lineage, Offspring& offspring);

/// The branch through an orbit that has been solved for.
Seed branch_seed(const Cycle& orbit, Lineage lineage);
/// The curve in two parameters through a special point.
Seed critical_seed(Cycle point, Way way);

} // namespace lagcont
