// The derivative by time of an expression whose integrals are still as written.
#pragma once

#include "models/source/formula.hpp"
#include "models/symbolic/graph.hpp"

namespace lagcont {

/// The variables' derivatives appear as `past` nodes of a higher order. `clock` is the node that stands for
/// the time itself, or `none`. Throws InputError at `spot` for a function whose derivative has no formula
/// here.
Id time_derivative(Graph& graph, Id expression, Id clock, const Spot& spot);

} // namespace lagcont
