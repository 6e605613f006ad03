// Solves the collocation equations on one interval by Newton's method, and estimates the error.
//
// At each node, a differential variable's slope and a renewal variable's value must equal F. A lag that is
// shorter than the interval reads the polynomials that are being solved for.
#pragma once

#include "core/collocation/timeline.hpp"
#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {

class IntervalSolver {
public:
    enum class Outcome { solved, undefined, diverged };

    /// The interval is the timeline's last piece.
    IntervalSolver(Motion& motion, Timeline& timeline, double tolerance);

    /// From the `state` at its left end. A variable's error is relative to its largest value in the interval,
    /// or to its entry of `least_scales`.
    Outcome solve(const Reals& state, const Reals& least_scales);

    // After a solve.
    /// Of each variable, over what is allowed.
    [[nodiscard]] const Reals& errors() const { return errors_; }
    [[nodiscard]] const StageValues& values(int variable) const { return values_[variable]; }
    [[nodiscard]] double largest(int variable) const;

private:
    [[nodiscard]] int unknown(int variable, int node) const { return variable * stages + node - 1; }
    [[nodiscard]] bool renewal(int variable) const { return variables_[variable].renewal; }
    void update_polynomials();
    bool evaluate_nodes(bool with_jacobian);
    void add_taps(int node);
    void set_allowances(const Reals& least_scales);
    bool factor();
    /// Applies Newton's step, and returns its size over what is allowed.
    double correct(const Reals& least_scales);
    void estimate_errors();

    const Radau& radau_ = Radau::tables();
    const std::vector<Variable>& variables_;
    MotionEvaluator& evaluator_;
    Timeline& timeline_;
    double tolerance_;
    int size_;
    std::vector<StageValues> values_;
    Reals state_;
    Reals residual_;
    std::vector<MotionTap> taps_;
    std::vector<Entry<double>> jacobian_;
    LinearSolver<double> solver_;
    Reals column_scales_;
    Reals term_sizes_;
    Reals damping_; ///< The size of each row's derivative by its own present value.
    Reals allowed_;
    Reals errors_;
    bool affine_ = false;
};

} // namespace lagcont
