// What the engine knows of an equation along a solution that is not constant.
#pragma once

#include "core/equation.hpp"

namespace lagcont {

/// The solution up to the present.
class Past {
public:
    virtual ~Past() = default;
    /// The value, or for order 1 the derivative. At a jump it is the limit from the left.
    virtual double at(int variable, double time, int order) = 0;
    /// Appends the times between these two at which it passes from one smooth piece to the next.
    virtual void joints(double from, double to, Reals& times) = 0;
};

/// Contributes weight * y(t - lag) of variable `column` to the linearized F of `row`.
struct MotionTap {
    int row;
    int column;
    double lag;
    double weight;
};

/// Evaluates the right sides F. Each thread needs its own.
class MotionEvaluator {
public:
    virtual ~MotionEvaluator() = default;

    /// Fits the quadrature to the kernels as they are at this time and state.
    virtual void prepare(double time, std::span<const double> state) = 0;
    /// False where F is not defined.
    virtual bool evaluate(double time, std::span<const double> state, Past& past) = 0;
    [[nodiscard]] virtual std::string failure() const = 0;

    // These refer to the last evaluation, whose arguments must still be valid.
    [[nodiscard]] virtual const Reals& rates() const = 0;
    /// Appends the taps with a lag below `longest`. Those of one row and column come together. Returns
    /// true if F is known to be affine in the values that they read.
    virtual bool linearize(double longest, std::vector<MotionTap>& taps) = 0;
    /// For each row, the size that its rounding error is relative to.
    virtual void term_sizes(Reals& sizes) = 0;
    /// The point delays and the kernels' edges, as far as they are fixed. They carry a kink on to later
    /// times.
    [[nodiscard]] virtual Reals fixed_lags() const = 0;

    /// The first time after `from`, and up to `to`, at which an explicit function of time may do something
    /// abrupt.
    virtual std::optional<double> next_switch(double from, double to) = 0;
    /// The longest lag that has been read, or infinity if the lags move.
    [[nodiscard]] virtual double reach() const = 0;
    /// Where an integral has fallen short of the accuracy, if one has.
    [[nodiscard]] virtual std::optional<std::string> shortfall() const = 0;
};

/// An initial value problem.
struct Motion {
    std::vector<Variable> variables;
    int visible = 0;
    std::unique_ptr<MotionEvaluator> evaluator;
    std::unique_ptr<Past> history; ///< For times up to 0.
};

} // namespace lagcont
