// With N fixed, the error of a result is its distance from the same result for the delay equation, which is
// cheap enough to compute as well.
#pragma once

#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// Sets each point's error, and warns if N is too small. `truth` is empty if it could not be computed.
/// True if the result meets the tolerance.
bool measure_against(Diagram& diagram, const std::optional<Diagram>& truth, const Problem& problem);
bool measure_against(Roots& roots, const std::optional<Roots>& truth, const Problem& problem);

} // namespace lagcont
