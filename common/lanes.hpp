// A few numbers side by side, for recurrences in which each step would wait for the one before.
#pragma once

#include <array>

namespace lagcont {

inline constexpr int lanes = 4;
using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;

/// Separate sums, so that each addition need not wait for the one before.
[[gnu::always_inline]] inline double dot(const double* a, const double* b, int size) {
    std::array<double, lanes> sums{};
    int j = 0;
    for (; j + lanes <= size; j += lanes)
        for (int k = 0; k < lanes; ++k)
            sums[k] += a[j + k] * b[j + k];
    for (; j < size; ++j)
        sums[0] += a[j] * b[j];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

} // namespace lagcont
