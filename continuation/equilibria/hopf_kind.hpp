// Hopf curves: G = 0 with Delta(i omega) singular. The last unknown is the frequency omega.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

std::unique_ptr<Kind> hopf_kind(WorkspaceHandle workspace, int multiplicity, double rate = 0);

/// Steps in the frequency are measured against `typical_omega`, which is omega itself if it is left out.
Seed hopf_seed(const Origin& origin, double omega, std::optional<double> typical_omega = {});

/// Where the frequency is among a Hopf curve's unknowns.
inline int omega_index(const Problem& problem) {
    return problem.coordinates();
}

/// Whether the pair that was seen to reach the axis at a point is there. At the end of a curve its frequency
/// may have gone to 0 as well.
bool has_crossing_pair(Workspace& workspace, const Event& point);

/// The first Lyapunov coefficient of the pair of frequency omega at a special point, if it is defined.
std::optional<double> lyapunov_at(Workspace& workspace, const Event& point, double omega, int multiplicity);

} // namespace lagcont
