// The collocation equations of a periodic orbit, with time scaled by the period T.
//
// At each node of an interval of length h, a differential variable has the residual h (y' - T F), and a
// renewal variable y - F. Each entry of the Jacobian notes how many periods j back it reads. With A_j the sum
// of those, Delta(z) = sum of z^j A_j is Newton's matrix at z = 1, and is singular wherever 1/z is a Floquet
// multiplier.
#pragma once

#include "core/collocation/periodic_function.hpp"

namespace lagcont {

/// An entry of A_back. Rows and columns are numbered like a list of values.
struct Link {
    int row;
    int column;
    int back;
    double value;
};

/// The entries of A_back for all nodes of one variable in one interval, from `column` on.
struct Strip {
    int row;
    int column;
    int back;
    std::array<double, stages> values;
};

/// A change of the solution by Re(z^j shape) at j periods back, which need not be periodic.
struct Perturbation {
    Complex z;
    Complexes shape;
};

struct Collocation {
    Reals residual;
    std::vector<Link> links; ///< These two go interval by interval.
    std::vector<Strip> strips;
    /// The residual's derivatives by the logarithm of the period, and by each varied parameter.
    std::array<Reals, 3> slopes;
    Reals roughness; ///< By interval: the relative error that it leaves in an integral.
    /// By interval: F's derivatives by the present values at its middle node, times its duration.
    std::vector<std::vector<Entry<double>>> present;

    /// visit(link) for every entry.
    template <class Visit>
    void for_each(Visit visit) const {
        std::for_each(links.begin(), links.end(), visit);
        for (const Strip& strip : strips)
            for (int j = 0; j < stages; ++j)
                visit(Link{strip.row, strip.column + j, strip.back, strip.values[j]});
    }
    /// Appends those of Delta(1), with their columns moved on by `offset`.
    void add_newton_matrix(int offset, std::vector<Entry<double>>& entries);

private:
    Reals sums_;
};

class PeriodicProblem {
public:
    explicit PeriodicProblem(const Problem& problem)
        : variables_(problem.equation->variables()), parameters_(count(problem.varied)),
          evaluator_(problem.cycles->evaluator()) {}

    struct Orbit {
        const Reals& mesh;
        std::span<const double> values;
        double period;
        std::span<const double> parameters; ///< Any beyond the problem's are ignored.
    };

    /// Fits the quadrature.
    Evaluator::Fit adapt(const Orbit& orbit);
    /// False where the equations are not defined.
    bool evaluate(const Orbit& orbit, Collocation& result, const Perturbation* perturbation = nullptr);
    [[nodiscard]] Failure failure() const { return evaluator_->failure(); }
    [[nodiscard]] double accuracy() const { return evaluator_->accuracy(); }
    [[nodiscard]] double decay() const { return evaluator_->decay(); }

private:
    const std::vector<Variable>& variables_;
    int parameters_;
    std::unique_ptr<PeriodicEvaluator> evaluator_;
};

} // namespace lagcont
