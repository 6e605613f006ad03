// LU for a matrix of dense blocks that lie mostly near the diagonal, with a few full rows and columns.
//
// It is stored whole, and its zeros are skipped. Up to some hundred rows that beats a general sparse method.
#pragma once

#include "core/linear_algebra/eigenvalues.hpp"
#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {

class BlockLu {
public:
    static bool suits(int order, int entries);

    /// Sets the factor that equilibrates each row. False if the matrix is singular or not finite.
    bool factor(int order, const std::vector<Entry<double>>& entries, Reals& row_scales);
    /// A complex matrix is taken as a real one of twice the order, unless it has no imaginary part.
    bool factor(int order, const std::vector<Entry<Complex>>& entries, Reals& row_scales);
    void solve(std::span<double> b, bool transposed);
    void solve(std::span<Complex> b, bool transposed);
    [[nodiscard]] Determinant determinant() const;

private:
    bool factor_filled(Reals& row_scales);

    DenseMatrix matrix_;
    int full_columns_ = 0; ///< So many leading columns are eliminated last.
    Reals scales_;         ///< That the rows were multiplied by.
    std::vector<int> exchanges_;
    Reals work_;
};

} // namespace lagcont
