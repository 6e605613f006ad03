// Branches that meet at no angle.
//
// With a power below 1, as in x' = x (p - sqrt(x)), a branch runs into the face x = 0 tangentially, and is
// lost in rounding before it shows the branch point. That is found from the branch within the face.
#pragma once

#include "continuation/equilibria/start.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// An equilibrium on the face that the branch touches with no branch point, if it touches one.
std::optional<Start> touched_face(Workspace& workspace, const TracedCurve& branch);

} // namespace lagcont
