// The size of an equation's terms before they cancel, which is what its rounding errors are relative to.
#pragma once

#include "core/equation.hpp"

namespace lagcont {

/// For a history of size 1.
inline double size_of(const Term& term, const Linearization& linear) {
    return std::abs(term.coefficient) *
           (term.kernel == Term::present ? 1 : linear.kernels[term.kernel].mass());
}

/// For each equation at the point last evaluated, with states of the given sizes.
inline Reals term_sizes(Evaluator& evaluator, const Reals& sizes) {
    const Linearization& linear = evaluator.linearization();
    Reals sums(evaluator.residual().size());
    for (const Term& term : linear.terms)
        sums[term.row] += size_of(term, linear) * std::abs(sizes[term.column]);
    return sums;
}

} // namespace lagcont
