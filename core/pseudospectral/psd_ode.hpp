// The pseudospectral ODE of Scarabel and Vermiglio, in full:
//
//     y' = F,   U' = D U      for a differential variable,
//               U' = D U - w F   for a renewal variable,
//
// with F evaluated on the polynomial through U. The engine itself uses only this ODE's structure, through
// psd_jacobian.hpp and profile.hpp; this is what those must agree with, and what `lagcont ode` writes out.
#pragma once

#include "core/pseudospectral/history_grid.hpp"
#include "core/pseudospectral/psd_layout.hpp"

namespace lagcont {

class PsdOde {
public:
    /// `point` gives the parameters, and the state to which the quadrature is fitted.
    PsdOde(const Equation& equation, Evaluator& evaluator, HistoryGrid grid, Reals point);

    [[nodiscard]] const PsdLayout& layout() const { return layout_; }
    [[nodiscard]] const HistoryGrid& grid() const { return grid_; }
    /// The ODE's state for a constant history.
    [[nodiscard]] Reals lift(const Reals& state) const;
    [[nodiscard]] Reals rhs(const Reals& U) const;
    [[nodiscard]] DenseMatrix jacobian(const Reals& U) const;

private:
    /// The right-hand side, with its derivative along `direction` in the coefficient of a.
    [[nodiscard]] std::vector<Jet> expand(const Reals& U, const Reals& direction) const;

    const Equation& equation_;
    Evaluator& evaluator_;
    HistoryGrid grid_;
    Reals point_;
    PsdLayout layout_;
    DenseMatrix differentiation_;
};

} // namespace lagcont
