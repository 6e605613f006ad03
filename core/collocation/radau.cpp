#include "core/collocation/radau.hpp"

#include "common/bisection.hpp"
#include "common/wide.hpp"
#include "core/quadrature/legendre.hpp"

namespace lagcont {

const Radau& Radau::tables() {
    static const Radau tables;
    return tables;
}

Radau::Radau() {
    // On [-1, 1] the nodes are the zeros of P_12 - P_11. Each but the last lies between two of these cosines.
    const auto radau = [](double x) {
        const auto P = legendre_polynomials(x);
        return P[stages] - P[stages - 1];
    };
    for (int k = 1; k < stages; ++k) {
        const double low = -std::cos(pi * (k - 0.75) / stages);
        const double high = -std::cos(pi * (k + 0.25) / stages);
        const auto is_below = [&, low_sign = sign(radau(low))](double x) {
            return sign(radau(x)) == low_sign;
        };
        nodes_[k] = (1 + halve(low, high, 60, is_below).first) / 2;
    }
    nodes_[stages] = 1;
    for (const int first : {0, 1})
        for (int j = first; j <= stages; ++j) {
            barycentric_[first][j] = 1;
            for (int k = first; k <= stages; ++k)
                barycentric_[first][j] /= k == j ? 1 : nodes_[j] - nodes_[k];
        }
    for (int j = 0; j <= stages; ++j)
        for (int k = 0; k <= stages; ++k)
            if (k != j) {
                derivative_[j][k] = barycentric_[0][k] / barycentric_[0][j] / (nodes_[j] - nodes_[k]);
                derivative_[j][j] -= derivative_[j][k];
            }
    // The coefficients follow from the values at the zeros of the next Chebyshev polynomial.
    constexpr int points = stages + 1;
    for (const int first : {0, 1})
        for (int m = 0; m < points; ++m) {
            const double angle = pi * (m + 0.5) / points;
            const StageValues weights = basis((1 + std::cos(angle)) / 2, first == 1);
            for (int j = 0; j <= stages; ++j)
                for (int n = 0; n <= stages - first; ++n)
                    analysis_[first][j][n] +=
                        (n == 0 ? 1.0 : 2.0) / points * std::cos(n * angle) * weights[j];
        }
    for (const int first : {0, 1})
        for (int j = 0; j <= stages; ++j)
            for (int n = 0; n <= stages; ++n)
                transposed_analysis_[first][n][j] = analysis_[first][j][n];
}

LAGCONT_WIDE StageValues Radau::weights_of_values(const StageValues& of_coefficients, bool renewal) const {
    const auto& rows = transposed_analysis_[renewal ? 1 : 0];
    StageValues weights;
    for (int j = 0; j <= stages; ++j) {
        double sum = 0;
#pragma GCC unroll 13
        for (int n = 0; n <= stages; ++n)
            sum += rows[n][j] * of_coefficients[n];
        weights[j] = sum;
    }
    return weights;
}

StageValues Radau::basis(double x, bool renewal) const {
    const int first = renewal ? 1 : 0;
    StageValues weights = barycentric_[first];
    double before = 1;
    double after = 1;
    for (int j = first, k = stages; j <= stages; ++j, --k) {
        weights[j] *= before;
        weights[k] *= after;
        before *= x - nodes_[j];
        after *= x - nodes_[k];
    }
    return weights;
}

StageValues Radau::coefficients(const StageValues& values, bool renewal) const {
    // In differences, so that a constant comes out exactly.
    StageValues result{values[stages]};
    for (int j = renewal ? 1 : 0; j < stages; ++j)
        for (int n = 0; n <= stages; ++n)
            result[n] += analysis_[renewal ? 1 : 0][j][n] * (values[j] - values[stages]);
    return result;
}

} // namespace lagcont
