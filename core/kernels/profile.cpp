#include "core/kernels/profile.hpp"

#include <numeric>
#include <utility>

namespace lagcont {

void Profile::basis(double lag, double weight, int order, bool renewal, Reals& values) const {
    values.resize(N + 1);
    scaled_laguerre(2 * rho * lag, std::log(std::abs(weight)), values);
    if (weight < 0)
        for (double& value : values)
            value = -value;
    // L_k' = -(L_0 + ... + L_{k-1}), and dx/dtheta = -2 rho.
    for (int derivative = 0; derivative < order; ++derivative) {
        double sum = 0;
        for (double& value : values)
            sum += std::exchange(value, 2 * rho * sum);
    }
    if (renewal)
        values[N] = family == NodeFamily::zeros ? 0 : -std::accumulate(values.begin(), values.end() - 1, 0.0);
}

Transform Profile::combine(const Reals& basis, Complex lambda) const {
    const Complex inverse = 1.0 / (lambda + 2 * rho);
    const Complex C = lambda * inverse;
    const Complex dC = 2 * rho * inverse * inverse;
    const double size = modulus(C);
    const bool zeros = family == NodeFamily::zeros;
    Complex top;
    Complex top_slope;
    Complex bottom;
    Complex bottom_slope;
    double noise = 0;
    for (int k = N; k >= 0; --k) {
        top_slope = top_slope * C + top;
        top = top * C + (zeros && k > 0 ? basis[k] - basis[k - 1] : basis[k]);
        bottom_slope = bottom_slope * C + bottom;
        bottom = bottom * C + 1.0;
        noise = noise * size + 8 * epsilon * (std::abs(basis[k]) + std::abs(basis[0]));
    }
    if (zeros)
        return {top, top_slope * dC, noise};
    const Complex value = top / bottom;
    return {value, (top_slope - value * bottom_slope) / bottom * dC, noise / modulus(bottom)};
}

double Profile::bound(const Reals& basis, bool renewal, double omega) const {
    double sum = 0;
    for (int k = 0; k < N; ++k)
        sum += std::abs(basis[k]);
    // |1 - C| is at most `gap` there, and |sum C^k| is at least 1.
    const double gap = 2 * rho / std::hypot(omega, 2 * rho);
    if (family == NodeFamily::zeros)
        return gap * sum + std::abs(basis[N]);
    if (!renewal)
        return sum + std::abs(basis[N]);
    // Term k is (C^k - C^N) / sum C^j times basis[k], and the denominator tends to N + 1 as C tends to 1.
    const double spread = N * gap;
    return sum * (spread < 1 ? 2 * gap : 2.0);
}

Complex Profile::at(double lag, Complex lambda, int order, bool renewal) const {
    if (exact()) {
        Complex value = std::exp(-lambda * lag);
        for (int derivative = 0; derivative < order; ++derivative)
            value *= lambda;
        return value;
    }
    Reals values;
    basis(lag, 1, order, renewal, values);
    return combine(values, lambda).value;
}

} // namespace lagcont
