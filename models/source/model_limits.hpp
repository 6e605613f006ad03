// The stated limits on a model, each far above real use. docs/model.md lists them.
#pragma once

#include <cstddef>

namespace lagcont::limits {

inline constexpr std::size_t file_bytes = std::size_t{16} << 20;
inline constexpr int json_depth = 16;
inline constexpr int json_values = 1'000'000;
inline constexpr int equations = 50'000;
inline constexpr int indices = 4; ///< Of one family.
inline constexpr int derivative_order = 12;
inline constexpr int bracket_depth = 200;
inline constexpr int tokens = 2'000'000;       ///< In one formula.
inline constexpr int expression_depth = 1'000; ///< After definitions are expanded.
inline constexpr int expansion_steps = 4'000'000;
inline constexpr int graph_nodes = 6'000'000; ///< With derivatives.
inline constexpr int integral_depth = 6;
inline constexpr int integral_pieces = 100'000;
inline constexpr int breakpoints = 100; ///< In one integral.
inline constexpr int N = 1'000;
inline constexpr int doublings = 8;

} // namespace lagcont::limits
