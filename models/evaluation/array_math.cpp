#include "models/evaluation/array_math.hpp"

#include "common/numbers.hpp"
#include "common/wide.hpp"

#include <array>
#include <bit>
#include <cstdint>

namespace lagcont {
namespace {

using Bits = std::uint64_t;

/// log 2 in two parts, the first with so few bits that its product with an exponent is exact.
constexpr double ln2_high = 0x1.62e42fee00000p-1;
constexpr double ln2_low = 0x1.a39ef35793c76p-33;
/// Adding this rounds to a whole number, and leaves that number in the lowest bits.
constexpr double rounder = 0x1.8p52;

/// 1/2!, 1/3!, ...: enough for |r| <= log(2) / 2.
constexpr auto exp_series = [] {
    std::array<double, 12> c{0.5};
    for (int k = 1; k < 12; ++k)
        c[k] = c[k - 1] / (k + 2);
    return c;
}();

/// 2/3, 2/5, ...: enough for |s| <= 3 - 2 sqrt(2).
constexpr auto log_series = [] {
    std::array<double, 10> c{};
    for (int k = 0; k < 10; ++k)
        c[k] = 2.0 / (2 * k + 3);
    return c;
}();

/// Horner's rule on the even and the odd terms side by side, which halves the chain of dependent operations.
template <std::size_t size>
[[gnu::always_inline]] inline double polynomial(const std::array<double, size>& c, double x) {
    double even = c[size - 2];
    double odd = c[size - 1];
#pragma GCC unroll 8
    for (std::size_t k = size - 2; k >= 2; k -= 2) {
        even = even * (x * x) + c[k - 2];
        odd = odd * (x * x) + c[k - 1];
    }
    return even + x * odd;
}

} // namespace

LAGCONT_WIDE void exp_of_array(const double* __restrict x, double* __restrict out, int size) {
    for (int i = 0; i < size; ++i) {
        // x = k log 2 + r, and exp(x) = 2 exp(r) 2^(k-1), which also reaches the largest numbers.
        const double shifted = x[i] * std::numbers::log2e + rounder;
        const double k = shifted - rounder;
        const double r = (x[i] - k * ln2_high) - k * ln2_low;
        const auto power = std::bit_cast<double>((std::bit_cast<Bits>(shifted) + 1022) << 52);
        const double value = 2 * (1 + (r + r * r * polynomial(exp_series, r))) * power;
        const double bounded = x[i] > 709.78 ? infinity : value;
        out[i] = x[i] < -707 ? 0 : bounded;
    }
}

LAGCONT_WIDE void log_of_array(const double* __restrict x, double* __restrict out, int size) {
    constexpr auto root_half = std::bit_cast<Bits>(std::numbers::sqrt2 / 2);
    constexpr auto one = std::bit_cast<Bits>(1.0);
    for (int i = 0; i < size; ++i) {
        // x = 2^k (1 + f) with 1 + f between sqrt(1/2) and sqrt(2), and log(1 + f) = 2 atanh(f / (2 + f)).
        const bool near_underflow = x[i] < 0x1p-1000;
        const Bits bits = std::bit_cast<Bits>(x[i] * (near_underflow ? 0x1p100 : 1.0)) + (one - root_half);
        const double k = std::bit_cast<double>(std::bit_cast<Bits>(rounder) | bits >> 52) -
                         (rounder + (near_underflow ? 1123.0 : 1023.0));
        const double f = std::bit_cast<double>((bits & ((Bits{1} << 52) - 1)) + root_half) - 1;
        const double s = f / (2 + f);
        const double value =
            k * ln2_high + (f - s * (f - s * s * polynomial(log_series, s * s)) + k * ln2_low);
        const double not_positive = x[i] == 0 ? -infinity : not_a_number;
        const double positive = x[i] < infinity ? value : x[i];
        out[i] = x[i] > 0 ? positive : not_positive;
    }
}

} // namespace lagcont
