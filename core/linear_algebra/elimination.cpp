#include "core/linear_algebra/elimination.hpp"

#include "common/effort.hpp"
#include "common/wide.hpp"
#include "core/linear_algebra/log_product.hpp"

#include <algorithm>
#include <array>

namespace lagcont {
namespace {

/// Of one multiplication and addition, as in effort.hpp.
constexpr double operation_cost = 0.2;
/// So many columns are eliminated in one pass over the rest of the matrix.
constexpr int strip = 4;

[[gnu::always_inline]] inline void subtract(double* __restrict y, double factor, const double* __restrict x,
                                            int size) {
    for (int j = 0; j < size; ++j)
        y[j] -= factor * x[j];
}

[[gnu::always_inline]] inline double dot(const double* a, const double* b, int size) {
    // Separate sums, so that each addition need not wait for the one before.
    std::array<double, 4> sums{};
    int j = 0;
    for (; j + 4 <= size; j += 4)
        for (int k = 0; k < 4; ++k)
            sums[k] += a[j + k] * b[j + k];
    for (; j < size; ++j)
        sums[0] += a[j] * b[j];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

void exchange_rows(DenseMatrix& A, int i, int k) {
    if (i != k)
        std::swap_ranges(A.row(i), A.row(i) + A.columns, A.row(k));
}

/// Eliminates within the columns from `first` up to `end`.
[[gnu::always_inline]] inline bool eliminate_strip(DenseMatrix& A, int first, int end,
                                                   std::vector<int>& exchanges) {
    for (int k = first; k < end; ++k) {
        int best = k;
        double largest = 0;
        for (int i = k; i < A.rows; ++i)
            if (const double size = std::abs(A(i, k)); size > largest) {
                largest = size;
                best = i;
            }
        if (!(largest > 0 && largest < infinity))
            return false;
        exchange_rows(A, exchanges[k] = best, k);
        const double* const pivot = A.row(k);
        const double inverse = 1 / pivot[k];
        for (int i = k + 1; i < A.rows; ++i)
            if (double* const row = A.row(i); row[k] != 0) {
                row[k] *= inverse;
                for (int j = k + 1; j < end; ++j)
                    row[j] -= row[k] * pivot[j];
            }
    }
    return true;
}

} // namespace

LAGCONT_WIDE void add_multiple(double* y, double factor, const double* x, int size) {
    subtract(y, -factor, x, size);
}

LAGCONT_WIDE void multiply(const DenseMatrix& A, const double* x, double* y) {
    for (int i = 0; i < A.rows; ++i)
        y[i] = dot(A.row(i), x, A.columns);
}

namespace {

/// Returns the number of operations, or -1 if the square is singular.
LAGCONT_WIDE double eliminate_from(DenseMatrix& A, int first, std::vector<int>& exchanges) {
    const int end = std::min(first + strip, A.rows);
    if (!eliminate_strip(A, first, end, exchanges))
        return -1;
    const int rest = A.columns - end;
    double operations = 0;
    for (int i = first + 1; i < A.rows && rest > 0; ++i) {
        const double* const factors = A.row(i) + first;
        double* __restrict const row = A.row(i) + end;
        if (i < end) {
            for (int k = first; k < i; ++k)
                subtract(row, factors[k - first], A.row(k) + end, rest);
        } else if (const std::array f{factors[0], factors[1], factors[2], factors[3]};
                   f != std::array<double, strip>{}) {
            const double* __restrict const a = A.row(first) + end;
            const double* __restrict const b = a + A.columns;
            const double* __restrict const c = b + A.columns;
            const double* __restrict const d = c + A.columns;
            for (int j = 0; j < rest; ++j)
                row[j] = row[j] - f[0] * a[j] - f[1] * b[j] - f[2] * c[j] - f[3] * d[j];
            operations += strip * rest;
        }
    }
    return operations;
}

/// Clears column k below the diagonal, and returns the pivot, negated if rows were exchanged.
LAGCONT_WIDE Complex eliminate_column(DenseMatrix& real, DenseMatrix& imaginary, int k) {
    const auto at = [&](int i) { return Complex(real(i, k), imaginary(i, k)); };
    int best = k;
    for (int i = k + 1; i < real.rows; ++i)
        if (rough_modulus(at(i)) > rough_modulus(at(best)))
            best = i;
    exchange_rows(real, best, k);
    exchange_rows(imaginary, best, k);
    const Complex inverse = 1.0 / at(k);
    const double* __restrict const a = real.row(k);
    const double* __restrict const b = imaginary.row(k);
    for (int i = k + 1; i < real.rows; ++i) {
        if (at(i) == 0.0)
            continue;
        const Complex factor = at(i) * inverse;
        double* __restrict const x = real.row(i);
        double* __restrict const y = imaginary.row(i);
        for (int j = k + 1; j < real.rows; ++j) {
            x[j] = x[j] - factor.real() * a[j] + factor.imag() * b[j];
            y[j] = y[j] - factor.real() * b[j] - factor.imag() * a[j];
        }
    }
    return best == k ? at(k) : -at(k);
}

} // namespace

bool eliminate(DenseMatrix& A, std::vector<int>& exchanges) {
    exchanges.resize(A.rows);
    double total = 0;
    for (int first = 0; first < A.rows; first += strip) {
        const double operations = eliminate_from(A, first, exchanges);
        if (operations < 0)
            return false;
        total += operations;
    }
    spend(operation_cost * total);
    return true;
}

LAGCONT_WIDE void substitute_back(DenseMatrix& A) {
    const int rest = A.columns - A.rows;
    for (int i = A.rows - 1; i >= 0; --i) {
        double* const solution = A.row(i) + A.rows;
        for (int k = i + 1; k < A.rows; ++k)
            if (A(i, k) != 0)
                subtract(solution, A(i, k), A.row(k) + A.rows, rest);
        const double inverse = 1 / A(i, i);
        for (int j = 0; j < rest; ++j)
            solution[j] *= inverse;
    }
}

LAGCONT_WIDE void solve_eliminated(const DenseMatrix& A, const std::vector<int>& exchanges, double* b,
                                   bool transposed) {
    const int n = A.rows;
    if (transposed) {
        for (int k = 0; k < n; ++k)
            subtract(b + k + 1, b[k] /= A(k, k), A.row(k) + k + 1, n - k - 1);
        for (int k = n - 1; k >= 0; --k)
            subtract(b, b[k], A.row(k), k);
        for (int k = n - 1; k >= 0; --k)
            std::swap(b[k], b[exchanges[k]]);
        return;
    }
    for (int k = 0; k < n; ++k)
        std::swap(b[k], b[exchanges[k]]);
    for (int k = 0; k < n; ++k)
        b[k] -= dot(A.row(k), b, k);
    for (int k = n - 1; k >= 0; --k)
        b[k] = (b[k] - dot(A.row(k) + k + 1, b + k + 1, n - k - 1)) / A(k, k);
}

Complex log_determinant(DenseMatrix& real, DenseMatrix& imaginary) {
    spend(operation_cost * square(real.rows) * real.rows);
    LogProduct determinant;
    for (int k = 0; k < real.rows; ++k)
        determinant.multiply(eliminate_column(real, imaginary, k));
    return determinant.log();
}

} // namespace lagcont
