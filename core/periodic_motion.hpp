// What the engine knows of an equation along a periodic solution.
//
// Every instant reads the same few polynomials, so values are read, and derivatives handed back, for whole
// arrays of lags at once.
#pragma once

#include "core/equation.hpp"

namespace lagcont {

/// So many periods of the past are told apart. A perturbation is taken to repeat itself before that.
inline constexpr int distinct_periods = 64;

/// A periodic solution as it is seen from one instant. It also collects the derivatives of F there.
class PeriodicPast {
public:
    virtual ~PeriodicPast() = default;

    [[nodiscard]] virtual double period() const = 0;
    /// Appends the lags between these two at which it passes from one polynomial to the next, rising.
    virtual void joints(double from, double to, Reals& lags) const = 0;
    /// The values, or for order 1 the derivatives.
    virtual void read(int variable, int order, std::span<const double> lags, double* values) const = 0;

    /// The derivative of a row by a coordinate of the point: a present value or a parameter.
    virtual void add_present(int row, int coordinate, double weight) = 0;
    /// Its derivatives by the values of a variable at these lags.
    virtual void add_past(int row, int variable, std::span<const double> lags, const double* weights) = 0;
    /// An integral has this relative error from the polynomial at that lag.
    virtual void add_roughness(double lag, double error) = 0;
};

/// Evaluates the right sides F. Each thread needs its own.
class PeriodicEvaluator {
public:
    virtual ~PeriodicEvaluator() = default;

    /// Fits the quadrature to the kernels as they are at these points, of which the first matters most, and
    /// to frequencies up to `bandwidth`.
    virtual Evaluator::Fit adapt(const std::vector<Reals>& points, double bandwidth) = 0;
    /// Sets the rates, and hands their derivatives to `past`. False where F is not defined.
    virtual bool evaluate(std::span<const double> point, PeriodicPast& past, Reals& rates) = 0;
    [[nodiscard]] virtual Failure failure() const = 0;
    /// The relative error of the kernels' quadrature.
    [[nodiscard]] virtual double accuracy() const = 0;
    /// About the rate at which the slowest infinite kernel decays, or infinity if there is none.
    [[nodiscard]] virtual double decay() const = 0;
};

} // namespace lagcont
