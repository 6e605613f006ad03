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

class Search {
public:
    Search(Workspace& workspace, const Reals& point)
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
        Reals point = guess_;
        for (int i = 0; i < d_; ++i) {
            const Interval& bounds = problem_.bounds[i];
            const double u = 2 * scattered(attempt, attempt % 3 == 0 ? 0 : i) - 1;
            const double size = sizes_[i] * std::pow(10, u * (1 + attempt / attempts_per_decade));
            if (attempt < 2)
                point[i] += (attempt == 0 ? nudge : -nudge) * sizes_[i];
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
            snapped[i] = std::abs(snapped[i]) < coincidence * sizes_[i] ? 0 : snapped[i];
        if (snapped != *x)
            x = newton_.any(snapped, sizes_).value_or(*x);
        found_ = {*x, typical_sizes(workspace_, *x)};
        // An equilibrium much smaller than the guess has more digits to give.
        found_.x = newton_.any(*x, found_.sizes).value_or(*x);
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

Start find_start(Workspace& workspace, const Reals& point) {
    return Search(workspace, point).run();
}

} // namespace lagcont
