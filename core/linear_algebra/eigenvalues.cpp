#include "core/linear_algebra/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <Spectra/GenEigsSolver.h>

#include <algorithm>

namespace lagcont {
namespace {

/// Osborne's diagonal similarity by powers of two. Eigen does not balance.
void balance(Eigen::MatrixXd& matrix) {
    bool changed = true;
    for (int sweep = 0; changed && sweep < 100; ++sweep) {
        changed = false;
        for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
            const double diagonal = std::exchange(matrix(i, i), 0.0);
            const double row = matrix.row(i).lpNorm<1>();
            const double column = matrix.col(i).lpNorm<1>();
            if (row > 0 && column > 0 && (row > 4 * column || column > 4 * row)) {
                const double factor = std::ldexp(1.0, (std::ilogb(row) - std::ilogb(column)) / 2);
                matrix.row(i) /= factor;
                matrix.col(i) *= factor;
                changed = true;
            }
            matrix(i, i) = diagonal;
        }
    }
}

struct Operator {
    using Scalar = double;
    Eigen::Index size;
    const std::function<void(const double*, double*)>& action;

    [[nodiscard]] Eigen::Index rows() const { return size; }
    [[nodiscard]] Eigen::Index cols() const { return size; }
    void perform_op(const double* x, double* y) const { action(x, y); }
};

std::vector<Eigenpair> paired(const Eigen::VectorXcd& values, const Eigen::MatrixXcd& vectors) {
    std::vector<Eigenpair> pairs;
    pairs.reserve(values.size());
    for (Eigen::Index k = 0; k < values.size(); ++k)
        pairs.push_back({values[k], {vectors.col(k).begin(), vectors.col(k).end()}});
    return pairs;
}

/// Those of largest modulus that reach the tolerance.
std::vector<Eigenpair> arnoldi(Operator op, int wanted, int steps, int restarts, double tolerance) {
    try {
        Spectra::GenEigsSolver<Operator> solver(op, wanted, steps);
        solver.init();
        solver.compute(Spectra::SortRule::LargestMagn, restarts, tolerance);
        return paired(solver.eigenvalues(), solver.eigenvectors());
    } catch (const std::runtime_error&) { // The Hessenberg eigenproblem failed.
        return {};
    }
}

} // namespace

std::vector<Eigenpair> eigenpairs(const DenseMatrix& matrix) {
    const Eigen::MatrixXd copy =
        Eigen::Map<const Eigen::MatrixXd>(matrix.values.data(), matrix.rows, matrix.rows).transpose();
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(copy);
    return solver.info() == Eigen::Success ? paired(solver.eigenvalues(), solver.eigenvectors())
                                           : std::vector<Eigenpair>();
}

std::vector<Eigenpair> ritz_pairs(int size, const std::function<void(const double*, double*)>& action,
                                  int steps) {
    return arnoldi({size, action}, steps / 2, steps, 1, huge);
}

Complexes eigenvalues(DenseMatrix matrix) {
    Eigen::MatrixXd transposed = Eigen::Map<Eigen::MatrixXd>(matrix.values.data(), matrix.rows, matrix.rows);
    if (matrix.rows == 0 || !transposed.allFinite())
        return {};
    balance(transposed);
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(transposed, false);
    if (solver.info() != Eigen::Success)
        return {};
    return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

Reals tridiagonal_eigenvalues(const Reals& diagonal, const Reals& beside) {
    using View = Eigen::Map<const Eigen::VectorXd>;
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(View(diagonal.data(), count(diagonal)), View(beside.data(), count(beside)),
                                  Eigen::EigenvaluesOnly);
    return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<Eigenpair>
dominant_eigenpairs(int size, const std::function<void(const double*, double*)>& action, int wanted) {
    constexpr int restarts = 8;
    constexpr double tolerance = 1e-4;
    wanted = std::min(wanted, size - 2);
    if (wanted < 1)
        return {};
    return arnoldi({size, action}, wanted, std::min(size, 3 * wanted + 2), restarts, tolerance);
}

} // namespace lagcont
