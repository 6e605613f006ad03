// Finds the kinks and steps of an integrand as formulas, so that the range can be cut there. The cuts then
// move with the parameters and the state, each piece is smooth, and derivatives stay exact.
#pragma once

#include "models/source/formula.hpp"
#include "models/symbolic/graph.hpp"

namespace lagcont {

/// Values of `variable` at which a heaviside, abs, min or max in the integrand may switch. Some may be
/// spurious, or NaN. A kink that cannot be solved for is left to the adaptive rule, and so is a step that
/// stays in place; a moving step that cannot be solved for throws InputError.
std::vector<Id> breakpoints(Graph& graph, Id integrand, Id variable, const Spot& integral);

} // namespace lagcont
