#include "common/array_math.hpp"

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
/// The same for pi / 2, whose first part may be multiplied exactly up to the largest angle.
constexpr double half_pi_high = 0x1.921fb544p0;
constexpr double half_pi_low = 0x1.0b4611a626331p-34;
constexpr double largest_angle = 1e6;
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

/// -1/n!, 1/(n + 2)!, ...: enough for |r| <= pi / 4.
constexpr std::array<double, 8> alternating_series(int n) {
    std::array<double, 8> c{-1.0 / (n * (n - 1))};
    for (int k = 1; k < 8; ++k)
        c[k] = -c[k - 1] / ((n + 2 * k) * (n + 2 * k - 1));
    return c;
}
constexpr auto cos_series = alternating_series(2);
constexpr auto sin_series = alternating_series(3);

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

LAGCONT_WIDE void cos_and_sin_of_array(const double* __restrict x, double* __restrict cosines,
                                       double* __restrict sines, int size) {
    for (int i = 0; i < size; ++i) {
        // x = k pi / 2 + r. Each quarter turn takes (c, s) to (-s, c).
        const double shifted = x[i] * (2 / pi) + rounder;
        const double k = shifted - rounder;
        const double r = (x[i] - k * half_pi_high) - k * half_pi_low;
        const auto c = std::bit_cast<Bits>(1 + r * r * polynomial(cos_series, r * r));
        const auto s = std::bit_cast<Bits>(r + r * r * r * polynomial(sin_series, r * r));
        const auto quarters = std::bit_cast<Bits>(shifted);
        const Bits exchange = (c ^ s) & -(quarters & 1);
        cosines[i] = std::bit_cast<double>(c ^ exchange ^ ((quarters + 1) & 2) << 62);
        sines[i] = std::bit_cast<double>(s ^ exchange ^ (quarters & 2) << 62);
    }
    for (int i = 0; i < size; ++i)
        if (!(std::abs(x[i]) < largest_angle)) {
            cosines[i] = std::cos(x[i]);
            sines[i] = std::sin(x[i]);
        }
}

} // namespace lagcont
