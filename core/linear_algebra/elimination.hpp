// Gaussian elimination with row exchanges, on dense matrices of some tens or hundreds of rows.
//
// Those of periodic orbits are mostly zeros below the diagonal blocks, which this skips, and it runs on the
// widest vectors that the processor has. Eigen does neither.
#pragma once

#include "core/linear_algebra/dense_matrix.hpp"

#include <span>

namespace lagcont {

/// y += factor * x.
void add_multiple(double* y, double factor, const double* x, int size);
/// y += factor times the sum of the rows of A from `first` on, with these weights.
void add_rows(double* y, double factor, std::span<const double> weights, const DenseMatrix& A, int first);
/// y = A x.
void multiply(const DenseMatrix& A, const double* x, double* y);

/// Overwrites the leading square of A with L and U, and the other columns with L^-1 P times themselves. Row k
/// was exchanged with row exchanges[k]. False if the square is singular.
bool eliminate(DenseMatrix& A, std::vector<int>& exchanges);
/// After that, turns the other columns into the solutions of which they were the right sides.
void substitute_back(DenseMatrix& A);
/// After that, overwrites b with the solution of A x = b, or of its transpose.
void solve_eliminated(const DenseMatrix& A, const std::vector<int>& exchanges, double* b, bool transposed);

/// Of the matrix with these real and imaginary parts, up to a multiple of 2 pi i. Both are overwritten.
Complex log_determinant(DenseMatrix& real, DenseMatrix& imaginary);

} // namespace lagcont
