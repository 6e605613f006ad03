// Eigen's and Spectra's decompositions, behind plain functions: they are slow to compile.
#pragma once

#include "core/linear_algebra/dense_matrix.hpp"

#include <functional>

namespace lagcont {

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
