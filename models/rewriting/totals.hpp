// Conserved totals.
//
// Let a row c of constants have c G = 0 on every constant history. Each delayed term g(t - tau) of c F has
// left a compartment and not yet arrived, and the integral of g over the last tau is what is in transit. Then
// c y plus all that is in transit is constant, and this condition replaces one equation, with the zero root
// that it had.
#pragma once

#include "models/rewriting/trial.hpp"

namespace lagcont {

struct Total {
    Reals weights;
    int replaced = 0; ///< A differential variable with the weight 1.
    double value = 0;
};

/// The conserved quantity. Empty if its delayed terms are not of the form above, as judged on `trial`.
std::optional<Id> conserved_quantity(System& system, const Total& total, const TrialHistory& trial);

/// No total may have a weight on a variable that another replaces.
void fix_totals(System& system, const std::vector<Total>& totals);

} // namespace lagcont
