// Null vectors of a nearly singular d-by-d matrix A, and a smooth measure of its singularity, from
//
//     [ A    W ] [ Q ]   [ 0 ]           [ P^T  G ] [ A    W ]
//     [ V^H  0 ] [ G ] = [ I ]    and               [ V^H  0 ] = [ 0  I ],
//
// with m columns in V, W, Q and P. G vanishes exactly where A has lost rank m, and dG = -P^T dA Q.
#pragma once

#include "core/linear_algebra/linear_solver.hpp"
#include "core/spectrum/characteristic.hpp"

namespace lagcont {

class Bordered {
public:
    /// `scale` begins with the sizes of the d states. The first borders are generic.
    Bordered(int d, int m, const Reals& scale, Storage storage);

    /// False if the bordered matrix is singular.
    bool factor(const std::vector<Entry<Complex>>& A);
    /// Replaces the borders by the null vectors just found, which keeps their signs. With m > 1 the slope of
    /// A along lambda is used to make G close to a multiple of the identity.
    void anchor(const std::vector<Entry<Complex>>& slope, const Reals& scale);
    /// Factors and anchors until the borders fit. False if the bordered matrix is singular.
    bool settle(const CharacteristicEntries& A, const Reals& scale);

    [[nodiscard]] int multiplicity() const { return count(right_); }
    [[nodiscard]] const Complexes& right(int k) const { return right_[k]; }
    [[nodiscard]] const Complexes& left(int k) const { return left_[k]; }
    /// The sizes of the states.
    [[nodiscard]] const Reals& scale() const { return scale_; }
    /// False near a pole of G, where the null vectors have turned almost at right angles to the borders.
    [[nodiscard]] bool fits() const { return longest_ < longest_fitting; }
    [[nodiscard]] Complex trace() const { return trace_; }
    /// The size of G apart from its mean eigenvalue: 0 while a multiple root stays multiple.
    [[nodiscard]] double splitting() const { return splitting_; }
    /// Entry i of column k of W.
    [[nodiscard]] Complex column_border(int i, int k) const { return scale_[i] * column_borders_[k][i]; }
    /// The solution u of A u + W h = b with V^H u = 0, followed by h.
    [[nodiscard]] Complexes solve(Complexes b) const;

private:
    /// A null vector has the length 1 / cos of its angle with the border.
    static constexpr double longest_fitting = 1e3;

    int size_;
    Reals scale_;
    // These are in the scaled variables; the null vectors are in the model's.
    std::vector<Complexes> row_borders_;
    std::vector<Complexes> column_borders_;
    std::vector<Entry<Complex>> entries_;
    LinearSolver<Complex> solver_;
    std::vector<Complexes> right_;
    std::vector<Complexes> left_;
    Complex trace_;
    double splitting_ = 0;
    double longest_ = 0; ///< Of the scaled right null vectors.
};

double length_of(std::span<const Complex> v);

} // namespace lagcont
