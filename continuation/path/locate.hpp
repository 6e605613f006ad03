// Locates the zero of a function along a step.
#pragma once

#include "common/numbers.hpp"

#include <functional>
#include <optional>

namespace lagcont {

struct Sample {
    double test = 0;
    double test_noise = 0;
    double position_noise = 0; ///< Scaled.
    Reals values;              ///< Quantities wanted at the zero. They begin with the unknowns.
};

/// Empty where the curve or the function cannot be computed.
using Sampler = std::function<std::optional<Sample>(double sigma)>;

struct Bracket {
    double from;
    double from_test;
    double to;
    double to_test;
};

struct Zero {
    double sigma = 0;
    Reals values;
    double along = 0;  ///< The estimated error in sigma.
    double across = 0; ///< The estimated scaled error of the curve itself.
    /// Samples on either side, where the function is clear of zero. Only interpolate_zero() sets them.
    double clearance = 0;
    bool noisy = false; ///< Its error is rounding, which a wider stencil would lessen.
    Reals before;
    Reals after;

    [[nodiscard]] double error() const { return along + across; }
};

/// The secant method, kept inside the bracket. Empty if it fails, or meets a pole or a jump instead of a
/// zero.
std::optional<Zero> solve_for_zero(const Sampler& sample, Bracket bracket, double tolerance);

/// For a point at which the curve's equations are singular. Newton's method loses all accuracy there, but the
/// curve and the function are smooth through it, so both are interpolated from a safe distance on either
/// side. This needs no defining system, and works for every multiplicity. `scale` has an entry for each
/// unknown.
std::optional<Zero> interpolate_zero(const Sampler& sample, Bracket bracket, const Reals& scale,
                                     double tolerance);

} // namespace lagcont
