// The shape phi(theta; lambda) of an eigenfunction's history.
//
// For the delay equation it is exp(lambda theta). For the pseudospectral ODE on one Laguerre grid it is the
// collocation polynomial, which the appendix of Scarabel and Vermiglio gives in closed form. With
// x = -2 rho theta and C = lambda / (lambda + 2 rho):
//
//     zeros:    (1 - C) sum_{k<N} C^k L_k(x) + C^N L_N(x)
//     extrema:  sum_{k<=N} C^k L_k(x) / sum_{k<=N} C^k
//
// A renewal variable's state is integrated, so its profile is p'/lambda. That is the same formula with L_N
// replaced by 0 on zeros, and by -(L_0 + ... + L_{N-1}) on extrema.
#pragma once

#include "core/quadrature/laguerre.hpp"

namespace lagcont {

/// A function of lambda and its derivative, with a bound on the error of the value.
struct Transform {
    Complex value;
    Complex slope;
    double noise = 0;
};

struct Profile {
    int N = 0; ///< 0 selects the exponential.
    NodeFamily family = NodeFamily::extrema;
    double rho = 0;

    [[nodiscard]] bool exact() const { return N == 0; }

    /// weight times the `order`-th theta-derivative of L_0 to L_N at theta = -lag, as the formulas above use
    /// them. The profile is linear in these, so sums of them over a kernel give its transform.
    void basis(double lag, double weight, int order, bool renewal, Reals& values) const;
    [[nodiscard]] Transform combine(const Reals& basis, Complex lambda) const;
    /// Bounds combine() over the right half-plane outside the disc of radius omega.
    [[nodiscard]] double bound(const Reals& basis, bool renewal, double omega) const;
    /// The `order`-th theta-derivative of phi at theta = -lag.
    [[nodiscard]] Complex at(double lag, Complex lambda, int order, bool renewal) const;
};

} // namespace lagcont
