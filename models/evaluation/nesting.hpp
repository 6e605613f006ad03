// Whether an integral's nodes multiply with those of another.
#pragma once

#include "models/symbolic/graph.hpp"

#include <algorithm>

namespace lagcont {

/// It lies inside another axis, or another inside it.
inline bool is_nested(const std::vector<Axis>& axes, int axis) {
    return axes[axis].parent != none ||
           std::any_of(axes.begin(), axes.end(), [&](const Axis& other) { return other.parent == axis; });
}

} // namespace lagcont
