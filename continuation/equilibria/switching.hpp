// The branches of equilibria through a branch point.
#pragma once

#include "continuation/equilibria/normal_form.hpp"
#include "continuation/equilibria/slice.hpp"
#include "continuation/tracing/seed.hpp"

namespace lagcont {

/// Seeds for the branches through the point, other than its own curve. `model` gives the
/// seeds everything but their position. Seeds may repeat each other, or lie on known curves.
Offspring switch_branches(Workspace& workspace, const Slice& slice, const Event& point, const Seed& model);

inline constexpr const char* transcritical = "transcritical";

/// "transcritical", "pitchfork" or "multiple". The workspace must be at the point.
std::string branch_point_type(Workspace& workspace, const Slice& slice, const Event& point,
                              const Bordered& null_space);

} // namespace lagcont
