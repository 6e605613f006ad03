// Truncated Taylor arithmetic in two variables a and b, on the monomials 1, a, b, a^2, ab and a^2 b.
//
// These are the terms that the normal forms need. Evaluating F on ybar + a u + b v gives DF u in the
// coefficient of a, D2F(u, v) in that of ab, and D3F(u, u, v)/2 in that of a^2 b.
#pragma once

#include "common/numbers.hpp"

#include <array>

namespace lagcont {

struct Jet {
    enum Monomial { a, b, aa, ab, aab };
    static constexpr int monomials = 5;

    double value = 0;
    std::array<Complex, monomials> part{};

    [[nodiscard]] bool is_constant() const { return part == std::array<Complex, monomials>{}; }
};

inline Complex product(double factor, Complex z) {
    return {product(factor, z.real()), product(factor, z.imag())};
}

inline Jet operator+(Jet x, const Jet& y) {
    x.value += y.value;
    for (int m = 0; m < Jet::monomials; ++m)
        x.part[m] += y.part[m];
    return x;
}

inline Jet operator*(double factor, Jet x) {
    x.value = product(factor, x.value);
    for (Complex& part : x.part)
        part = product(factor, part);
    return x;
}

inline Jet operator-(const Jet& x) {
    return -1.0 * x;
}

inline Jet operator-(const Jet& x, const Jet& y) {
    return x + -y;
}

inline Jet product(const Jet& x, const Jet& y) {
    Jet z{product(x.value, y.value)};
    for (int m = 0; m < Jet::monomials; ++m)
        z.part[m] = product(x.value, y.part[m]) + product(y.value, x.part[m]);
    const auto& u = x.part;
    const auto& v = y.part;
    if (x.is_constant() || y.is_constant())
        return z;
    z.part[Jet::aa] += u[Jet::a] * v[Jet::a];
    z.part[Jet::ab] += u[Jet::a] * v[Jet::b] + u[Jet::b] * v[Jet::a];
    z.part[Jet::aab] +=
        u[Jet::a] * v[Jet::ab] + u[Jet::ab] * v[Jet::a] + u[Jet::b] * v[Jet::aa] + u[Jet::aa] * v[Jet::b];
    return z;
}

/// f(x), given f and its first three derivatives at the value of x.
inline Jet compose(const std::array<double, 4>& f, const Jet& x) {
    const auto& u = x.part;
    Jet z{f[0]};
    for (int m = 0; m < Jet::monomials; ++m)
        z.part[m] = product(f[1], u[m]);
    z.part[Jet::aa] += product(f[2] / 2, u[Jet::a] * u[Jet::a]);
    z.part[Jet::ab] += product(f[2], u[Jet::a] * u[Jet::b]);
    z.part[Jet::aab] += product(f[2], u[Jet::a] * u[Jet::ab] + u[Jet::b] * u[Jet::aa]) +
                        product(f[3] / 2, u[Jet::a] * u[Jet::a] * u[Jet::b]);
    return z;
}

} // namespace lagcont
