#include "continuation/equilibria/start.hpp"

#include "continuation/equilibria/problem_limits.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/tracing/curve_kind.hpp"
#include "continuation/tracing/tracer.hpp"

#include <lagcont/error.hpp>

#include <fmt/core.h>

namespace lagcont {
namespace {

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

class Search {
public:
    Search(Workspace& workspace, const Reals& point)
        : workspace_(workspace), problem_(workspace.problem()), d_(workspace.states()),
          guess_(problem_.filled(point)), newton_(d_, problem_.storage), bounds_(bounds_of(problem_, false)) {
    }

    Start run() {
        if (workspace_.evaluator().adapt(guess_) == Evaluator::Fit::failed)
            undefined_ = workspace_.evaluator().failure().message;
        else
            settle_hidden();
        sizes_ = typical_sizes(workspace_, guess_);
        // Short steps first: they lead to the nearest equilibrium.
        if (accept(newton(guess_, {60, true, 0.5 * std::sqrt(d_), 1e-11})) || accept(newton(guess_, far_)) ||
            accept(least_squares_equilibrium(workspace_, guess_, sizes_)) || accept(homotopy(1)) ||
            accept(homotopy(-1)))
            return found_;
        const int attempts = std::max(8, std::min(120, 6000 / d_));
        for (int attempt = 0; attempt < attempts; ++attempt) {
            const Reals other = further_guess(attempt);
            if (accept(newton(other, far_)) ||
                (attempt % 4 == 0 && accept(least_squares_equilibrium(workspace_, other, sizes_))))
                return found_;
        }
        std::string message =
            fmt::format("no equilibrium found{}{}: tried damped Newton, least squares and homotopy from the "
                        "start, then {} other guesses",
                        problem_.varied.empty() ? "" : " at ", parameters_text(problem_, guess_), attempts);
        if (outside_)
            message += "; there is one outside the bounds";
        if (!undefined_.empty())
            message += "; at the start itself, " + undefined_;
        throw RunError(message);
    }

private:
    /// A hidden variable is defined by its equation, so it needs no guess.
    void settle_hidden() {
        for (int i = problem_.equation->visible(); i < d_; ++i)
            if (workspace_.evaluator().evaluate(guess_))
                guess_[i] += workspace_.evaluator().residual()[i];
    }

