// The mutable state behind the work on one curve: an evaluator with its quadrature, and a spectrum on top of
// it.
#pragma once

#include "core/linear_algebra/linear_solver.hpp"
#include "core/spectrum/spectrum.hpp"

namespace lagcont {

class Workspace {
public:
    explicit Workspace(const Problem& problem)
        : problem_(problem), evaluator_(problem.equation->evaluator(problem.quadrature_tolerance())),
          scratch_solver_(problem.storage) {}

    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] int states() const { return problem_.size(); }
    /// The number of states and varied parameters. Every curve's unknowns begin with those.
    [[nodiscard]] int coordinates() const { return problem_.coordinates(); }
    Evaluator& evaluator() { return *evaluator_; }

    /// At the point last evaluated.
    Spectrum& spectrum() {
        if (!spectrum_)
            spectrum_.emplace(*problem_.equation, *evaluator_, problem_.storage);
        evaluator_->linearization();
        return *spectrum_;
    }
    Characteristic& characteristic() { return spectrum().characteristic(); }

    [[nodiscard]] bool neutral() const { return is_neutral(problem_.equation->variables()); }
    /// Of the difference operator, at the point last evaluated.
    double essential_radius() {
        return DifferenceOperator(problem_.equation->variables(), evaluator_->linearization()).radius();
    }

    /// For a normal form at every step, so that it need not allocate.
    struct Expansion {
        std::vector<Jet> history;
        std::vector<Jet> F;
        Complexes q;
        Complexes cubic;
        Complexes half_h20;
        Complexes h11;
    };
    Expansion& scratch_expansion() { return scratch_expansion_; }
    /// For one-off solves with Delta, so that they need not allocate.
    LinearSolver<Complex>& scratch_solver() { return scratch_solver_; }

    /// Evaluates and linearizes at x. False if the equations are not defined there.
    bool move_to(const Reals& x) {
        return evaluator_->adapt(x) != Evaluator::Fit::failed && spectrum().move_to(x);
    }

private:
    const Problem& problem_;
    std::unique_ptr<Evaluator> evaluator_;
    std::optional<Spectrum> spectrum_;
    LinearSolver<Complex> scratch_solver_;
    Expansion scratch_expansion_;
};

} // namespace lagcont
