// Eigen's and Spectra's decompositions, behind plain functions: they are slow to compile.
#pragma once

#include "common/numbers.hpp"

#include <functional>

namespace lagcont {

/// A dense real matrix, stored by rows.
struct DenseMatrix {
    int rows = 0;
    int columns = 0;
    Reals values;

    DenseMatrix() = default;
    DenseMatrix(int row_count, int column_count)
        : rows(row_count), columns(column_count), values(static_cast<std::size_t>(rows) * columns) {}
    double& operator()(int i, int j) { return values[static_cast<std::size_t>(i) * columns + j]; }
    double operator()(int i, int j) const { return values[static_cast<std::size_t>(i) * columns + j]; }
    double* row(int i) { return values.data() + static_cast<std::size_t>(i) * columns; }
    [[nodiscard]] const double* row(int i) const {
        return values.data() + static_cast<std::size_t>(i) * columns;
    }
    /// Makes it zero, in the same memory if that will do.
    void reset(int row_count, int column_count) {
        rows = row_count;
        columns = column_count;
        values.assign(static_cast<std::size_t>(rows) * columns, 0.0);
    }
};

/// All eigenvalues, after balancing. Empty if the iteration fails or an entry is not finite.
Complexes eigenvalues(DenseMatrix matrix);

/// The eigenvalues of a symmetric tridiagonal matrix, increasing.
Reals tridiagonal_eigenvalues(const Reals& diagonal, const Reals& beside);

struct Eigenpair {
    Complex value;
    Complexes vector;
};

/// All of them, in no order. Empty if the iteration fails.
std::vector<Eigenpair> eigenpairs(const DenseMatrix& matrix);

/// Up to `wanted` eigenvalues of largest modulus of the operator x -> y, to a few digits. Copies of a
/// multiple eigenvalue may be missing.
std::vector<Eigenpair>
dominant_eigenpairs(int size, const std::function<void(const double*, double*)>& action, int wanted);

/// The approximations of largest modulus that so many steps of Arnoldi's method give, whether or not they
/// have converged: half as many as steps. `steps` must be from 4 to `size`.
std::vector<Eigenpair> ritz_pairs(int size, const std::function<void(const double*, double*)>& action,
                                  int steps);

} // namespace lagcont
