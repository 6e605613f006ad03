#include "core/quadrature/laguerre.hpp"

#include "core/linear_algebra/eigenvalues.hpp"

namespace lagcont {

void scaled_laguerre(double x, double log_factor, Reals& values) {
    constexpr double large = 1e100;
    double factor = std::exp(log_factor);
    double previous = 0;
    double current = 1;
    for (int k = 0; k < count(values); ++k) {
        values[k] = factor * current;
        const double next = ((2 * k + 1 - x) * current - k * previous) / (k + 1);
        previous = current;
        current = next;
        if (std::abs(current) > large) {
            current /= large;
            previous /= large;
            log_factor += std::log(large);
            factor = std::exp(log_factor);
        }
    }
}

Reals laguerre_nodes(int N, NodeFamily family) {
    // Golub-Welsch for the generalized polynomial of order alpha: the extrema are its zeros for alpha = 1.
    const int alpha = family == NodeFamily::extrema ? 1 : 0;
    Reals diagonal(N);
    Reals beside(N - 1);
    for (int k = 0; k < N; ++k) {
        diagonal[k] = 2 * k + 1 + alpha;
        if (k > 0)
            beside[k - 1] = std::sqrt(static_cast<double>(k) * (k + alpha));
    }
    Reals nodes = tridiagonal_eigenvalues(diagonal, beside);

    // One Newton step restores the relative accuracy of the small nodes.
    const int n = N + alpha;
    Reals L(n + 1);
    for (double& x : nodes) {
        scaled_laguerre(x, -x / 2, L);
        const double slope = n * (L[n] - L[n - 1]) / x;
        x -= alpha == 0 ? L[n] / slope : slope * x / ((x - 1) * slope - n * L[n]);
    }
    return nodes;
}

Quadrature laguerre_quadrature(int N, NodeFamily family) {
    Quadrature rule{laguerre_nodes(N, family), {}};
    if (family == NodeFamily::extrema)
        rule.nodes.insert(rule.nodes.begin(), 0.0);
    // Both rules have the Christoffel numbers as weights.
    Reals L(rule.nodes.size());
    for (const double x : rule.nodes) {
        scaled_laguerre(x, -x / 2, L);
        double sum = 0;
        for (const double value : L)
            sum += value * value;
        rule.weights.push_back(1 / sum);
    }
    return rule;
}

} // namespace lagcont
