#include "core/collocation/chebyshev_arrays.hpp"

#include "common/lanes.hpp"
#include "common/wide.hpp"

#include <algorithm>
#include <cstring>

namespace lagcont {
namespace {

/// So many recurrences run side by side, so that each step need not wait for the one before.
constexpr int chains = 3;
constexpr int batch = lanes * chains;
using Batch = std::array<Lanes, chains>;

/// Padded with zeros.
[[gnu::always_inline]] inline void load(Batch& to, const double* from, int available) {
    if (available >= batch) {
        for (Lanes& part : to) {
            std::memcpy(&part, from, sizeof(Lanes));
            from += lanes;
        }
        return;
    }
    std::array<double, batch> padded{};
    std::copy_n(from, available, padded.begin());
    for (int c = 0, i = 0; c < chains; ++c, i += lanes)
        to[c] = Lanes{padded[i], padded[i + 1], padded[i + 2], padded[i + 3]};
}

} // namespace

LAGCONT_WIDE void evaluate_at(const StageValues& coefficients, const Places& places, double* values) {
    if (places.lags.size() == 1) {
        *values = value_of(coefficients, (places.offset + places.slope * places.lags[0] + 1) / 2);
        return;
    }
    for (int first = 0; first < count(places.lags); first += batch) {
        const int available = count(places.lags) - first;
        Batch twice;
        load(twice, &places.lags[first], available);
        Batch upper{};
        Batch lower{};
        for (Lanes& x : twice)
            x = 2 * places.offset + 2 * places.slope * x;
#pragma GCC unroll 12
        for (int n = stages; n > 0; --n)
            for (int c = 0; c < chains; ++c) {
                const Lanes next = coefficients[n] - upper[c] + twice[c] * lower[c];
                upper[c] = lower[c];
                lower[c] = next;
            }
        for (int c = 0; c < chains; ++c)
            lower[c] = coefficients[0] - upper[c] + 0.5 * twice[c] * lower[c];
        std::array<double, batch> spare;
        double* const out = available >= batch ? values + first : spare.data();
        for (int c = 0, i = 0; c < chains; ++c, i += lanes)
            std::memcpy(out + i, &lower[c], sizeof(Lanes));
        if (available < batch)
            std::copy_n(spare.begin(), available, values + first);
    }
}

LAGCONT_WIDE void moments_at(const Places& places, const double* weights, StageValues& moments,
                             StageValues& first_moments) {
    if (places.lags.size() == 1) {
        const double x = places.offset + places.slope * places.lags[0];
        moments[0] = *weights;
        moments[1] = x * *weights;
        for (int n = 2; n <= stages; ++n)
            moments[n] = 2 * x * moments[n - 1] - moments[n - 2];
        for (int n = 0; n <= stages; ++n)
            first_moments[n] = places.lags[0] * moments[n];
        return;
    }
    std::array<Lanes, stages + 1> sums;
    for (int first = 0; first < count(places.lags); first += batch) {
        Batch twice;
        Batch before;
        load(twice, &places.lags[first], count(places.lags) - first);
        load(before, weights + first, count(places.lags) - first);
        Batch now;
        for (int c = 0; c < chains; ++c) {
            twice[c] = 2 * places.offset + 2 * places.slope * twice[c];
            now[c] = 0.5 * twice[c] * before[c];
        }
#pragma GCC unroll 13
        for (int n = 0; n <= stages; ++n) {
            const Lanes sum = before[0] + before[1] + before[2];
            sums[n] = first == 0 ? sum : sums[n] + sum;
            for (int c = 0; c < chains; ++c) {
                const Lanes next = twice[c] * now[c] - before[c];
                before[c] = now[c];
                now[c] = next;
            }
        }
    }
    for (int n = 0; n <= stages; ++n)
        moments[n] = (sums[n][0] + sums[n][2]) + (sums[n][1] + sums[n][3]);
    // The lag is affine in x, and x T_n = (T_{n-1} + T_{n+1}) / 2. The last is not needed for a derivative.
    const double inverse = 1 / places.slope;
    for (int n = 0; n < stages; ++n)
        first_moments[n] =
            ((moments[std::abs(n - 1)] + moments[n + 1]) / 2 - places.offset * moments[n]) * inverse;
    first_moments[stages] = 0;
}

StageValues differentiated(const StageValues& coefficients, double factor) {
    StageValues result{};
    for (int n = stages; n > 0; --n)
        result[n - 1] = (n < stages ? result[n + 1] : 0) + 2 * n * factor * coefficients[n];
    result[0] /= 2;
    return result;
}

} // namespace lagcont
