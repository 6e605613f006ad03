// Determinants of many complex matrices with one pattern, and those entries of the inverse that a
// derivative of the determinant needs: d log det A = sum over the pattern of (A^-1)_ji dA_ij.
//
// This is the inner loop of root finding and counting. Eigen's solvers give neither unpivoted pivots nor
// selected entries of the inverse, and their set-up outweighs the arithmetic at the usual orders of 1 to 5.
#pragma once

#include "common/numbers.hpp"

#include <utility>

namespace lagcont {

class PatternLu {
public:
    /// The diagonal is always part of the pattern, and with each place its mirror image.
    PatternLu(int order, const std::vector<std::pair<int, int>>& places, bool sparse);

    [[nodiscard]] bool sparse() const { return sparse_; }
    /// Where entry (row, column) of the pattern is kept in values().
    [[nodiscard]] int slot(int row, int column) const;
    [[nodiscard]] Complexes& values() { return values_; }
    void clear();

    /// Eliminates in a fixed order, with no row exchanges. The diagonal slots then hold the pivots.
    void eliminate();
    /// Returns log det, up to a multiple of 2 pi i, and leaves the inverse's entries in the slots.
    /// If the matrix is singular the real part is -inf, and the slots are meaningless.
    Complex invert();

private:
    void analyse(const std::vector<std::pair<int, int>>& places);
    Complex invert_dense();
    Complex invert_sparse();
    [[nodiscard]] int upper(int link) const { return order_ + 2 * link; }
    [[nodiscard]] int lower(int link) const { return order_ + 2 * link + 1; }

    int order_;
    bool sparse_;
    double cost_ = 0; ///< Of an elimination, as in effort.hpp.
    Complexes values_;
    Complexes work_;
    std::vector<int> exchanges_;
    // Sparse: variable v is eliminated at position_[v], and the filled pattern joins position k to the later
    // positions links_[first_[k]] to links_[first_[k + 1] - 1].
    std::vector<int> position_;
    std::vector<int> first_;
    std::vector<int> links_;
};

} // namespace lagcont
