// A frequency above which the right half-plane holds no root, and the phase of det Delta there.
//
// Write Delta = D - R, with D its undelayed diagonal and |R| <= B entry by entry from the kernels' bounds.
// Either of two tests clears a frequency:
//
//  - |D| - B is an M-matrix. This does not depend on the units of the variables.
//  - The same with the symmetric part of the undelayed coupling left out of B, and the rest symmetrized. That
//    part cannot move the field of values off the real axis, so stiff diffusion costs nothing.
//
// In both cases elimination without pivoting succeeds all along a path from +inf to i omega, and each pivot
// stays within a quarter turn of its diagonal entry. So the pivots' arguments add up to the phase itself,
// not merely to the phase modulo 2 pi.
//
// The renewal rows are first solved for their own variables. In a neutral equation that divides by the
// difference operator, whose own phase is added.
#pragma once

#include "core/spectrum/characteristic.hpp"
#include "core/spectrum/difference_operator.hpp"

namespace lagcont {

class RootBound {
public:
    explicit RootBound(Characteristic& characteristic);

    /// Within a small factor of the lowest frequency that passes; infinite if none does.
    double frequency();
    /// How far the argument of det Delta turns from +inf to i omega, for the omega that frequency() gave.
    double phase(double omega);

private:
    void split_undelayed_part();
    /// Sets the mixing from a matrix over the difference operator's variables.
    void mix_block(const Complexes& matrix);
    bool clears(double omega, bool by_symmetry);
    bool clears(double omega) { return clears(omega, false) || (coupled_ && clears(omega, true)); }
    /// Calls add(i, j, factor) for each place at which an entry of `row` and `column` lands after the
    /// algebraic rows have been solved for their own variables.
    template <class Add>
    void spread(int row, int column, Add add) const;
    [[nodiscard]] bool algebraic(const Term& term) const;
    [[nodiscard]] bool undelayed_differential(const Term& term) const;

    Characteristic& characteristic_;
    const std::vector<Variable>& variables_;
    const Linearization& linearization_;
    PatternLu matrix_;
    bool coupled_ = false;
    Reals undelayed_; ///< By slot: the undelayed coupling among differential variables.
    std::vector<std::pair<int, int>> couplings_; ///< Its off-diagonal slots, with their mirror images.
    /// For each row, the rows to which it contributes when multiplied by the inverse of the algebraic block.
    std::vector<std::vector<std::pair<int, Complex>>> mixing_;
    bool neutral_ = false;
    bool divided_ = false; ///< It is small enough to be divided by its difference operator.
    std::optional<DifferenceOperator> difference_;
    double renewal_gain_;
    Reals bounds_;
    double last_ = 1;
};

} // namespace lagcont
