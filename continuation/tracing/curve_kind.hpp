// What a kind of curve supplies beyond its equations: its critical roots, and what can happen along it.
#pragma once

#include "continuation/equilibria/normal_form.hpp"
#include "continuation/path/driver.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// A function along a curve whose zero is a special point.
struct TestFunction {
    PointKind marks;
    /// The curve's equations are singular there, so the point must be interpolated from both sides.
    bool singular = false;
};

/// What a kind of curve measures at a station.
struct Readings {
    std::array<Measured, 2> tests; ///< In the order of test_functions().
    std::optional<double> omega;
    std::optional<double> l1;
    int stable_side = 0; ///< As in Curve, for the station's tangent, if no other root is unstable.
};

/// The unknowns are the states, the varied parameters, and whatever else the kind needs.
class Kind : public CurveSystem {
public:
    explicit Kind(Workspace& workspace) : workspace_(workspace) {}

    Evaluator::Fit adapt(const Reals& x) final { return workspace_.evaluator().adapt(x); }
    [[nodiscard]] Failure failure() const final { return workspace_.evaluator().failure(); }

    /// The coordinates of the parameters that change along the curve.
    [[nodiscard]] virtual std::vector<int> free_parameters() const {
        return {workspace_.states() + 1, workspace_.states()};
    }
    /// Limits on the kind's own unknowns.
    [[nodiscard]] virtual std::vector<Limit> limits() const { return {}; }
    [[nodiscard]] virtual std::vector<TestFunction> test_functions() const = 0;
    /// What it means when a further real root, or pair, crosses the axis. Empty if a test function covers it.
    [[nodiscard]] virtual std::optional<PointKind> crossing(bool pair) const = 0;
    [[nodiscard]] virtual RootList critical_roots(const Reals& /*x*/) const { return {}; }

    /// Prepares for a solve near x, which need not be on the curve. False if that is not possible.
    virtual bool begin(const Reals& /*x*/, const Reals& /*scale*/) { return true; }
    // The next three refer to the station last evaluated.
    /// Makes it the reference for the solves that follow.
    virtual void anchor(const Reals& /*scale*/) {}
    virtual Readings read(const Station& station, const Reals& scale) = 0;
    /// False if the station solves the curve's equations without being a point of its kind.
    [[nodiscard]] virtual bool persists(const Station& /*station*/, const Reals& /*scale*/) const {
        return true;
    }

protected:
    /// Evaluates at x, and fills in the first rows with the equilibrium equations.
    bool equilibrium_rows(std::span<const double> x, std::span<double> residual,
                          std::vector<Entry<double>>& jacobian);
    [[nodiscard]] Workspace& workspace() const { return workspace_; }

private:
    Workspace& workspace_;
};

/// A curve of equilibria along varied parameter `free`. The other, if any, stays as it is in x.
std::unique_ptr<Kind> equilibrium_kind(Workspace& workspace, int free, const Reals& x);
/// The last unknown is omega.
std::unique_ptr<Kind> hopf_kind(Workspace& workspace, int multiplicity);
std::unique_ptr<Kind> fold_kind(Workspace& workspace);
/// The last unknowns are `multiplicity` numbers that stay 0 if the branch point persists. It is a branch
/// point of the equilibria along the direction `sweep` in the plane of the parameters.
std::unique_ptr<Kind> branch_point_kind(Workspace& workspace, int multiplicity, std::array<double, 2> sweep);

} // namespace lagcont
