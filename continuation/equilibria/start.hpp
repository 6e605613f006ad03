// Finds a first equilibrium from a guess that may be poor, partial or missing.
#pragma once

#include "continuation/equilibria/state_solvers.hpp"

namespace lagcont {

struct Start {
    Reals x;     ///< The equilibrium, followed by the varied parameters.
    Reals sizes; ///< Typical of each state.
};

/// An equilibrium inside the bounds, at the parameters that follow the guess in `point`. NaN marks an open
/// value. Throws RunError, which says what was tried.
Start find_start(Workspace& workspace, const Reals& point);

/// Guess number `attempt` of a sequence that covers the bounds, or so many decades on either side of the
/// sizes.
Reals scattered_guess(const Problem& problem, Reals point, const Reals& sizes, int attempt, double decades);

/// An equilibrium that was found with rough `sizes`, with its own sizes and all its digits. Empty if x is.
std::optional<Start> polished_start(Workspace& workspace, StateNewton& newton, std::optional<Reals> x,
                                    const Reals& sizes);

/// A warning if the equilibrium x is far from what a guess at the same parameters gives for it.
std::optional<std::string> distance_warning(const Problem& problem, const Reals& guess, const Start& found);

} // namespace lagcont
