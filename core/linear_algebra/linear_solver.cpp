#include "core/linear_algebra/linear_solver.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/block_lu.hpp"

#include <Eigen/LU>
#include <Eigen/SparseLU>

namespace lagcont {
namespace {

/// The diagonal stays the pivot if it is at least this share of its column's largest entry, which limits the
/// fill.
constexpr double pivot_threshold = 0.01;
/// The reciprocal of a smaller row would overflow.
constexpr double least_row_size = 1e-290;

} // namespace

bool prefers_sparse(Storage storage, int order, int entries) {
    if (storage == Storage::dense || storage == Storage::sparse)
        return storage == Storage::sparse;
    return order > 24 && entries < square(static_cast<double>(order)) / 3;
}

template <class Scalar>
struct LinearSolver<Scalar>::Factors {
    using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
    using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
    using Sparse = Eigen::SparseMatrix<Scalar>;

    Storage storage = Storage::automatic;
    bool is_sparse = false;
    Reals row_scales;
    Reals applied_scales; ///< The same, but lower for the full rows of a sparse matrix.
    Dense dense;
    Eigen::PartialPivLU<Dense> dense_lu;
    std::vector<Eigen::Triplet<Scalar>> triplets;
    Sparse sparse;
    Eigen::SparseLU<Sparse> sparse_lu;
    Vector work;
    Eigen::VectorXi rows;
    bool by_blocks = false;
    BlockLu blocks;

    bool factor_dense(int order, const std::vector<Entry<Scalar>>& entries) {
        dense.setZero(order, order);
        for (const auto& entry : entries)
            dense(entry.row, entry.column) += applied_scales[entry.row] * entry.value;
        dense_lu.compute(dense);
        return (dense_lu.matrixLU().diagonal().array() != Scalar(0)).all();
    }

    bool factor_sparse(int order, const std::vector<Entry<Scalar>>& entries) {
        // A matrix with an empty row is singular. With many of them, Eigen would never return.
        std::vector<int> lengths(order);
        for (const auto& entry : entries)
            if (++lengths[entry.row] == 100 + order / 4)
                applied_scales[entry.row] *= full_row_scale;
        if (std::find(lengths.begin(), lengths.end(), 0) != lengths.end())
            return false;
        const auto same_place = [](const Entry<Scalar>& entry, const Eigen::Triplet<Scalar>& triplet) {
            return entry.row == triplet.row() && entry.column == triplet.col();
        };
        const bool same_pattern =
            order == sparse.rows() &&
            std::equal(entries.begin(), entries.end(), triplets.begin(), triplets.end(), same_place);
        triplets.clear();
        for (const auto& entry : entries)
            triplets.emplace_back(entry.row, entry.column, applied_scales[entry.row] * entry.value);
        sparse.resize(order, order);
        sparse.setFromTriplets(triplets.begin(), triplets.end());
        if (!same_pattern)
            sparse_lu.analyzePattern(sparse);

        sparse_lu.setPivotThreshold(pivot_threshold);
        sparse_lu.factorize(sparse);
        return sparse_lu.info() == Eigen::Success;
    }

    void scale(std::span<Scalar> b) const {
        for (int i = 0; i < count(b); ++i)
            b[i] *= applied_scales[i];
    }
};

template <class Scalar>
LinearSolver<Scalar>::LinearSolver(Storage storage) : factors_(std::make_unique<Factors>()) {
    factors_->storage = storage;
}

template <class Scalar>
LinearSolver<Scalar>::LinearSolver(LinearSolver&& other) noexcept = default;
template <class Scalar>
LinearSolver<Scalar>& LinearSolver<Scalar>::operator=(LinearSolver&& other) noexcept = default;
template <class Scalar>
LinearSolver<Scalar>::~LinearSolver() = default;

template <class Scalar>
bool LinearSolver<Scalar>::factor(int order, const std::vector<Entry<Scalar>>& entries) {
    Factors& f = *factors_;
    f.by_blocks = f.storage == Storage::blocks && BlockLu::suits(order, count(entries));
    if (f.by_blocks)
        return f.blocks.factor(order, entries, f.row_scales);
    f.row_scales.assign(order, 0.0);
    for (const auto& entry : entries)
        f.row_scales[entry.row] += rough_modulus(entry.value);
    bool finite = true;
    for (double& scale : f.row_scales) {
        finite = finite && std::isfinite(scale);
        scale = scale > least_row_size ? 1 / scale : 1;
    }
    f.applied_scales = f.row_scales;
    // Up to this order Eigen's dense LU is the faster one, whatever the fill.
    constexpr int small = 64;
    f.is_sparse =
        prefers_sparse(f.storage, order, count(entries)) && (order > small || f.storage == Storage::sparse);
    spend(100.0 * count(entries) + (f.is_sparse ? 2000.0 * order : square(order) * order / 3));
    return finite && (f.is_sparse ? f.factor_sparse(order, entries) : f.factor_dense(order, entries));
}

template <class Scalar>
void LinearSolver<Scalar>::solve(std::span<Scalar> b) const {
    Factors& f = *factors_;
    if (f.by_blocks) {
        f.blocks.solve(b, false);
        return;
    }
    f.scale(b);
    Eigen::Map<typename Factors::Vector> x(b.data(), count(b));
    if (f.is_sparse)
        f.work = f.sparse_lu.solve(x);
    else
        f.work = f.dense_lu.solve(x);
    x = f.work;
}

template <class Scalar>
void LinearSolver<Scalar>::solve_transposed(std::span<Scalar> b) const {
    Factors& f = *factors_;
    if (f.by_blocks) {
        f.blocks.solve(b, true);
        return;
    }
    Eigen::Map<typename Factors::Vector> x(b.data(), count(b));
    if (f.is_sparse) {
        f.work = f.sparse_lu.transpose().solve(x);
        x = f.work;
    } else { // Eigen's transpose() would copy the factors.
        const auto transposed = f.dense_lu.matrixLU().transpose();
        f.work = x;
        transposed.template triangularView<Eigen::Lower>().solveInPlace(f.work);
        transposed.template triangularView<Eigen::UnitUpper>().solveInPlace(f.work);
        for (int i = 0; i < count(b); ++i)
            b[i] = f.work[f.dense_lu.permutationP().indices()[i]];
    }
    f.scale(b);
}

template <class Scalar>
Determinant LinearSolver<Scalar>::determinant() const
    requires std::is_floating_point_v<Scalar>
{
    Factors& f = *factors_;
    if (f.by_blocks)
        return f.blocks.determinant();
    Determinant result{1, 0};
    if (f.is_sparse) {
        result = {sign(f.sparse_lu.signDeterminant()), f.sparse_lu.logAbsDeterminant()};
    } else {
        // Sorts the row exchanges back, since Eigen would allocate for their sign.
        f.rows = f.dense_lu.permutationP().indices();
        for (int i = 0; i < f.rows.size(); ++i)
            for (; f.rows[i] != i; result.sign = -result.sign)
                std::swap(f.rows[i], f.rows[f.rows[i]]);
        for (const Scalar pivot : f.dense_lu.matrixLU().diagonal()) {
            result.sign *= sign(pivot);
            result.log_size += std::log(std::abs(pivot));
        }
    }
    for (const double scale : f.applied_scales)
        result.log_size -= std::log(scale);
    return result;
}

template <class Scalar>
const Reals& LinearSolver<Scalar>::row_scales() const {
    return factors_->row_scales;
}

template class LinearSolver<double>;
template class LinearSolver<Complex>;

} // namespace lagcont
