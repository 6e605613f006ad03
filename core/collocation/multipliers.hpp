// The Floquet multipliers of a periodic orbit, and how far they can be trusted.
//
// Arnoldi's method finds the largest eigenvalues of the monodromy matrix M. It may miss some, so the winding
// number of det(I - z M) around the unit circle counts the unstable ones on its own. The trivial multiplier
// should be 1, and its distance from 1 is the error of them all.
#pragma once

#include "core/collocation/monodromy.hpp"

namespace lagcont {

struct Multipliers {
    enum class Verdict {
        confirmed,
        unconfirmed, ///< The count disagrees with the values.
        untrusted,   ///< Errors swamp them, so none is given.
        too_large    ///< The matrix is beyond the limits.
    };
    Verdict verdict = Verdict::untrusted;
    Complexes values;          ///< Largest first, with both members of a pair, and without the trivial one.
    double error = 0;          ///< Relative.
    double absolute_error = 0; ///< From rounding.
    Reals roughness;           ///< By interval: the relative error of their eigenfunctions.

    [[nodiscard]] bool known() const {
        return verdict == Verdict::confirmed || verdict == Verdict::unconfirmed;
    }
};

/// Remembers from orbit to orbit how much work they need.
class MultiplierFinder {
public:
    explicit MultiplierFinder(const std::vector<Variable>& variables) : variables_(variables) {}

    struct Wanted {
        double least;         ///< Of the modulus.
        int most_inner;       ///< Of those that are well inside the circle.
        bool counting = true; ///< Without it, the verdict says only whether they can be trusted.
    };

    /// `flow` gives the list of the orbit's derivatives, if it is needed.
    Multipliers find(const Collocation& collocation, const Reals& units, const std::function<Reals()>& flow,
                     Wanted wanted);

private:
    const std::vector<Variable>& variables_;
    Monodromy matrix_;
    int steps_ = 0; ///< Of Arnoldi's method.
};

} // namespace lagcont
