// Finds where a curve meets a hyperplane.
#pragma once

#include "continuation/path/thresholds.hpp"
#include "core/equation.hpp"
#include "core/linear_algebra/newton.hpp"

namespace lagcont {

/// n - 1 equations in n unknowns, whose solutions form a curve. The driver knows no more than this.
class CurveSystem : public NonlinearSystem {
public:
    /// Fits the quadrature to x. It is held fixed during each solve.
    virtual Evaluator::Fit adapt(const Reals& /*x*/) { return Evaluator::Fit::unchanged; }
    /// A scaled Newton step below this may be all noise, and ends a solve.
    [[nodiscard]] virtual double least_correction() const { return 0; }
    /// Why the equations were last undefined.
    [[nodiscard]] virtual Failure failure() const {
        return {Failure::not_finite, "the equations are not defined"};
    }
};

/// A point of a curve.
struct Station {
    Reals x;
    Reals tangent; ///< Of length 1 in the scales given to the corrector.
    /// Of the Jacobian bordered by the tangent. Along a curve it changes sign only where another curve
    /// crosses it.
    Determinant determinant;
    /// The scaled error of x per relative error of the equations.
    double amplification = 0;
    int iterations = 0;
};

class Corrector final : private NonlinearSystem {
public:
    Corrector(CurveSystem& system, Storage storage) : system_(system), storage_(storage) {}

    struct Effort {
        int iterations = 8;
        bool adapt = true;
        double last_step = NewtonSettings().last_step; ///< As in NewtonSettings.
    };

    /// Solves on the hyperplane through `guess` that is orthogonal to `direction` in the given scales. The
    /// tangent is oriented like `direction`. On success the system was last evaluated at the result,
    /// to within solve_accuracy. The result is put into the vectors of `memory`.
    std::optional<Station> correct(const Reals& guess, const Reals& direction, const Reals& scale,
                                   Effort effort, Station memory = {});

    /// Whether the last failure was a point outside the equations' domain.
    [[nodiscard]] bool met_undefined() const {
        return status_ == NewtonOutcome::undefined && system_.failure().cause != Failure::unresolved;
    }
    /// About how far the last guess was from solving the equations, scaled. Infinite if they were undefined
    /// there.
    [[nodiscard]] double misfit_of_guess() const { return misfit_; }
    [[nodiscard]] std::string failure() const;

private:
    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override;
    void thin_normal(const Reals& scale);
    bool finish(Station& station, const Reals& scale);

    CurveSystem& system_;
    Storage storage_;
    std::optional<Newton> newton_; ///< For as many unknowns as the last guess had.
    Reals through_;
    Reals normal_;
    Reals probe_;
    double misfit_ = 0;
    NewtonOutcome::Status status_ = NewtonOutcome::converged;
};

/// The unit vector along unknown `index`, times `sign`.
Reals unit_direction(int size, int index, double sign = 1);

/// The scaled distance of x from a station's tangent line.
double distance_across(const Reals& x, const Station& station, const Reals& scale);

} // namespace lagcont
