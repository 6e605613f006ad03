// A model's equations as graph nodes with no written integral left, checked for their class.
#pragma once

#include "models/symbolic/system.hpp"

namespace lagcont {

/// A single Laguerre grid of fixed N.
struct FixedGrid {
    int N = 0;
    NodeFamily family = NodeFamily::extrema;
    bool nodes_quadrature = false;
    Formula rho;
    std::optional<Formula> weight;
};

struct LoweredModel {
    std::shared_ptr<const ModelFile> file; ///< Keeps the formulas that the spots refer to.
    Graph graph;
    std::vector<Variable> variables;
    int visible = 0;
    int parameters = 0;
    std::vector<Id> right_sides;
    std::vector<const Formula*> formulas;
    std::vector<Spot> origins; ///< For each axis, an integral that uses it.
    Profile profile;           ///< Without its rho, which is a formula.
    Id rho = none;
    Id weight = none;

    /// The equation of a variable, or the first one for an inner integral.
    [[nodiscard]] const Place& place_of(int variable) const {
        return formulas[variable < count(formulas) ? variable : 0]->place;
    }
};

/// Throws InputError.
LoweredModel lower_model(System system, std::shared_ptr<const ModelFile> file,
                         const std::optional<FixedGrid>& grid);

/// The renewal variables in an order in which each uses only earlier ones undelayed. Empty if there is none.
std::optional<std::vector<int>> algebraic_order(const LoweredModel& model);

} // namespace lagcont
