// Values of a system's expressions on trial histories, by which the rewritings judge what they cannot prove.
#pragma once

#include "models/symbolic/system.hpp"

namespace lagcont {

struct TrialHistory {
    Reals present;
    Reals parameters;
    /// The past of each variable differs from its present by up to this much. Empty for a constant history.
    Reals swing;
};

/// NaN where an expression is not defined.
Reals values_on(const System& system, const std::vector<Id>& expressions, const TrialHistory& history);

} // namespace lagcont
