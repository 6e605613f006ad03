// LU with pivoting for a matrix given by its entries, dense or sparse as its size and fill suggest.
#pragma once

#include "core/linear_algebra/entry.hpp"

#include <algorithm>
#include <memory>
#include <span>

namespace lagcont {

/// Whether a matrix of this order, with so many entries, is worth treating as sparse.
bool prefers_sparse(Storage storage, int order, int entries);

struct Determinant {
    int sign = 0;
    double log_size = -infinity;

    /// Divided by exp(log_reference). With many equations that can leave the range of numbers; its sign still
    /// tells.
    [[nodiscard]] double relative_to(double log_reference) const {
        constexpr double largest_log = 600;
        return sign * std::exp(std::clamp(log_size - log_reference, -largest_log, largest_log));
    }
};

template <class Scalar>
class LinearSolver {
public:
    explicit LinearSolver(Storage storage = Storage::automatic);
    LinearSolver(LinearSolver&& other) noexcept;
    LinearSolver& operator=(LinearSolver&& other) noexcept;
    ~LinearSolver();

    /// Rows are equilibrated here; scaling the columns is up to the caller. False if the matrix is singular
    /// or not finite.
    bool factor(int order, const std::vector<Entry<Scalar>>& entries);
    /// Overwrites b with the solution of A x = b.
    void solve(std::span<Scalar> b) const;
    /// Overwrites b with the solution of A^T x = b, without conjugation.
    void solve_transposed(std::span<Scalar> b) const;
    [[nodiscard]] Determinant determinant() const
        requires std::is_floating_point_v<Scalar>;
    /// The factor by which each row was multiplied.
    [[nodiscard]] const Reals& row_scales() const;

private:
    struct Factors;
    std::unique_ptr<Factors> factors_;
};

extern template class LinearSolver<double>;
extern template class LinearSolver<Complex>;

} // namespace lagcont
