#include "core/linear_algebra/block_lu.hpp"

#include "common/effort.hpp"
#include "common/wide.hpp"
#include "core/linear_algebra/elimination.hpp"

#include <array>

namespace lagcont {
namespace {

/// It is used up to this order, or if more than one in so many of the entries are given.
constexpr int largest_sparse_order = 400;
constexpr double crowded_fill = 25;
/// The parameters of a curve come first among its unknowns, and would fill all rows if they were eliminated
/// first.
constexpr int most_full_columns = 4;
/// So would one of the last rows, which are borders.
constexpr int most_full_rows = 4;

/// Scales a row to the sum 1, times a factor, after moving its first entries to its end. Returns the sum it
/// had.
LAGCONT_WIDE double equilibrate(double* row, int size, int moved, double factor) {
    std::array<double, most_full_columns> first{};
    std::copy_n(row, moved, first.begin());
    std::array<double, 4> sums{};
    int j = 0;
    for (; j + 4 <= size; j += 4)
        for (int k = 0; k < 4; ++k)
            sums[k] += std::abs(row[j + k]);
    for (; j < size; ++j)
        sums[0] += std::abs(row[j]);
    const double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    factor /= sum;
    for (j = 0; j < size - moved; ++j)
        row[j] = factor * row[j + moved];
    for (j = 0; j < moved; ++j)
        row[size - moved + j] = factor * first[j];
    return sum;
}

} // namespace

bool BlockLu::suits(int order, int entries) {
    return order <= largest_sparse_order || entries > square(order) / crowded_fill;
}

bool BlockLu::factor_filled(Reals& row_scales) {
    const int n = matrix_.rows;
    spend(square(n));
    full_columns_ = std::min(most_full_columns, n);
    row_scales.resize(n);
    scales_.resize(n);
    for (int i = 0; i < n; ++i) {
        const double factor = i >= n - most_full_rows ? full_row_scale : 1;
        row_scales[i] = 1 / equilibrate(matrix_.row(i), n, full_columns_, factor);
        scales_[i] = factor * row_scales[i];
    }
    return std::all_of(scales_.begin(), scales_.end(),
                       [](double scale) { return scale > 0 && scale < infinity; }) &&
           eliminate(matrix_, exchanges_);
}

bool BlockLu::factor(int order, const std::vector<Entry<double>>& entries, Reals& row_scales) {
    matrix_.reset(order, order);
    for (const Entry<double>& entry : entries)
        matrix_(entry.row, entry.column) += entry.value;
    return factor_filled(row_scales);
}

bool BlockLu::factor(int order, const std::vector<Entry<Complex>>& entries, Reals& row_scales) {
    const bool real = std::all_of(entries.begin(), entries.end(),
                                  [](const Entry<Complex>& entry) { return entry.value.imag() == 0; });
    const int parts = real ? 1 : 2;
    matrix_.reset(parts * order, parts * order);
    for (const auto& [row, column, value] : entries) {
        matrix_(parts * row, parts * column) += value.real();
        if (real)
            continue;
        matrix_(2 * row, 2 * column + 1) -= value.imag();
        matrix_(2 * row + 1, 2 * column) += value.imag();
        matrix_(2 * row + 1, 2 * column + 1) += value.real();
    }
    const bool regular = factor_filled(row_scales);
    for (int i = 0; i < order; ++i)
        row_scales[i] = row_scales[static_cast<std::size_t>(parts) * i];
    row_scales.resize(order);
    return regular;
}

void BlockLu::solve(std::span<double> b, bool transposed) {
    const auto scale = [&] {
        std::transform(b.begin(), b.end(), scales_.begin(), b.begin(), std::multiplies());
    };
    if (transposed)
        std::rotate(b.begin(), b.begin() + full_columns_, b.end());
    else
        scale();
    solve_eliminated(matrix_, exchanges_, b.data(), transposed);
    if (transposed)
        scale();
    else
        std::rotate(b.begin(), b.end() - full_columns_, b.end());
}

void BlockLu::solve(std::span<Complex> b, bool transposed) {
    const int n = count(b);
    const bool interleaved = matrix_.rows > n;
    // The transpose of the real form stands for the conjugate transpose.
    const double turn = transposed && interleaved ? -1 : 1;
    const auto place = [&](int i, int part) { return interleaved ? 2 * i + part : part * n + i; };
    work_.resize(2 * b.size());
    for (int i = 0; i < n; ++i) {
        work_[place(i, 0)] = b[i].real();
        work_[place(i, 1)] = turn * b[i].imag();
    }
    for (int first = 0; first < 2 * n; first += matrix_.rows)
        solve(std::span(work_).subspan(first, matrix_.rows), transposed);
    for (int i = 0; i < n; ++i)
        b[i] = {work_[place(i, 0)], turn * work_[place(i, 1)]};
}

Determinant BlockLu::determinant() const {
    const int n = matrix_.rows;
    Determinant result{full_columns_ * (n - full_columns_) % 2 == 0 ? 1 : -1, 0};
    for (int k = 0; k < n; ++k) {
        result.sign *= exchanges_[k] == k ? sign(matrix_(k, k)) : -sign(matrix_(k, k));
        result.log_size += std::log(std::abs(matrix_(k, k)) / scales_[k]);
    }
    return result;
}

} // namespace lagcont
