#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {
namespace {

class EquilibriumKind final : public Kind {
public:
    EquilibriumKind(Workspace& space, int free, const Reals& x) : Kind(space), free_(space.states() + free) {
        if (space.coordinates() == space.states() + 2)
            frozen_ = {space.states() + 1 - free, x[space.states() + 1 - free]};
    }

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (frozen_) {
            residual.back() = x[frozen_->first] - frozen_->second;
            jacobian.push_back({count(residual) - 1, frozen_->first, 1});
        }
        return equilibrium_rows(x, residual, jacobian);
    }

    [[nodiscard]] std::vector<int> free_parameters() const override { return {free_}; }

    /// Most branch points show as a real root that crosses. Along the parabola of a pitchfork it only
    /// touches, but the determinant changes sign, and the curve turns with no fold. Either may have a zero of
    /// higher order.
    [[nodiscard]] std::vector<TestFunction> test_functions() const override {
        return {{PointKind::branch_point, true}, {PointKind::branch_point, true}};
    }
    [[nodiscard]] std::optional<PointKind> crossing(bool pair) const override {
        return pair ? PointKind::hopf : PointKind::fold;
    }

    Readings read(const Station& station, const Reals& scale) override {
        if (!log_reference_)
            log_reference_ = station.determinant.log_size;
        const double turn = station.tangent[free_] / scale[free_];
        return {.tests = {Measured{station.determinant.relative_to(*log_reference_), 0}, {turn, 1e-12}}};
    }

private:
    int free_;
    std::optional<std::pair<int, double>> frozen_;
    std::optional<double> log_reference_;
};

} // namespace

bool Kind::equilibrium_rows(std::span<const double> x, std::span<double> residual,
                            std::vector<Entry<double>>& jacobian) {
    Evaluator& evaluator = workspace_.evaluator();
    if (!evaluator.evaluate(x))
        return false;
    std::copy(evaluator.residual().begin(), evaluator.residual().end(), residual.begin());
    jacobian.insert(jacobian.end(), evaluator.jacobian().begin(), evaluator.jacobian().end());
    return true;
}

std::unique_ptr<Kind> equilibrium_kind(Workspace& workspace, int free, const Reals& x) {
    return std::make_unique<EquilibriumKind>(workspace, free, x);
}

} // namespace lagcont
