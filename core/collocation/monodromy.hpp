// The matrix that carries a perturbation of a periodic orbit through one period.
//
// It acts on the history: those values of earlier periods that the collocation equations read. A_0 is block
// triangular, so the new values follow from them interval by interval. The rest of the history only moves one
// period back. Every value is divided by its unit, which is the same for all nodes of a variable in one
// interval.
#pragma once

#include "core/collocation/periodic_problem.hpp"
#include "core/linear_algebra/eigenvalues.hpp"

namespace lagcont {

class Monodromy {
public:
    /// With `flow`, the list of the orbit's derivatives, the part along the orbit is taken out after each
    /// interval. That turns the trivial multiplier into 0, and keeps the others accurate where a perturbation
    /// grows hugely and shrinks again, as along a canard. False if it is too large, or a block is singular.
    bool assemble(const Collocation& collocation, const Reals& units, const Reals* flow);

    [[nodiscard]] int size() const { return count(history_); }
    /// How many periods the history spans.
    [[nodiscard]] int depth() const;
    void apply(const double* x, double* y) const;
    [[nodiscard]] DenseMatrix dense() const;
    /// The logarithm of det(I - z M).
    [[nodiscard]] Complex log_characteristic(Complex z) const;
    /// The list of values over the period that follows this history.
    [[nodiscard]] Reals continued(const Reals& history) const;
    [[nodiscard]] double largest_entry() const;
    /// How far, relative to itself, the flow is from solving the linearized equations, summed over the
    /// intervals.
    [[nodiscard]] double defect() const { return defect_; }

private:
    struct Past {
        int column;
        int back;
    };

    void list_history(const Collocation& collocation);
    /// Adds entries, for a run of columns that have one unit, to the equations of the rows from `first` on.
    /// Those are their own block, then the right side for each value of the history, and last the residual of
    /// the flow.
    void gather(const Link& start, std::span<const double> entries, int first, DenseMatrix& block) const;
    void take_out_flow(int first, const DenseMatrix& block);

    Reals units_;
    Reals flow_;                ///< In those units.
    std::vector<Past> history_; ///< Those of one column stand together, from one period back on.
    std::vector<int> places_;   ///< By column: where they begin, or -1.
    std::vector<int> new_rows_; ///< The rows of the matrix that are not just a move back.
    DenseMatrix values_;        ///< The new values, as a matrix that acts on the history.
    DenseMatrix old_values_;    ///< With the flow taken out: the same for the history itself.
    DenseMatrix rows_;          ///< Those of `new_rows_`.
    /// With the flow taken out, by interval: a row of the last interval after which its values are still
    /// read.
    std::vector<int> last_reader_;
    double defect_ = 0;
    mutable std::array<DenseMatrix, 2> scratch_;
    mutable Reals fresh_;
};

} // namespace lagcont
