// The part of a run that follows periodic orbits. It comes last, so that all else is as it would be without
// it.
#pragma once

#include "continuation/plan/collection.hpp"

namespace lagcont {

/// `rest` is the first equilibrium. False if it was cut short.
bool trace_cycles(const Problem& problem, const Reals& rest, Collection& collection, Catalogue& catalogue);

} // namespace lagcont
