#include "continuation/equilibria/start.hpp"

#include "common/effort.hpp"
#include "common/format.hpp"
#include "continuation/equilibria/problem_space.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// The share of its size by which a state is moved off a guess that may sit on a kink.
constexpr double nudge = 0.01;
/// The equations count as linear over a distance if one Newton step misses by less than this share of it.
constexpr double linear_miss = 0.25;
/// A state that is smaller than its guess by more than this factor, or of the other sign, is far from it.
constexpr double far_factor = 10;
/// The range of the further guesses grows by a decade each way in so many attempts.
constexpr double attempts_per_decade = 12;

class StartSearch {
public:
    StartSearch(Workspace& workspace, const Reals& point)
        : workspace_(workspace), problem_(workspace.problem()), d_(workspace.states()), given_(point),
          guess_(problem_.filled(point)), newton_(workspace), bounds_(bounds_of(problem_, false)) {}

    Start run() {
        if (workspace_.evaluator().adapt(guess_) == Evaluator::Fit::failed)
            undefined_ = workspace_.evaluator().failure().message;
        else
            settle_hidden();
        sizes_ = typical_sizes(workspace_, guess_);
        const bool rests = undefined_.empty() && guess_rests();
        const bool found = accept(with_given_values_kept()) || accept(newton_.nearest(guess_, sizes_)) ||
                           accept(newton_.any(guess_, sizes_)) ||
                           accept(least_squares_equilibrium(workspace_, guess_, sizes_)) ||
                           accept(homotopy(1)) || accept(homotopy(-1));
        // Where the Jacobian is singular, Newton's method makes much of a residual that is only rounding.
        if (rests && !(found && distance_of(found_.x) < same_singular_point))
            return {guess_, sizes_};
        if (found)
            return nearest();
        const int attempts = std::max(8, std::min(120, 6000 / d_));
        for (int attempt = 0; attempt < attempts; ++attempt) {
            const Reals other = further_guess(attempt);
            if (accept(newton_.any(other, sizes_)) ||
                (attempt % 4 == 0 && accept(least_squares_equilibrium(workspace_, other, sizes_))))
                return nearest();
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
    /// An inner integral is defined by its equation, so it needs no guess.
    void settle_hidden() {
        for (int i = problem_.equation->visible(); i < d_; ++i)
            if (problem_.equation->variables()[i].rate_of < 0 && workspace_.evaluator().evaluate(guess_))
                guess_[i] += workspace_.evaluator().residual()[i];
    }

    /// Whether the guess is an equilibrium within rounding.
    bool guess_rests() {
        Evaluator& evaluator = workspace_.evaluator();
        if (!inside(bounds_, guess_, sizes_) || !evaluator.evaluate(guess_))
            return false;
        const Reals terms = term_sizes(evaluator, guess_);
        for (int i = 0; i < d_; ++i)
            if (std::abs(evaluator.residual()[i]) > (evaluator.accuracy() + 8 * epsilon) * terms[i])
                return false;
        return true;
    }

    /// The values that were left open are fitted to the given ones first, lest they drag those along.
    std::optional<Reals> with_given_values_kept() {
        std::vector<bool> held(d_);
        for (int i = 0; i < d_; ++i)
            held[i] = !std::isnan(given_[i]);
        const auto given = std::count(held.begin(), held.begin() + problem_.equation->visible(), true);
        if (given == 0 || given >= problem_.equation->visible())
            return std::nullopt;
        const Reals fitted = best_fit(workspace_, guess_, sizes_, held);
        return newton_.nearest(fitted, typical_sizes(workspace_, fitted));
    }

    /// From the guess, in the values that were given.
    [[nodiscard]] double distance_of(const Reals& x) const {
        double sum = 0;
        for (int i = 0; i < d_; ++i)
            sum += std::isnan(given_[i]) ? 0 : square((x[i] - guess_[i]) / sizes_[i]);
        return std::sqrt(sum);
    }

    /// Whether the equations are close to linear all the way from the guess to what was found: the Jacobian
    /// at either end predicts the distance.
    bool found_directly() {
        if (workspace_.evaluator().adapt(guess_) == Evaluator::Fit::failed)
            return true;
        const Reals residual = workspace_.evaluator().residual();
        const auto predicts = [&](const Reals& end) {
            LinearSolver<double> solver(problem_.storage);
            if (workspace_.evaluator().adapt(end) == Evaluator::Fit::failed ||
                !solver.factor(d_, state_jacobian(workspace_.evaluator())))
                return false;
            Reals step = residual;
            solver.solve(step);
            step.resize(guess_.size());
            return scaled_distance(along(guess_, -1, step), found_.x, sizes_) <=
                   linear_miss * scaled_distance(guess_, found_.x, sizes_);
        };
        return predicts(guess_) && predicts(found_.x);
    }

    /// Newton's method may jump over equilibria. The homotopy does not, and meets the first one on either
    /// side.
    Start nearest() {
        if (distance_of(found_.x) < same_singular_point || found_directly())
            return found_;
        Start best = found_;
        for (const double direction : {1.0, -1.0}) {
            const double distance = distance_of(best.x);
            const std::optional<Reals> other =
                homotopy(direction, 2 * scaled_distance(best.x, guess_, sizes_));
            if (other && distance_of(*other) < (1 - same_singular_point) * distance - same_singular_point &&
                accept(other))
                best = found_;
        }
        return best;
    }

    std::optional<Reals> homotopy(double direction, double reach = infinity) {
        const std::optional<Reals> end = homotopy_equilibrium(workspace_, guess_, sizes_, direction, reach);
        return end ? newton_.any(*end, sizes_) : std::nullopt;
    }

    /// First close to the guess, which may sit on a kink; then 0; then ever more decades around it.
    [[nodiscard]] Reals further_guess(int attempt) const {
        const double decades = 1 + attempt / attempts_per_decade;
        Reals point = scattered_guess(problem_, guess_, sizes_, attempt, decades);
        for (int i = 0; i < d_ && attempt < 3; ++i) {
            const double plain = attempt == 2 ? 0 : guess_[i] + (attempt == 0 ? nudge : -nudge) * sizes_[i];
            point[i] = problem_.bounds[i].contains(plain) ? plain : point[i];
        }
        return point;
    }

    bool accept(std::optional<Reals> x) {
        const std::optional<Start> start = polished_start(workspace_, newton_, std::move(x), sizes_);
        if (!start)
            return false;
        found_ = *start;
        const bool within = inside(bounds_, found_.x, found_.sizes);
        outside_ = outside_ || !within;
        return within;
    }

    Workspace& workspace_;
    const Problem& problem_;
    int d_;
    const Reals& given_;
    Reals guess_;
    StateNewton newton_;
    std::vector<Limit> bounds_;
    Reals sizes_;
    Start found_;
    bool outside_ = false;
    std::string undefined_;
};

} // namespace

Reals scattered_guess(const Problem& problem, Reals point, const Reals& sizes, int attempt, double decades) {
    for (int i = 0; i < problem.size(); ++i) {
        const Interval& bounds = problem.bounds[i];
        const double u = 2 * scattered(attempt, attempt % 3 == 0 ? 0 : i) - 1;
        const double size = sizes[i] * std::pow(10, u * decades);
        if (attempt % 2 == 0 && std::isfinite(bounds.length()))
            point[i] = bounds.low + (u + 1) / 2 * bounds.length();
        else
            point[i] = attempt % 2 == 1 && scattered(attempt, i + 1) < 0.5 ? -size : size;
        if (!bounds.contains(point[i]))
            point[i] = std::clamp(point[i] < bounds.low ? bounds.low + size : bounds.high - size, bounds.low,
                                  bounds.high);
    }
    return point;
}

std::optional<Start> polished_start(Workspace& workspace, StateNewton& newton, std::optional<Reals> x,
                                    const Reals& sizes) {
    if (!x)
        return std::nullopt;
    // A state that Newton's method took toward 0 should be exactly that, if the equations allow it.
    const auto snap = [&](const Reals& point) {
        Reals snapped = point;
        for (int i = 0; i < workspace.states(); ++i)
            snapped[i] = std::abs(snapped[i]) < coincidence * sizes[i] ? 0 : snapped[i];
        if (snapped == point)
            return point;
        const std::optional<Reals> regular = newton.any(snapped, sizes);
        return regular ? *regular : least_squares_equilibrium(workspace, snapped, sizes).value_or(point);
    };
    Start start{snap(*x)};
    start.sizes = typical_sizes(workspace, start.x);
    // An equilibrium much smaller than the guess has more digits to give, unless it is a multiple one at 0.
    const Reals rough = std::exchange(start.x, newton.any(start.x, start.sizes).value_or(start.x));
    const auto zeros = [](const Reals& point) { return std::count(point.begin(), point.end(), 0.0); };
    if (const Reals again = snap(start.x); zeros(again) > std::max(zeros(rough), zeros(start.x)))
        start = {again, typical_sizes(workspace, again)};
    return start;
}

std::optional<std::string> distance_warning(const Problem& problem, const Reals& guess, const Start& found) {
    // A start that fixes a total is a history, and need not be near the equilibrium.
    for (int i = 0; i < problem.equation->visible() && problem.removed_zero_roots == 0; ++i) {
        const double given = guess[i];
        const double x = found.x[i];
        // A guess of 0, or one that is small for its variable, says nothing of the size.
        if (std::abs(given) > found.sizes[i] / far_factor && !(x / given > 1 / far_factor))
            return fmt::format(
                "the equilibrium that was found, {}, is far from 'start', which has {} = {:.6g}",
                equilibrium_text(problem, found.x), problem.equation->variables()[i].name, given);
    }
    return std::nullopt;
}

Start find_start(Workspace& workspace, const Reals& point) {
    try {
        const Allowance allowance(Allowance::usual * 2);
        return StartSearch(workspace, point).run();
    } catch (const Exhausted&) {
        throw RunError(fmt::format("no equilibrium found{}{} within the limit on work; give a better 'start'",
                                   workspace.problem().varied.empty() ? "" : " at ",
                                   parameters_text(workspace.problem(), point)));
    }
}

} // namespace lagcont
