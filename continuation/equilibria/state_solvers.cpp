#include "continuation/equilibria/state_solvers.hpp"

#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/path/driver.hpp"

namespace lagcont {
namespace {

/// Newton's method goes on to this scaled step, since the scales of a guess may be far too large.
constexpr double last_step = 1e-11;
/// The homotopy gives up when the residual has grown by this factor.
constexpr double largest_residual_growth = 1e8;
/// If it is confined, its reach counts as so many units, lest a step pass over a pair of equilibria.
constexpr double units_in_reach = 10;

// Levenberg-Marquardt's damping, and the relative residual at which it has converged.
constexpr double first_damping = 1e-3;
constexpr double least_damping = 1e-13;
constexpr double most_damping = 1e8;
constexpr double converged_misfit = 1e-14;

/// G(y) - (1 - t) G(y0) = 0 at fixed parameters. With no y0 it is the square system G(y) = 0.
class StateEquations final : public CurveSystem {
public:
    StateEquations(Workspace& workspace, Reals point, Reals first_residual)
        : evaluator_(workspace.evaluator()), point_(std::move(point)),
          first_residual_(std::move(first_residual)), states_(workspace.states()) {}

    const Reals& point_at(std::span<const double> x) {
        std::copy_n(x.begin(), states_, point_.begin());
        return point_;
    }

    Evaluator::Fit adapt(const Reals& x) override { return evaluator_.adapt(point_at(x)); }

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!evaluator_.evaluate(point_at(x)))
            return false;
        std::copy_n(evaluator_.residual().begin(), states_, residual.begin());
        for (const Entry<double>& entry : evaluator_.jacobian())
            if (entry.column < states_)
                jacobian.push_back(entry);
        for (int i = 0; i < count(first_residual_); ++i) {
            residual[i] -= (1 - x.back()) * first_residual_[i];
            jacobian.push_back({i, states_, first_residual_[i]});
        }
        return true;
    }

private:
    Evaluator& evaluator_;
    Reals point_;
    Reals first_residual_;
    int states_;
};

} // namespace

std::optional<Reals> StateNewton::nearest(const Reals& from, const Reals& sizes) {
    return solve(from, sizes, {60, true, std::sqrt(workspace_.states()) / 2, last_step});
}

std::optional<Reals> StateNewton::any(const Reals& from, const Reals& sizes) {
    return solve(from, sizes, {80, true, infinity, last_step});
}

std::optional<Reals> StateNewton::solve(const Reals& from, const Reals& sizes,
                                        const NewtonSettings& settings) {
    const int d = workspace_.states();
    StateEquations equations(workspace_, from, {});
    Reals y(from.begin(), from.begin() + d);
    Reals scale(d);
    // Again while the quadrature or the scales change.
    for (int round = 0; round < 6; ++round) {
        bool settled = round > 0;
        for (int i = 0; i < d; ++i) {
            const double size = std::max(std::abs(y[i]), sizes[i]);
            settled = settled && size < 4 * scale[i] && scale[i] < 4 * size;
            scale[i] = size;
        }
        const Evaluator::Fit fit = equations.adapt(y);
        if (fit == Evaluator::Fit::unchanged && settled)
            return equations.point_at(y);
        if (fit == Evaluator::Fit::failed ||
            newton_.solve(equations, y, scale, settings).status != NewtonOutcome::converged)
            break;
    }
    return std::nullopt;
}

std::optional<Reals> homotopy_equilibrium(Workspace& workspace, const Reals& point, const Reals& sizes,
                                          double direction, double reach) {
    const int d = workspace.states();
    if (workspace.evaluator().adapt(point) == Evaluator::Fit::failed)
        return std::nullopt;
    StateEquations equations(workspace, point, workspace.evaluator().residual());
    Metric metric;
    for (const double size : sizes)
        if (reach < infinity)
            metric.add_fixed(size * reach * std::sqrt(d) / units_in_reach);
        else
            metric.add_relative(size, d);
    metric.add_relative(5);
    Reals x(point.begin(), point.begin() + d);
    x.push_back(0);
    Corrector corrector(equations, workspace.problem().storage);
    const std::optional<Station> first =
        corrector.correct(x, unit_direction(d + 1, d, direction), metric.scales(x), {});
    if (!first)
        return std::nullopt;
    std::vector<Limit> limits{{d, 1, 1, ends::range}, {d, -largest_residual_growth, -1, ends::bound}};
    for (int i = 0; i < d && reach < infinity; ++i)
        limits.insert(limits.end(), {{i, point[i] - reach * sizes[i], -1, ends::bound},
                                     {i, point[i] + reach * sizes[i], 1, ends::bound}});
    Driver driver(corrector, metric, limits, *first);
    const std::optional<Reals> end = follow(driver, ends::range, 600);
    return end ? std::optional(equations.point_at(*end)) : std::nullopt;
}

namespace {

/// Improves the point in place, and returns whether it is then an equilibrium.
bool minimize_residual(Workspace& workspace, Reals& point, const Reals& sizes,
                       const std::vector<bool>& held) {
    Evaluator& evaluator = workspace.evaluator();
    const int d = workspace.states();
    LinearSolver<double> solver(workspace.problem().storage);
    double damping = first_damping;
    for (int iteration = 0; iteration < 150 && damping < most_damping; ++iteration) {
        if (evaluator.adapt(point) == Evaluator::Fit::failed)
            return false;
        const auto scale = [&](int i) { return std::max(sizes[i], std::abs(point[i])); };
        const std::vector<Entry<double>> jacobian = state_jacobian(evaluator);
        Reals row_sizes(d, std::numeric_limits<double>::min());
        for (const Entry<double>& entry : jacobian)
            row_sizes[entry.row] += std::abs(entry.value) * scale(entry.column);
        const auto misfit = [&] {
            return std::sqrt(scaled_dot(evaluator.residual(), evaluator.residual(), row_sizes) / d);
        };
        const double before = misfit();
        if (before < converged_misfit)
            return true;

        // [I J; J^T -damping] [r; step] = [-G; 0] avoids forming J^T J.
        std::vector<Entry<double>> entries;
        Reals solution(2 * static_cast<std::size_t>(d));
        for (const Entry<double>& entry : jacobian) {
            const double value =
                held[entry.column] ? 0 : entry.value * scale(entry.column) / row_sizes[entry.row];
            entries.insert(entries.end(),
                           {{entry.row, d + entry.column, value}, {d + entry.column, entry.row, value}});
        }
        for (int i = 0; i < d; ++i) {
            entries.insert(entries.end(), {{i, i, 1}, {d + i, d + i, -damping}});
            solution[i] = -evaluator.residual()[i] / row_sizes[i];
        }
        if (!solver.factor(2 * d, entries))
            return false;
        solver.solve(solution);
        Reals next = point;
        for (int i = 0; i < d; ++i)
            next[i] += std::clamp(solution[d + i], -2.0, 2.0) * scale(i);
        const bool better = evaluator.evaluate(next) && misfit() < before;
        if (better)
            point = next;
        damping = better ? std::max(damping / 8, least_damping) : damping * 10;
    }
    return false;
}

} // namespace

std::optional<Reals> least_squares_equilibrium(Workspace& workspace, Reals point, const Reals& sizes) {
    return minimize_residual(workspace, point, sizes, std::vector<bool>(sizes.size())) ? std::optional(point)
                                                                                       : std::nullopt;
}

Reals best_fit(Workspace& workspace, Reals point, const Reals& sizes, const std::vector<bool>& held) {
    minimize_residual(workspace, point, sizes, held);
    return point;
}

} // namespace lagcont
