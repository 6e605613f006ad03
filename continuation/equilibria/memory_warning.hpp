#pragma once

#include "continuation/equilibria/workspace.hpp"

namespace lagcont {

/// A warning if, at x, the equation's memory is outside the theory that links roots to stability.
inline std::optional<std::string> memory_warning(Workspace& workspace, const Reals& x) {
    if (workspace.evaluator().adapt(x) == Evaluator::Fit::failed || workspace.evaluator().memory().decay > 0)
        return std::nullopt;
    return "a kernel has a tail heavier than any exponential; the values are right for it, but the stability "
           "theory assumes exponential decay";
}

} // namespace lagcont
