// The characteristic matrix Delta(lambda) of a linearization, and its determinant.
#pragma once

#include "core/linear_algebra/pattern_lu.hpp"
#include "core/problem.hpp"

namespace lagcont {

/// det Delta at one lambda.
struct DeterminantSample {
    Complex log_value; ///< Its real part is -inf at an exact root.
    Complex log_slope; ///< The derivative of log det, which is the trace of Delta^-1 Delta'.
    double noise = 0;  ///< The relative error of det. At 1 and above, lambda is a root as far as can be told.

    [[nodiscard]] bool at_root() const { return log_value.real() == -infinity; }
};

/// The entries of Delta(lambda) and of its derivative, in the same order.
struct CharacteristicEntries {
    std::vector<Entry<Complex>> value;
    std::vector<Entry<Complex>> slope;
};

/// p^T A q.
inline Complex bilinear(const Complexes& p, const std::vector<Entry<Complex>>& A, const Complexes& q) {
    Complex sum;
    for (const Entry<Complex>& entry : A)
        sum += p[entry.row] * entry.value * q[entry.column];
    return sum;
}

class Characteristic {
public:
    /// `linearization` is referred to, not copied: Delta follows it from point to point.
    Characteristic(const std::vector<Variable>& variables, const Linearization& linearization,
                   Storage storage);

    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
    [[nodiscard]] const Linearization& linearization() const { return linearization_; }
    [[nodiscard]] bool sparse() const { return lu_.sparse(); }
    /// A matrix of the same pattern, to be filled with other values.
    [[nodiscard]] PatternLu blank() const { return lu_; }
    /// Roots left of -strip() are not the equation's.
    [[nodiscard]] double strip() const;

    /// A typical rate of the equation, to within a few decades.
    [[nodiscard]] double rate() const;

    DeterminantSample sample(Complex lambda);
    /// After sample(i omega): the longest mean lag among the kernels that may still turn the determinant
    /// from that frequency on. It limits the distance to the next sample.
    double turning_lag(double omega);
    const CharacteristicEntries& entries(Complex lambda);
    /// At the lambda last used: 1 for the present value, then the kernels' transforms.
    [[nodiscard]] const std::vector<Transform>& transforms() const { return transforms_; }

private:
    void transform_kernels(Complex lambda);
    [[nodiscard]] const Transform& transform(const Term& term) const { return transforms_[term.kernel + 1]; }

    struct Slots {
        int own;
        int mirrored;
    };
    const std::vector<Variable>& variables_;
    const Linearization& linearization_;
    PatternLu lu_;
    std::vector<Slots> term_slots_;
    std::vector<int> diagonal_slots_;
    std::vector<Transform> transforms_;
    Reals gains_;
    CharacteristicEntries entries_;
};

} // namespace lagcont
