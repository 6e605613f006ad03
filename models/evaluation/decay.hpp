// The exponential rate at which a model's kernels decay.
#pragma once

#include "models/evaluation/rest_state.hpp"

namespace lagcont {

/// The slowest rate among the kernels on [0, inf): 0 for a tail heavier than any exponential, infinite for
/// one lighter than all, and negative for one that turns to growth beyond the reach of the quadrature.
double decay_rate(const Program& program, const RestState& state);

} // namespace lagcont
