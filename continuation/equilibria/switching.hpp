// The branches of equilibria through a branch point.
#pragma once

#include "continuation/equilibria/normal_form.hpp"
#include "continuation/equilibria/slice.hpp"
#include "continuation/tracing/seed.hpp"

namespace lagcont {

/// Seeds for the branches through the point, other than its own curve. `model` gives the
/// seeds everything but their position. Seeds may repeat each other, or lie on known curves.
Offspring switch_branches(Workspace& workspace, const Slice& slice, const Event& point, const Seed& model);

/// The null space of the Jacobian at a branch point. Where a line of equilibria passes, it may be larger than
/// the number of roots that cross there. Leaves the workspace at the point. Empty if it cannot be found.
std::optional<Bordered> branch_point_null_space(Workspace& workspace, const Event& point);

inline constexpr const char* transcritical = "transcritical";

/// "transcritical", "pitchfork" or "multiple"; or nothing, if the second derivatives cannot be computed. The
/// workspace must be at the point.
std::string branch_point_type(Workspace& workspace, const Slice& slice, const Event& point,
                              const Bordered& null_space);

} // namespace lagcont
