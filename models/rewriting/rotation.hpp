// Rotating states.
//
// If adding one constant to a set of variables changes nothing, they are phases, and a steady state may turn
// at any rate. The first phase's rate W becomes a renewal variable. The others are taken relative to the
// first, and a past phase lags by the integral of W.
#pragma once

#include "models/rewriting/trial.hpp"

namespace lagcont {

/// Their numbers, the first phase first.
using Phases = std::vector<int>;

/// Whether the shift changes nothing on `trial`, to within a small share of each equation's `sizes`; and
/// whether there is anything that turns, rather than just a constant rate.
bool rotates(System& system, const Phases& phases, const TrialHistory& trial, const Reals& sizes);

/// Adds the rate as the last visible variable.
void enter_rotating_frame(System& system, const Phases& phases, const std::string& rate_name);

} // namespace lagcont
