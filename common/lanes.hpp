// A few numbers side by side, for recurrences in which each step would wait for the one before.
#pragma once

namespace lagcont {

inline constexpr int lanes = 4;
using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;

} // namespace lagcont
