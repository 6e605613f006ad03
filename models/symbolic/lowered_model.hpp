// A model's equations as graph nodes with no written integral left, checked for their class.
#pragma once

#include "models/symbolic/expansion.hpp"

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
    std::vector<Spot> origins; ///< For each axis, an integral that uses it.
    Profile profile;           ///< Without its rho, which is a formula.
    Id rho = none;
    Id weight = none;
    std::vector<std::string> warnings;

    /// The equation of a variable, or the first one for a hidden variable.
    [[nodiscard]] const Place& place_of(int variable) const {
        return file->equations[variable < visible ? variable : 0].place;
    }
};

/// Throws InputError.
LoweredModel lower_model(std::shared_ptr<const ModelFile> file, const Declarations& declarations,
                         const std::vector<SymbolicParameter>& symbolic,
                         const std::optional<FixedGrid>& grid);

/// The renewal variables in an order in which each uses only earlier ones undelayed. Empty if there is none.
std::optional<std::vector<int>> algebraic_order(const LoweredModel& model);

} // namespace lagcont
