// Chebyshev polynomials at many places at once: the inner loops of every integral along a periodic orbit.
#pragma once

#include "core/collocation/radau.hpp"

#include <span>

namespace lagcont {

/// The places offset + slope * lag, which lie in [-1, 1].
struct Places {
    std::span<const double> lags;
    double offset;
    double slope;
};

/// The polynomial with these coefficients, at each place.
void evaluate_at(const StageValues& coefficients, const Places& places, double* values);

/// For each Chebyshev polynomial, the sum over the places of its value times the weight. `first_moments` is
/// the same with each weight multiplied by its lag, as far as a derivative needs it.
void moments_at(const Places& places, const double* weights, StageValues& moments,
                StageValues& first_moments);

/// The coefficients of the derivative along [-1, 1], times a factor.
StageValues differentiated(const StageValues& coefficients, double factor);

} // namespace lagcont
