// The polynomials on one interval, which is mapped to [0, 1].
//
// It has 12 Radau nodes, of which the last is its right end. A renewal variable is the polynomial through
// those, and may jump at the left end. A differential variable goes through the left end too, and so has one
// degree more.
#pragma once

#include "common/numbers.hpp"

#include <array>

namespace lagcont {

inline constexpr int stages = 12;
/// Values at the left end and at the nodes; or the coefficients of Chebyshev polynomials.
using StageValues = std::array<double, stages + 1>;

class Radau {
public:
    static const Radau& tables();

    /// The first is the left end.
    [[nodiscard]] const StageValues& nodes() const { return nodes_; }
    /// The weight of each value in a differential variable's derivative at a node.
    [[nodiscard]] const StageValues& derivative_at(int node) const { return derivative_[node]; }
    /// The weight of each value at x.
    [[nodiscard]] StageValues basis(double x, bool renewal) const;
    [[nodiscard]] StageValues coefficients(const StageValues& values, bool renewal) const;
    /// The weight of each value in a sum that has these weights for the coefficients.
    [[nodiscard]] StageValues weights_of_values(const StageValues& of_coefficients, bool renewal) const;

private:
    Radau();

    StageValues nodes_{};
    std::array<StageValues, 2> barycentric_{};
    std::array<StageValues, stages + 1> derivative_{};
    std::array<std::array<StageValues, stages + 1>, 2> analysis_{}; ///< By value, then by coefficient.
    std::array<std::array<StageValues, stages + 1>, 2> transposed_analysis_{};
};

/// By Clenshaw's recurrence.
inline double value_of(const StageValues& coefficients, double x) {
    const double twice = 4 * x - 2;
    double upper = 0;
    double lower = coefficients[stages];
    for (int n = stages - 1; n > 0; --n)
        upper = std::exchange(lower, coefficients[n] - upper + twice * lower);
    return coefficients[0] - upper + twice / 2 * lower;
}

inline double slope_of(const StageValues& coefficients, double x) {
    const double twice = 4 * x - 2;
    double upper = 0;
    double lower = 0;
    for (int n = stages; n > 0; --n)
        upper = std::exchange(lower, n * coefficients[n] - upper + twice * lower);
    return 2 * lower;
}

} // namespace lagcont
