// Finds what keeps a system's equilibria from being isolated, so that it can be taken out.
//
// Conserved totals are left null vectors, and shifts of phases right ones, of the Jacobian at every constant
// history. They are found from a few generic ones, and then checked on others that are far away or not
// constant.
#pragma once

#include "core/problem.hpp"
#include "models/rewriting/rotation.hpp"
#include "models/rewriting/totals.hpp"

namespace lagcont {

/// Either totals, or one set of phases.
struct Reduction {
    std::vector<Total> totals;
    Phases phases;
    std::string rate_name;
    std::vector<std::string> notes; ///< For the user.

    [[nodiscard]] int zero_roots() const { return phases.empty() ? count(totals) : 1; }
    void apply(System& system) const;
};

/// `problem` has the compiled system, and `evaluator` evaluates it. The totals take their values from its
/// first guess.
std::optional<Reduction> find_reduction(System& system, const Problem& problem, Evaluator& evaluator);

} // namespace lagcont
