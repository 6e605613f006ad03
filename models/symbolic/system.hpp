// A model as the engine wants it: one row y' = F or y = F for each variable. Its integrals are still as
// written.
#pragma once

#include "models/symbolic/expansion.hpp"

namespace lagcont {

struct System {
    Graph graph;
    std::vector<Variable> variables;
    int visible = 0;
    std::vector<Id> right_sides;
    std::vector<const Formula*> formulas; ///< For each row, the equation that it comes from.
    Reals parameters;                     ///< The values of those that are symbols.
    Id clock = none;                      ///< The symbol for the time itself, if the equations may use it.
    Id rho = none;                        ///< Of a fixed grid, as is the weight.
    Id weight = none;
    Annotations annotations;

    [[nodiscard]] int size() const { return count(variables); }
};

} // namespace lagcont
