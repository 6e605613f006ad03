// Scalars and the few helpers that every folder uses.
#pragma once

#include <cmath>
#include <complex>
#include <iterator>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

namespace lagcont {

using Complex = std::complex<double>;
using Reals = std::vector<double>;
using Complexes = std::vector<Complex>;

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
/// Beyond any real quantity, but still safe to square or to multiply by one.
inline constexpr double tiny = 1e-100;
inline constexpr double huge = 1e100;
inline constexpr double pi = std::numbers::pi;

/// The size of a container as the int that indexes it.
template <class Container>
int count(const Container& container) {
    return static_cast<int>(std::size(container));
}

inline double square(double x) {
    return x * x;
}

/// |z|^2.
inline double square(Complex z) {
    return z.real() * z.real() + z.imag() * z.imag();
}

/// |z|, several times faster than std::abs, which guards against squares that overflow.
inline double modulus(Complex z) {
    return std::sqrt(square(z));
}

/// |Re z| + |Im z|: within a factor sqrt(2) of |z|.
inline double rough_modulus(Complex z) {
    return std::abs(z.real()) + std::abs(z.imag());
}

inline bool is_finite(Complex z) {
    return std::isfinite(z.real()) && std::isfinite(z.imag());
}

inline std::optional<double> if_finite(double x) {
    return std::isfinite(x) ? std::optional(x) : std::nullopt;
}

inline int sign(double x) {
    return static_cast<int>(x > 0) - static_cast<int>(x < 0);
}

/// A product in which an exact zero wins over infinity and NaN, so that a kernel that is switched off, or
/// has underflowed, stays zero whatever multiplies it.
inline double product(double a, double b) {
    const double plain = a * b;
    return std::isnan(plain) && (a == 0 || b == 0) ? 0.0 : plain;
}

/// Element `index` of an equidistributed sequence in (0, 1), a different one for each `dimension`. It stands
/// in for random numbers wherever a generic vector is needed, and keeps runs reproducible.
inline double scattered(int index, int dimension) {
    const double turns = (index + 1) * std::sqrt(2.0 + 4.0 * dimension) + 0.3183 * square(dimension + 1.0);
    return turns - std::floor(turns);
}

/// Entry `index` of a generic vector. The entries have both signs, and their mean is not 0.
inline double generic_component(int index) {
    return scattered(index, 0) - 0.3;
}

/// A number, and the size below which it cannot be told from 0.
struct Measured {
    double value = not_a_number;
    double noise = 0;

    /// 0 also for NaN.
    [[nodiscard]] int side() const { return std::abs(value) > noise ? sign(value) : 0; }
    /// As it is reported: 0 within its noise, and empty if it is undefined.
    [[nodiscard]] std::optional<double> reported() const {
        return std::isfinite(value) ? std::optional(side() == 0 ? 0 : value) : std::nullopt;
    }
};

} // namespace lagcont
