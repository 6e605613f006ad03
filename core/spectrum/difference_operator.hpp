// The part of Delta that does not fade at high frequencies.
//
// Among the renewal variables it is N(lambda) = I - A - sum of B_k exp(-lambda tau_k), from the undelayed
// terms and the point delays. A neutral equation has chains of roots that approach those of det N. N is
// strongly stable if (I - A)^-1 sum of B_k exp(i theta_k) has a spectral radius below 1 at all phases theta.
// Only then are the roots near the axis finitely many, whatever small change is made to the delays.
#pragma once

#include "core/equation.hpp"
#include "core/linear_algebra/eigenvalues.hpp"
#include "core/linear_algebra/pattern_lu.hpp"

namespace lagcont {

class DifferenceOperator {
public:
    /// With more renewal variables than this, only a sufficient condition is tested.
    static constexpr int largest_order = 40;

    DifferenceOperator(const std::vector<Variable>& variables, const Linearization& linearization);

    /// Whether a term belongs to N.
    static bool holds(const Term& term, const std::vector<Variable>& variables,
                      const Linearization& linearization);

    /// The greatest of those spectral radii; or a bound for it, if it is small or the system large.
    [[nodiscard]] double radius() const { return radius_; }
    /// The variables in the order of the matrices below.
    [[nodiscard]] const std::vector<int>& block() const { return block_; }

    // These need a radius below 1, and no large system.
    /// Bounds each entry of the inverse of N over the right half-plane.
    [[nodiscard]] DenseMatrix inverse_bound();
    /// The inverse of N(i omega), by rows. Returns how far the argument of det N turns from +inf to there.
    double invert_at(double omega, Complexes& inverse);

private:
    [[nodiscard]] double radius_at(const Reals& phases) const;
    void find_radius();
    /// Inverts I - share * sum of C_k exp(i phases_k), or I - sum of |C_k| with no phases. Returns its log
    /// det.
    Complex invert(const Reals& phases, double share);
    [[nodiscard]] Complexes times_undelayed_inverse(bool absolute);

    std::vector<int> block_;
    int order_ = 0;
    std::optional<PatternLu> work_;
    DenseMatrix undelayed_inverse_;
    std::vector<DenseMatrix> delayed_; ///< C_k = (I - A)^-1 B_k.
    Reals lags_;
    double radius_ = 0;
    double absolute_radius_ = 0; ///< Of the sum of |C_k|, which is never less.
    Reals worst_phases_;
};

} // namespace lagcont
