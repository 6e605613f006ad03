#include "continuation/search/essential_border.hpp"

#include "continuation/equilibria/problem_space.hpp"
#include "continuation/path/driver.hpp"

namespace lagcont {
namespace {

/// The radius has no derivatives at hand, so they are differences over this scaled step.
constexpr double difference_step = 1e-7;
constexpr int most_steps = 2000;

class BorderEquations final : public CurveSystem {
public:
    BorderEquations(Workspace& workspace, const Metric& metric) : workspace_(workspace), metric_(metric) {}

    Evaluator::Fit adapt(const Reals& x) override { return workspace_.evaluator().adapt(x); }

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        Evaluator& evaluator = workspace_.evaluator();
        if (!evaluator.evaluate(x))
            return false;
        std::copy(evaluator.residual().begin(), evaluator.residual().end(), residual.begin());
        jacobian.insert(jacobian.end(), evaluator.jacobian().begin(), evaluator.jacobian().end());
        const double radius = workspace_.essential_radius();
        residual.back() = radius - 1;
        Reals moved(x.begin(), x.end());
        const Reals scale = metric_.scales(moved);
        for (int i = 0; i < count(moved); ++i) {
            moved[i] += difference_step * scale[i];
            if (evaluator.evaluate(moved))
                jacobian.push_back(
                    {count(residual) - 1, i, (workspace_.essential_radius() - radius) / (moved[i] - x[i])});
            moved[i] = x[i];
        }
        return evaluator.evaluate(x) && std::isfinite(radius);
    }

private:
    Workspace& workspace_;
    const Metric& metric_;
};

} // namespace

std::vector<Reals> essential_border(Workspace& workspace, const Reals& point, Metric metric) {
    BorderEquations equations(workspace, metric);
    Corrector corrector(equations, workspace.problem().storage);
    const std::vector<Limit> limits = limits_of(workspace.problem());
    const Reals scale = metric.scales(point);
    std::vector<Reals> vertices;
    for (const double side : {1.0, -1.0}) {
        Reals direction(point.size());
        for (int i = workspace.states(); i < count(point); ++i)
            direction[i] = side * scale[i] * (1 + scattered(i, 0));
        const std::optional<Station> first = corrector.correct(point, direction, scale, {});
        if (!first)
            return {};
        std::reverse(vertices.begin(), vertices.end());
        vertices.push_back(first->x);
        Driver driver(corrector, metric, limits, *first);
        while (const std::optional<Driver::Proposal> proposal = driver.propose()) {
            driver.accept(*proposal);
            vertices.push_back(driver.station().x);
            if (count(vertices) > most_steps)
                return {};
        }
        if (driver.end() == ends::stalled)
            return {};
        vertices.push_back(driver.last_point());
        if (driver.end() == ends::closed)
            break;
    }
    return vertices;
}

} // namespace lagcont
