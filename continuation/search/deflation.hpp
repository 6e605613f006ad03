// Finds the equilibria at fixed parameters other than those that are known.
//
// Newton's method is applied to G times the product of 1 + 1 / distance^2 over the known ones, which it can
// then no longer converge to. That only changes the length of each step, and often its sign. The method is
// that of P. Farrell, A. Birkisson and S. Funke.
#pragma once

#include "continuation/equilibria/start.hpp"

namespace lagcont {

struct DeflationEffort {
    int guesses;
    int most_found;
};

/// `known` are whole points at the parameters of `point`, whose states are the first guess. `sizes` are
/// typical.
std::vector<Start> other_equilibria(Workspace& workspace, const Reals& point, std::vector<Reals> known,
                                    const Reals& sizes, DeflationEffort effort);

} // namespace lagcont
