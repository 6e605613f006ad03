#include "core/linear_algebra/pattern_lu.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/log_product.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#include <algorithm>

namespace lagcont {
namespace {

/// A structural zero on the diagonal, as in x' = v at lambda = 0, is replaced by this share of its
/// neighbours.
constexpr double zero_pivot_share = 1e-14;
/// A smaller pivot counts as 0: dividing by it squares it.
constexpr double least_pivot = 1e-140;

} // namespace

PatternLu::PatternLu(int order, const std::vector<std::pair<int, int>>& places, bool sparse)
    : order_(order), sparse_(sparse), exchanges_(order) {
    cost_ = sparse ? 20.0 * order : square(order) * order;
    if (sparse)
        analyse(places);
    values_.resize(sparse ? order + 2 * links_.size() : static_cast<std::size_t>(order) * order);
    work_.resize(2 * static_cast<std::size_t>(order));
}

void PatternLu::analyse(const std::vector<std::pair<int, int>>& places) {
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(places.size() + order_);
    for (const auto& [row, column] : places)
        triplets.emplace_back(row, column, 1.0);
    for (int i = 0; i < order_; ++i)
        triplets.emplace_back(i, i, 1.0);
    Eigen::SparseMatrix<double> pattern(order_, order_);
    pattern.setFromTriplets(triplets.begin(), triplets.end());
    Eigen::PermutationMatrix<Eigen::Dynamic> eliminated;
    Eigen::AMDOrdering<int>()(pattern, eliminated);
    position_.resize(order_);
    for (int k = 0; k < order_; ++k)
        position_[eliminated.indices()[k]] = k;

    std::vector<std::vector<int>> later(order_);
    for (const auto& [row, column] : places)
        if (row != column)
            later[std::min(position_[row], position_[column])].push_back(
                std::max(position_[row], position_[column]));
    // Eliminating k joins all its later neighbours; it is enough to hand them to the first of them.
    first_.push_back(0);
    for (std::vector<int>& neighbours : later) {
        std::sort(neighbours.begin(), neighbours.end());
        neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
        if (!neighbours.empty())
            later[neighbours[0]].insert(later[neighbours[0]].end(), neighbours.begin() + 1, neighbours.end());
        links_.insert(links_.end(), neighbours.begin(), neighbours.end());
        first_.push_back(count(links_));
        cost_ += 4 * square(count(neighbours));
        neighbours = {};
    }
}

int PatternLu::slot(int row, int column) const {
    if (!sparse_)
        return row * order_ + column;
    const int i = position_[row];
    const int j = position_[column];
    if (i == j)
        return i;
    const auto begin = links_.begin() + first_[std::min(i, j)];
    const auto end = links_.begin() + first_[std::min(i, j) + 1];
    const int link = static_cast<int>(std::lower_bound(begin, end, std::max(i, j)) - links_.begin());
    return i < j ? upper(link) : lower(link);
}

void PatternLu::clear() {
    std::fill(values_.begin(), values_.end(), 0.0);
}

void PatternLu::eliminate() {
    spend(cost_);
    Complexes& a = values_;
    const int n = order_;
    if (!sparse_) {
        for (int k = 0; k < n; ++k)
            for (int i = k + 1; i < n; ++i) {
                const Complex factor = a[i * n + k] / a[k * n + k];
                for (int j = k + 1; j < n; ++j)
                    a[i * n + j] -= factor * a[k * n + j];
            }
        return;
    }
    // A = L D U with unit triangles, stored in place.
    for (int k = 0; k < n; ++k) {
        const int end = first_[k + 1];
        if (a[k] == 0.0)
            for (int link = first_[k]; link < end; ++link)
                a[k] += zero_pivot_share * modulus(std::sqrt(a[upper(link)] * a[lower(link)]));
        const Complex inverse = 1.0 / a[k];
        for (int link = first_[k]; link < end; ++link)
            a[lower(link)] *= inverse;
        for (int link = first_[k]; link < end; ++link) {
            const int i = links_[link];
            a[i] -= a[lower(link)] * a[upper(link)];
            int target = first_[i];
            for (int other = link + 1; other < end; ++other) {
                while (links_[target] != links_[other])
                    ++target;
                a[upper(target)] -= a[lower(link)] * a[upper(other)];
                a[lower(target)] -= a[lower(other)] * a[upper(link)];
            }
        }
        for (int link = first_[k]; link < end; ++link)
            a[upper(link)] *= inverse;
    }
}

Complex PatternLu::invert() {
    spend(2 * cost_);
    return sparse_ ? invert_sparse() : invert_dense();
}

/// Takahashi's recurrences: Z = D^-1 L^-1 + (I - U) Z = U^-1 D^-1 + Z (I - L) close on the filled pattern.
Complex PatternLu::invert_sparse() {
    eliminate();
    Complexes& a = values_;
    LogProduct determinant;
    for (int k = order_ - 1; k >= 0; --k) {
        if (a[k] == 0.0)
            return -infinity;
        determinant.multiply(a[k]);
        const int begin = first_[k];
        const int end = first_[k + 1];
        Complex* const row = work_.data();
        Complex* const column = row + order_;
        for (int link = begin; link < end; ++link) {
            row[link - begin] = -a[upper(link)] * a[links_[link]];
            column[link - begin] = -a[links_[link]] * a[lower(link)];
        }
        for (int link = begin; link < end; ++link) {
            int target = first_[links_[link]];
            for (int other = link + 1; other < end; ++other) {
                while (links_[target] != links_[other])
                    ++target;
                row[other - begin] -= a[upper(link)] * a[upper(target)];
                row[link - begin] -= a[upper(other)] * a[lower(target)];
                column[link - begin] -= a[upper(target)] * a[lower(other)];
                column[other - begin] -= a[lower(target)] * a[lower(link)];
            }
        }
        a[k] = 1.0 / a[k];
        for (int link = begin; link < end; ++link) {
            a[k] -= a[upper(link)] * column[link - begin];
            a[upper(link)] = row[link - begin];
            a[lower(link)] = column[link - begin];
        }
    }
    return determinant.log();
}

/// Gauss-Jordan in place, with partial pivoting.
Complex PatternLu::invert_dense() {
    const int n = order_;
    const auto row = [&](int i) { return &values_[static_cast<std::size_t>(i) * n]; };
    LogProduct determinant;
    for (int k = 0; k < n; ++k) {
        int best = k;
        for (int i = k + 1; i < n; ++i)
            if (rough_modulus(row(i)[k]) > rough_modulus(row(best)[k]))
                best = i;
        exchanges_[k] = best;
        Complex* const pivot_row = row(k);
        if (best != k)
            std::swap_ranges(pivot_row, pivot_row + n, row(best));
        const Complex pivot = std::exchange(pivot_row[k], 1.0);
        if (rough_modulus(pivot) < least_pivot)
            return -infinity;
        determinant.multiply(best == k ? pivot : -pivot);
        const Complex inverse = 1.0 / pivot;
        for (int j = 0; j < n; ++j)
            pivot_row[j] *= inverse;
        for (int i = 0; i < n; ++i) {
            Complex* const other = row(i);
            if (i == k || other[k] == 0.0)
                continue;
            const Complex factor = std::exchange(other[k], 0.0);
            for (int j = 0; j < n; ++j)
                other[j] -= factor * pivot_row[j];
        }
    }
    for (int k = n - 1; k >= 0; --k)
        if (exchanges_[k] != k)
            for (int i = 0; i < n; ++i)
                std::swap(row(i)[k], row(i)[exchanges_[k]]);
    return determinant.log();
}

} // namespace lagcont
