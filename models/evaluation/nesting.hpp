// Whether an integral's nodes multiply with those of another.
#pragma once

#include "models/symbolic/graph.hpp"

#include <algorithm>

namespace lagcont {

inline bool encloses_another(const std::vector<Axis>& axes, int axis) {
    return std::any_of(axes.begin(), axes.end(), [&](const Axis& other) { return other.parent == axis; });
}

inline bool is_nested(const std::vector<Axis>& axes, int axis) {
    return axes[axis].parent != none || encloses_another(axes, axis);
}

} // namespace lagcont
