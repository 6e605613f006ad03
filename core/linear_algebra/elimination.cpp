#include "core/linear_algebra/elimination.hpp"

#include "common/effort.hpp"
#include "common/lanes.hpp"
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

LAGCONT_WIDE void add_rows(double* __restrict y, double factor, std::span<const double> weights,
                           const DenseMatrix& A, int first) {
    int k = 0;
    for (const int n = A.columns; k + strip <= count(weights); k += strip) {
        const std::array f{factor * weights[k], factor * weights[k + 1], factor * weights[k + 2],
                           factor * weights[k + 3]};
        const double* __restrict const x = A.row(first + k);
        for (int j = 0; j < n; ++j)
            y[j] = y[j] + f[0] * x[j] + f[1] * x[n + j] + f[2] * x[2 * n + j] + f[3] * x[3 * n + j];
    }
    for (; k < count(weights); ++k)
        subtract(y, -factor * weights[k], A.row(first + k), A.columns);
}

LAGCONT_WIDE void multiply(const DenseMatrix& A, const double* x, double* y) {
    for (int i = 0; i < A.rows; ++i)
        y[i] = dot(A.row(i), x, A.columns);
}

namespace {

/// The longest stretch of columns from `from` on in which all rows of a strip are 0.
[[gnu::always_inline]] inline std::pair<int, int> gap_in(const DenseMatrix& A, int first, int from) {
    constexpr int block = 8;
    std::pair<int, int> longest{from, from};
    for (int j = from, start = from; j + block <= A.columns; j += block) {
        double sum = 0;
        for (int k = first; k < first + strip; ++k)
            for (int i = j; i < j + block && sum == 0; ++i)
                sum = A(k, i);
        if (sum != 0)
            start = j + block;
        else if (j + block - start > longest.second - longest.first)
            longest = {start, j + block};
    }
    return longest;
}

/// Returns the number of operations, or -1 if the square is singular.
LAGCONT_WIDE double eliminate_from(DenseMatrix& A, int first, std::vector<int>& exchanges) {
    const int end = std::min(first + strip, A.rows);
    if (!eliminate_strip(A, first, end, exchanges))
        return -1;
    for (int i = first + 1; i < end; ++i)
        for (int k = first; k < i; ++k)
            subtract(A.row(i) + end, A(i, k), A.row(k) + end, A.columns - end);
    if (end == A.rows)
        return 0;
    const auto [gap_begin, gap_end] = gap_in(A, first, end);
    const double* __restrict const a = A.row(first);
    const double* __restrict const b = a + A.columns;
    const double* __restrict const c = b + A.columns;
    const double* __restrict const d = c + A.columns;
    double operations = 0;
    for (int i = end; i < A.rows; ++i) {
        double* __restrict const row = A.row(i);
        const std::array f{row[first], row[first + 1], row[first + 2], row[first + 3]};
        if (f[0] == 0 && f[1] == 0 && f[2] == 0 && f[3] == 0)
            continue;
        for (const auto& [from, to] : {std::pair(end, gap_begin), std::pair(gap_end, A.columns)})
            for (int j = from; j < to; ++j)
                row[j] = row[j] - f[0] * a[j] - f[1] * b[j] - f[2] * c[j] - f[3] * d[j];
        operations += strip * (A.columns - end - gap_end + gap_begin);
    }
    return operations;
}

/// Eliminates two columns of a complex matrix, or the last, and returns the product of the pivots with the
/// sign of the exchanges.
LAGCONT_WIDE Complex eliminate_two(DenseMatrix& real, DenseMatrix& imaginary, int first) {
    const int n = real.rows;
    const auto at = [&](int i, int j) { return Complex(real(i, j), imaginary(i, j)); };
    const auto set = [&](int i, int j, Complex value) {
        real(i, j) = value.real();
        imaginary(i, j) = value.imag();
    };
    Complex product = 1;
    for (int k = first; k < std::min(first + 2, n); ++k) {
        int best = k;
        for (int i = k + 1; i < n; ++i)
            if (rough_modulus(at(i, k)) > rough_modulus(at(best, k)))
                best = i;
        exchange_rows(real, best, k);
        exchange_rows(imaginary, best, k);
        product *= best == k ? at(k, k) : -at(k, k);
        const Complex inverse = 1.0 / at(k, k);
        for (int i = k + 1; i < n; ++i) {
            set(i, k, at(i, k) * inverse);
            if (k == first)
                set(i, k + 1, at(i, k + 1) - at(i, k) * at(k, k + 1));
        }
    }
    for (int j = first + 2; j < n; ++j)
        set(first + 1, j, at(first + 1, j) - at(first + 1, first) * at(first, j));
    for (int i = first + 2; i < n; ++i) {
        const Complex f = at(i, first);
        const Complex g = at(i, first + 1);
        const double* __restrict const a = real.row(first);
        const double* __restrict const b = imaginary.row(first);
        const double* __restrict const c = real.row(first + 1);
        const double* __restrict const d = imaginary.row(first + 1);
        double* __restrict const x = real.row(i);
        double* __restrict const y = imaginary.row(i);
        for (int j = first + 2; j < n; ++j)
            x[j] = x[j] - f.real() * a[j] + f.imag() * b[j] - g.real() * c[j] + g.imag() * d[j];
        for (int j = first + 2; j < n; ++j) {
            y[j] = y[j] - f.real() * b[j] - f.imag() * a[j] - g.real() * d[j] - g.imag() * c[j];
        }
    }
    return product;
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
    LogProduct determinant;
    if (std::all_of(imaginary.values.begin(), imaginary.values.end(),
                    [](double value) { return value == 0; })) {
        std::vector<int> exchanges;
        if (!eliminate(real, exchanges))
            return -infinity;
        for (int k = 0; k < real.rows; ++k)
            determinant.multiply(exchanges[k] == k ? real(k, k) : -real(k, k));
        return determinant.log();
    }
    spend(operation_cost * square(real.rows) * real.rows);
    for (int k = 0; k < real.rows; k += 2)
        determinant.multiply(eliminate_two(real, imaginary, k));
    return determinant.log();
}

} // namespace lagcont