    std::optional<Reals> newton(const Reals& from, const NewtonSettings& settings) {
        StateEquations equations(workspace_, from, {});
        Reals y(from.begin(), from.begin() + d_);
        Reals scale(d_);
        // Again while the quadrature or the scales change.
        for (int round = 0; round < 6; ++round) {
            bool settled = round > 0;
            for (int i = 0; i < d_; ++i) {
                const double size = std::max(std::abs(y[i]), sizes_[i]);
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

    /// Follows the curve on which the residual keeps its direction, which leads past local minima of its
    /// size.
    std::optional<Reals> homotopy(double direction) {
        if (workspace_.evaluator().adapt(guess_) == Evaluator::Fit::failed)
            return std::nullopt;
        StateEquations equations(workspace_, guess_, workspace_.evaluator().residual());
        Metric metric;
        for (const double size : sizes_)
            metric.add_relative(size, d_);
        metric.add_relative(5);
        Reals x(guess_.begin(), guess_.begin() + d_);
        x.push_back(0);
        Corrector corrector(equations, d_ + 1, problem_.storage);
        const std::optional<Station> first =
            corrector.correct(x, unit_direction(d_ + 1, d_, direction), metric.scales(x), {});
        if (!first)
            return std::nullopt;
        const std::vector<Limit> limits{{d_, 1, 1, End::range}, {d_, -1e8, -1, End::bound}};
        Driver driver(corrector, metric, limits, *first);
        const std::optional<Reals> end = follow(driver, End::range, 600);
        return end ? newton(equations.point_at(*end), far_) : std::nullopt;
    }

    /// First close to the guess, which may sit on a kink; then 0; then ever more decades around it.
    [[nodiscard]] Reals further_guess(int attempt) const {
        Reals point = guess_;
        for (int i = 0; i < d_; ++i) {
            const Interval& bounds = problem_.bounds[i];
            const double u = 2 * scattered(attempt, attempt % 3 == 0 ? 0 : i) - 1;
            const double size = sizes_[i] * std::pow(10, u * (1 + attempt / 12.0));
            if (attempt < 2)
                point[i] += (attempt == 0 ? 0.01 : -0.01) * sizes_[i];
            else if (attempt == 2)
                point[i] = 0;
            else if (attempt % 2 == 0 && std::isfinite(bounds.length()))
                point[i] = bounds.low + (u + 1) / 2 * bounds.length();
            else
                point[i] = attempt % 4 == 3 && scattered(attempt, i + 1) < 0.5 ? -size : size;
            if (!bounds.contains(point[i]))
                point[i] = std::clamp(point[i] < bounds.low ? bounds.low + size : bounds.high - size,
                                      bounds.low, bounds.high);
        }
        return point;
    }

    bool accept(std::optional<Reals> x) {
        if (!x)
            return false;
        // A state that Newton's method took toward 0 should be exactly that, if the equations allow it.
        Reals snapped = *x;
        for (int i = 0; i < d_; ++i)
            snapped[i] = std::abs(snapped[i]) < 1e-9 * sizes_[i] ? 0 : snapped[i];
        if (snapped != *x)
            x = newton(snapped, far_).value_or(*x);
        found_ = {*x, typical_sizes(workspace_, *x)};
        // An equilibrium much smaller than the guess has more digits to give.
        Reals guess_sizes = std::exchange(sizes_, found_.sizes);
        found_.x = newton(*x, far_).value_or(*x);
        sizes_ = std::move(guess_sizes);
        const bool within = inside(bounds_, found_.x, found_.sizes);
        outside_ = outside_ || !within;
        return within;
    }

    Workspace& workspace_;
    const Problem& problem_;
    int d_;
    Reals guess_;
    Newton newton_;
    std::vector<Limit> bounds_;
    NewtonSettings far_{80, true, infinity, 1e-11};
    Reals sizes_;
    Start found_;
    bool outside_ = false;
    std::string undefined_;
};

/// Follows the branch until varied parameter k reaches `goal`.
std::optional<Reals> carry(Workspace& workspace, const Start& start, int k, double goal) {
    const int index = workspace.states() + k;
    const double value = start.x[index];
    Problem widened = workspace.problem();
    Interval& range = widened.varied[k].range;
    range = {std::min(range.low, value), std::max(range.high, value)};
    const std::unique_ptr<Kind> kind = equilibrium_kind(workspace, k, start.x);
    Corrector corrector(*kind, count(start.x), widened.storage);
    const int side = goal > value ? 1 : -1;
    std::vector<Limit> limits = bounds_of(widened, false);
    limits.push_back({index, goal, side, End::range});
    limits.push_back({index, value - side * 3 * range.length(), -side, End::limit});
    for (const int direction : {side, -side}) {
        Metric metric = metric_for(widened, start.sizes);
        const std::optional<Station> first = corrector.correct(
            start.x, unit_direction(count(start.x), index, direction), metric.scales(start.x), {});
        if (!first)
            return std::nullopt;
        Driver driver(corrector, metric, limits, *first);
        if (std::optional<Reals> end = follow(driver, End::range, 5000))
            return end;
    }
    return std::nullopt;
}

} // namespace

Metric metric_for(const Problem& problem, const Reals& sizes) {
    Metric metric;
    for (const double size : sizes)
        metric.add_relative(size, problem.size());
    for (const VariedParameter& parameter : problem.varied)
        metric.add_parameter(parameter.range);
    return metric;
}

std::optional<Reals> least_squares_equilibrium(Workspace& workspace, Reals point, const Reals& sizes) {
    Evaluator& evaluator = workspace.evaluator();
    const int d = workspace.states();
    LinearSolver<double> solver(workspace.problem().storage);
    double damping = 1e-3;
    for (int iteration = 0; iteration < 150 && damping < 1e8; ++iteration) {
        if (evaluator.adapt(point) == Evaluator::Fit::failed)
            return std::nullopt;
        const auto scale = [&](int i) { return std::max(sizes[i], std::abs(point[i])); };
        const std::vector<Entry<double>> jacobian = state_jacobian(evaluator);
        Reals row_sizes(d, 1e-300);
        for (const Entry<double>& entry : jacobian)
            row_sizes[entry.row] += std::abs(entry.value) * scale(entry.column);
        const auto misfit = [&] {
            return std::sqrt(scaled_dot(evaluator.residual(), evaluator.residual(), row_sizes) / d);
        };
        const double before = misfit();
        if (before < 1e-14)
            return point;

        // [I J; J^T -damping] [r; step] = [-G; 0] avoids forming J^T J.
        std::vector<Entry<double>> entries;
        Reals solution(2 * static_cast<std::size_t>(d));
        for (const Entry<double>& entry : jacobian) {
            const double value = entry.value * scale(entry.column) / row_sizes[entry.row];
            entries.insert(entries.end(),
                           {{entry.row, d + entry.column, value}, {d + entry.column, entry.row, value}});
        }
        for (int i = 0; i < d; ++i) {
            entries.insert(entries.end(), {{i, i, 1}, {d + i, d + i, -damping}});
            solution[i] = -evaluator.residual()[i] / row_sizes[i];
        }
        if (!solver.factor(2 * d, entries))
            return std::nullopt;
        solver.solve(solution);
        Reals next = point;
        for (int i = 0; i < d; ++i)
            next[i] += std::clamp(solution[d + i], -2.0, 2.0) * scale(i);
        const bool better = evaluator.evaluate(next) && misfit() < before;
        if (better)
            point = next;
        damping = better ? std::max(damping / 8, 1e-13) : damping * 10;
    }
    return std::nullopt;
}

Start find_start(Workspace& workspace, const Reals& point) {
    return Search(workspace, point).run();
}

Start find_start_in_range(Workspace& workspace, const Reals& point) {
    const Problem& problem = workspace.problem();
    Reals in_range = point;
    for (int k = 0; k < count(problem.varied); ++k)
        in_range[problem.size() + k] =
            std::clamp(problem.varied[k].value, problem.varied[k].range.low, problem.varied[k].range.high);
    if (std::equal(point.begin() + problem.size(), point.end(), in_range.begin() + problem.size()))
        return find_start(workspace, point);
    try {
        Start start = find_start(workspace, point);
        for (int index = count(point) - 1; index >= problem.size(); --index) {
            if (start.x[index] == in_range[index])
                continue;
            std::optional<Reals> carried = carry(workspace, start, index - problem.size(), in_range[index]);
            if (!carried)
                return find_start(workspace, in_range);
            start.x = std::move(*carried);
        }
        start.sizes = typical_sizes(workspace, start.x);
        return start;
    } catch (const RunError&) { // There may be one in the range although there is none at the given values.
        return find_start(workspace, in_range);
    }
}

} // namespace lagcont
