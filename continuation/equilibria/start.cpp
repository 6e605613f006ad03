#include "continuation/equilibria/start.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/problem_space.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// The share of its size by which a state is moved off a guess that may sit on a kink.
constexpr double nudge = 0.01;
/// The range of the further guesses grows by a decade each way in so many attempts.
constexpr double attempts_per_decade = 12;

class StartSearch {
public:
    StartSearch(Workspace& workspace, const Reals& point)
        : workspace_(workspace), problem_(workspace.problem()), d_(workspace.states()),
          guess_(problem_.filled(point)), newton_(workspace), bounds_(bounds_of(problem_, false)) {}

    Start run() {
        if (workspace_.evaluator().adapt(guess_) == Evaluator::Fit::failed)
            undefined_ = workspace_.evaluator().failure().message;
        else
            settle_hidden();
        sizes_ = typical_sizes(workspace_, guess_);
        if (accept(newton_.nearest(guess_, sizes_)) || accept(newton_.any(guess_, sizes_)) ||
            accept(least_squares_equilibrium(workspace_, guess_, sizes_)) || accept(homotopy(1)) ||
            accept(homotopy(-1)))
            return found_;
        const int attempts = std::max(8, std::min(120, 6000 / d_));
        for (int attempt = 0; attempt < attempts; ++attempt) {
            const Reals other = further_guess(attempt);
            if (accept(newton_.any(other, sizes_)) ||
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

    std::optional<Reals> homotopy(double direction) {
        const std::optional<Reals> end = homotopy_equilibrium(workspace_, guess_, sizes_, direction);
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
    Reals snapped = *x;
    for (int i = 0; i < workspace.states(); ++i)
        snapped[i] = std::abs(snapped[i]) < coincidence * sizes[i] ? 0 : snapped[i];
    if (snapped != *x)
        x = newton.any(snapped, sizes).value_or(*x);
    Start start{*x, typical_sizes(workspace, *x)};
    // An equilibrium much smaller than the guess has more digits to give.
    start.x = newton.any(*x, start.sizes).value_or(*x);
    return start;
}

Start find_start(Workspace& workspace, const Reals& point) {
    return StartSearch(workspace, point).run();
}

} // namespace lagcont
