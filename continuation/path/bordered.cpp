#include "continuation/path/bordered.hpp"

namespace lagcont {
namespace {

/// Gives the generic borders entries of both signs, without making them orthogonal to a constant vector.
constexpr double border_offset = 0.4;

void orthonormalize(std::vector<Complexes>& vectors) {
    for (int k = 0; k < count(vectors); ++k) {
        Complexes& v = vectors[k];
        for (int earlier = 0; earlier < k; ++earlier) {
            Complex overlap;
            for (int i = 0; i < count(v); ++i)
                overlap += std::conj(vectors[earlier][i]) * v[i];
            for (int i = 0; i < count(v); ++i)
                v[i] -= overlap * vectors[earlier][i];
        }
        const double length = length_of(v);
        for (Complex& component : v)
            component /= length;
    }
}

} // namespace

double length_of(std::span<const Complex> v) {
    double sum = 0;
    for (const Complex component : v)
        sum += square(component);
    return std::sqrt(sum);
}

Bordered::Bordered(int d, int m, const Reals& scale, Storage storage)
    : size_(d), scale_(scale.begin(), scale.begin() + d), row_borders_(m, Complexes(d)),
      column_borders_(row_borders_), solver_(storage), right_(m), left_(m) {
    for (int k = 0; k < m; ++k)
        for (int i = 0; i < d; ++i) {
            row_borders_[k][i] = scattered(i, 2 * k) - border_offset;
            column_borders_[k][i] = scattered(i, 2 * k + 1) - border_offset;
        }
    orthonormalize(row_borders_);
    orthonormalize(column_borders_);
}

bool Bordered::factor(const std::vector<Entry<Complex>>& A) {
    const int m = multiplicity();
    entries_.clear();
    for (const Entry<Complex>& entry : A)
        entries_.push_back(
            {entry.row, entry.column, entry.value * (scale_[entry.column] / scale_[entry.row])});
    for (int k = 0; k < m; ++k)
        for (int i = 0; i < size_; ++i) {
            entries_.push_back({i, size_ + k, column_borders_[k][i]});
            entries_.push_back({size_ + k, i, std::conj(row_borders_[k][i])});
        }
    if (!solver_.factor(size_ + m, entries_))
        return false;
    trace_ = 0;
    for (int k = 0; k < m; ++k) {
        right_[k].assign(size_ + m, 0.0);
        right_[k][size_ + k] = 1;
        left_[k] = right_[k];
        solver_.solve(right_[k]);
        solver_.solve_transposed(left_[k]);
        trace_ += right_[k][size_ + k];
    }
    splitting_ = longest_ = 0;
    for (int k = 0; k < m; ++k) {
        for (int j = 0; j < m; ++j)
            splitting_ += modulus(right_[k][size_ + j] - (j == k ? trace_ / (1.0 * m) : 0.0));
        right_[k].resize(size_);
        left_[k].resize(size_);
        longest_ = std::max(longest_, length_of(right_[k]));
        for (int i = 0; i < size_; ++i) {
            right_[k][i] *= scale_[i];
            left_[k][i] /= scale_[i];
        }
    }
    return is_finite(trace_);
}

void Bordered::anchor(const std::vector<Entry<Complex>>& slope, const Reals& scale) {
    std::copy_n(scale.begin(), size_, scale_.begin());
    for (int k = 0; k < multiplicity(); ++k)
        for (int i = 0; i < size_; ++i) {
            row_borders_[k][i] = right_[k][i] / scale_[i];
            column_borders_[k][i] = std::conj(left_[k][i]) * scale_[i];
        }
    orthonormalize(row_borders_);
    orthonormalize(column_borders_);
    for (int k = 0; multiplicity() > 1 && k < multiplicity(); ++k) {
        column_borders_[k].assign(size_, 0.0);
        for (const Entry<Complex>& entry : slope)
            column_borders_[k][entry.row] +=
                entry.value * row_borders_[k][entry.column] * (scale_[entry.column] / scale_[entry.row]);
    }
}

bool Bordered::settle(const CharacteristicEntries& A, const Reals& scale) {
    if (!factor(A.value))
        return false;
    anchor(A.slope, scale);
    return factor(A.value);
}

Complexes Bordered::solve(Complexes b) const {
    for (int i = 0; i < size_; ++i)
        b[i] /= scale_[i];
    b.resize(size_ + multiplicity());
    solver_.solve(b);
    for (int i = 0; i < size_; ++i)
        b[i] *= scale_[i];
    return b;
}

} // namespace lagcont
