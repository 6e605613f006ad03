#include "models/symbolic/elementary.hpp"

#include "common/numbers.hpp"

namespace lagcont {
namespace {

using Series = std::array<double, 4>;

/// From here on Stirling's series, to the terms below, is exact to rounding.
constexpr double stirling_from = 15;

/// log Gamma(x) - (x - 1/2) log x + x - log(2 pi) / 2, for large x.
Series stirling_remainder(double x) {
    constexpr std::array coefficients{1.0 / 12,    -1.0 / 360, 1.0 / 1260,
                                      -1.0 / 1680, 1.0 / 1188, -691.0 / 360360};
    const double r = 1 / x;
    Series sum{};
    double power = r;
    for (int k = 0; k < count(coefficients); ++k, power *= r * r) {
        double term = coefficients[k] * power;
        for (int order = 0; order < 4; ++order) {
            sum[order] += term;
            term *= -(2 * k + 1 + order) * r;
        }
    }
    return sum;
}

Series log_gamma(double x) {
    int gamma_sign = 0;
    Series f{lgamma_r(x, &gamma_sign)}; // std::lgamma writes to a global.
    if (!(x > -1000))
        return {f[0], not_a_number, not_a_number, not_a_number};
    while (x < stirling_from) {
        f[1] -= 1 / x;
        f[2] += 1 / (x * x);
        f[3] -= 2 / (x * x * x);
        x += 1;
    }
    const Series rest = stirling_remainder(x);
    return {f[0], f[1] + std::log(x) - 0.5 / x + rest[1], f[2] + (1 + 0.5 / x) / x + rest[2],
            f[3] - (1 + 1 / x) / (x * x) + rest[3]};
}

/// x log x - x - log Gamma(x), without the cancellation that would cost a narrow gamma density its digits.
Series gamma_scale(double x) {
    if (x < stirling_from) {
        const Series g = log_gamma(x);
        return {x * std::log(x) - x - g[0], std::log(x) - g[1], 1 / x - g[2], -1 / (x * x) - g[3]};
    }
    const Series rest = stirling_remainder(x);
    return {std::log(x / (2 * pi)) / 2 - rest[0], 0.5 / x - rest[1], -0.5 / (x * x) - rest[2],
            1 / (x * x * x) - rest[3]};
}

Series gamma_function(double x) {
    const Series g = log_gamma(x);
    const double value = std::tgamma(x);
    return {value, value * g[1], value * (g[1] * g[1] + g[2]),
            value * (g[1] * (g[1] * g[1] + 3 * g[2]) + g[3])};
}

Series with_exp(double value, double e) {
    return {value, e, e, e};
}

Series with_log(double value, double r) {
    return {value, r, -r * r, 2 * r * r * r};
}

/// For f'' = sign * f.
Series harmonic(double value, double slope, double sign) {
    return {value, slope, sign * value, sign * slope};
}

/// For f' = 1 + sign * f^2.
Series tangent(double value, double slope, double sign) {
    return {value, slope, 2 * sign * value * slope, 2 * slope * (sign + 3 * value * value)};
}

/// For f' = factor * (one + sign * x^2)^exponent.
Series arc(double value, double x, double factor, double one, double sign, double exponent) {
    const double u = one + sign * x * x;
    const double slope = factor * std::pow(u, exponent);
    const double rate = 2 * sign * exponent / u;
    return {value, slope, slope * rate * x, slope * rate * (1 + 2 * sign * (exponent - 1) * x * x / u)};
}

Series error_function(double value, double x, double sign) {
    const double slope = sign * 2 * std::numbers::inv_sqrtpi * std::exp(-x * x);
    return {value, slope, -2 * x * slope, (4 * x * x - 2) * slope};
}

/// By its series, whose terms have one sign.
double bessel_i(int order, double x) {
    constexpr double overflow = 720;
    if (!(std::abs(x) < overflow))
        return std::pow(x, order % 2) * infinity;
    double term = std::pow(x / 2, order) / std::tgamma(order + 1);
    double sum = term;
    for (int k = 1; std::abs(term) > epsilon / 4 * std::abs(sum); ++k) {
        term *= x * x / (4.0 * k * (k + order));
        sum += term;
    }
    return sum;
}

/// The derivative of each is half the difference, or for I the sum, of its neighbours in order.
template <bool modified, int order>
Series bessel(double x) {
    std::array<double, 7> row{};
    for (int k = 0; k < count(row); ++k)
        row[k] = modified ? bessel_i(std::abs(order + k - 3), x) : jn(order + k - 3, x);
    Series f{};
    for (int derivative = 0; derivative < 4; ++derivative) {
        f[derivative] = row[3 - derivative];
        for (int k = 0; k + 2 < count(row); ++k)
            row[k] = (row[k] + (modified ? 1 : -1) * row[k + 2]) / 2;
    }
    return f;
}

// clang-format off
constexpr std::array table{
    Elementary{"exp", [](double x) { const double e = std::exp(x); return with_exp(e, e); }, {"exp(#)", "exp(#)"}},
    Elementary{"log", [](double x) { return with_log(std::log(x), 1 / x); }, {"log(#)", "1/#"}},
    Elementary{"heaviside", [](double x) { return Series{x >= 0 ? 1.0 : 0.0}; }, {"(1.0*(# >= 0))", "0"}},
    Elementary{"abs", [](double x) { return Series{std::abs(x), x >= 0 ? 1.0 : -1.0}; }, {"fabs(#)", "(2.0*(# >= 0) - 1)"}},
    Elementary{"", gamma_scale, {"(#*log(#) - # - lgamma(#))", "(log(#) - digamma(#))"}},
    Elementary{"expm1", [](double x) { return with_exp(std::expm1(x), std::exp(x)); }, {"expm1(#)", "exp(#)"}},
    Elementary{"log1p", [](double x) { return with_log(std::log1p(x), 1 / (1 + x)); }, {"log1p(#)", "1/(1 + #)"}},
    Elementary{"sin", [](double x) { return harmonic(std::sin(x), std::cos(x), -1); }, {"sin(#)", "cos(#)"}},
    Elementary{"cos", [](double x) { return harmonic(std::cos(x), -std::sin(x), -1); }, {"cos(#)", "-sin(#)"}},
    Elementary{"sinh", [](double x) { return harmonic(std::sinh(x), std::cosh(x), 1); }, {"sinh(#)", "cosh(#)"}},
    Elementary{"cosh", [](double x) { return harmonic(std::cosh(x), std::sinh(x), 1); }, {"cosh(#)", "sinh(#)"}},
    Elementary{"tan", [](double x) { const double t = std::tan(x); return tangent(t, 1 + t * t, 1); }, {"tan(#)", "1/(cos(#)*cos(#))"}},
    Elementary{"tanh", [](double x) { return tangent(std::tanh(x), 1 / square(std::cosh(x)), -1); }, {"tanh(#)", "1/(cosh(#)*cosh(#))"}},
    Elementary{"asin", [](double x) { return arc(std::asin(x), x, 1, 1, -1, -0.5); }, {"asin(#)", "1/sqrt(1 - #*#)"}},
    Elementary{"acos", [](double x) { return arc(std::acos(x), x, -1, 1, -1, -0.5); }, {"acos(#)", "-1/sqrt(1 - #*#)"}},
    Elementary{"atan", [](double x) { return arc(std::atan(x), x, 1, 1, 1, -1); }, {"atan(#)", "1/(1 + #*#)"}},
    Elementary{"asinh", [](double x) { return arc(std::asinh(x), x, 1, 1, 1, -0.5); }, {"asinh(#)", "1/sqrt(1 + #*#)"}},
    Elementary{"acosh", [](double x) { return arc(std::acosh(x), x, 1, -1, 1, -0.5); }, {"acosh(#)", "1/sqrt(#*# - 1)"}},
    Elementary{"atanh", [](double x) { return arc(std::atanh(x), x, 1, 1, -1, -1); }, {"atanh(#)", "1/(1 - #*#)"}},
    Elementary{"erf", [](double x) { return error_function(std::erf(x), x, 1); }, {"erf(#)", "1.1283791670955126*exp(-#*#)"}},
    Elementary{"erfc", [](double x) { return error_function(std::erfc(x), x, -1); }, {"erfc(#)", "-1.1283791670955126*exp(-#*#)"}},
    Elementary{"lgamma", log_gamma, {"lgamma(#)", "digamma(#)"}},
    Elementary{"gamma", gamma_function, {"tgamma(#)", "tgamma(#)*digamma(#)"}},
    Elementary{"floor", [](double x) { return Series{std::floor(x)}; }, {"floor(#)", "0"}},
    Elementary{"", bessel<false, 0>, {"besselj(0, #)", "(besselj(-1, #) - besselj(1, #))/2"}},
    Elementary{"", bessel<false, 1>, {"besselj(1, #)", "(besselj(0, #) - besselj(2, #))/2"}},
    Elementary{"", bessel<false, 2>, {"besselj(2, #)", "(besselj(1, #) - besselj(3, #))/2"}},
    Elementary{"", bessel<false, 3>, {"besselj(3, #)", "(besselj(2, #) - besselj(4, #))/2"}},
    Elementary{"", bessel<false, 4>, {"besselj(4, #)", "(besselj(3, #) - besselj(5, #))/2"}},
    Elementary{"", bessel<false, 5>, {"besselj(5, #)", "(besselj(4, #) - besselj(6, #))/2"}},
    Elementary{"", bessel<false, 6>, {"besselj(6, #)", "(besselj(5, #) - besselj(7, #))/2"}},
    Elementary{"", bessel<false, 7>, {"besselj(7, #)", "(besselj(6, #) - besselj(8, #))/2"}},
    Elementary{"", bessel<false, 8>, {"besselj(8, #)", "(besselj(7, #) - besselj(9, #))/2"}},
    Elementary{"", bessel<true, 0>, {"besseli(0, #)", "(besseli(-1, #) + besseli(1, #))/2"}},
    Elementary{"", bessel<true, 1>, {"besseli(1, #)", "(besseli(0, #) + besseli(2, #))/2"}},
    Elementary{"", bessel<true, 2>, {"besseli(2, #)", "(besseli(1, #) + besseli(3, #))/2"}},
    Elementary{"", bessel<true, 3>, {"besseli(3, #)", "(besseli(2, #) + besseli(4, #))/2"}},
    Elementary{"", bessel<true, 4>, {"besseli(4, #)", "(besseli(3, #) + besseli(5, #))/2"}},
    Elementary{"", bessel<true, 5>, {"besseli(5, #)", "(besseli(4, #) + besseli(6, #))/2"}},
    Elementary{"", bessel<true, 6>, {"besseli(6, #)", "(besseli(5, #) + besseli(7, #))/2"}},
    Elementary{"", bessel<true, 7>, {"besseli(7, #)", "(besseli(6, #) + besseli(8, #))/2"}},
    Elementary{"", bessel<true, 8>, {"besseli(8, #)", "(besseli(7, #) + besseli(9, #))/2"}},
};
// clang-format on

} // namespace

std::span<const Elementary> elementary_functions() {
    return table;
}

int bessel_function(bool modified, int order) {
    return count(table) - (modified ? 1 : 2) * (highest_bessel_order + 1) + order;
}

int find_elementary(std::string_view name) {
    for (int row = 0; row < count(table); ++row)
        if (table[row].name == name)
            return row;
    return -1;
}

} // namespace lagcont
