// The branches of equilibria through a branch point.
#pragma once

#include "continuation/equilibria/normal_form.hpp"
#include "continuation/tracing/seed.hpp"

namespace lagcont {

/// Adds seeds for the branches through the point, other than its own curve. `model` gives the
/// seeds everything but their position. Seeds may repeat each other, or lie on known curves.
void switch_branches(Workspace& workspace, const Event& point, const Seed& model, Offspring& offspring);

inline constexpr const char* transcritical = "transcritical";

/// "transcritical", "pitchfork" or "multiple". The workspace must be at the point.
std::string branch_point_type(Workspace& workspace, const Event& point, const Bordered& null_space);

} // namespace lagcont
