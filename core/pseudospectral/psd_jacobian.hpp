// The Jacobian of the pseudospectral ODE at an equilibrium, built from the linearized delay equation: the
// two steps commute. Its eigenvalues find characteristic roots with no guess.
#pragma once

#include "core/problem.hpp"
#include "core/pseudospectral/history_grid.hpp"
#include "core/pseudospectral/psd_layout.hpp"

namespace lagcont {

/// The automatic grid for a linearization. Each level has twice the nodes of the one before.
CompositeLayout automatic_layout(const Linearization& linearization, int level);

class PsdJacobian {
public:
    PsdJacobian(const std::vector<Variable>& variables, const Linearization& linearization, HistoryGrid grid);

    [[nodiscard]] int size() const { return layout_.size; }
    /// Empty if the algebraic equations cannot be solved for their variables.
    [[nodiscard]] DenseMatrix matrix() const;
    /// Candidates for the eigenvalues nearest `shift`, one of each pair, by Arnoldi's method on (shift -
    /// J)^-1. The matrix is never formed: eliminating the histories leaves one sparse system with the
    /// characteristic matrix.
    [[nodiscard]] Complexes eigenvalues_near(Complex shift, int wanted, Storage storage) const;

private:
    /// The row that applies a term's kernel to the nodal values U_0 to U_N.
    [[nodiscard]] const Reals& row_of(const Term& term) const;
    /// How the present value of a variable drives its history: U' = D U + inflow * value.
    [[nodiscard]] double inflow(bool renewal, int j) const;
    /// Calls add(unknown, factor) for each unknown of the ODE in a term, or, for an undelayed renewal
    /// variable, add_value(variable, factor).
    template <class Add, class AddValue>
    void spread(const Term& term, Add add, AddValue add_value) const;

    const std::vector<Variable>& variables_;
    const Linearization& linearization_;
    HistoryGrid grid_;
    PsdLayout layout_;
    DenseMatrix differentiation_;
    std::vector<std::array<Reals, 2>> rows_; ///< By kernel, for a differential and for a renewal variable.
};

} // namespace lagcont
