#include "continuation/search/deflation.hpp"

#include "continuation/equilibria/problem_space.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

namespace lagcont {
namespace {

constexpr int most_iterations = 40;
/// The longest step, relative to the states or their sizes; and the one after which plain Newton takes over.
constexpr double longest_step = 1.5;
constexpr double last_step = 1e-6;
/// Equilibria that are closer than this, relative, are taken for one. A multiple one is not determined
/// better.
constexpr double same_equilibrium = 1e-4;
/// An iteration that takes a state beyond this multiple of its size is chasing a zero at infinity.
constexpr double farthest = 1e6;
/// The guesses lie within so many decades of the sizes, the last ones farthest.
constexpr double widest_decades = 2.5;

class Deflation {
public:
    Deflation(Workspace& workspace, std::vector<Reals> known, const Reals& sizes)
        : workspace_(workspace), d_(workspace.states()), known_(std::move(known)), sizes_(sizes),
          solver_(workspace.problem().storage), newton_(workspace),
          bounds_(bounds_of(workspace.problem(), false)) {}

    /// Each equilibrium that it converges to is known from then on, also one outside the bounds.
    std::optional<Start> from(Reals x) {
        for (int iteration = 0;; ++iteration) {
            const std::optional<double> length = iteration < most_iterations ? step(x) : std::nullopt;
            if (!length)
                return std::nullopt;
            if (*length < last_step)
                break;
        }
        if (is_known(x))
            return std::nullopt;
        const std::optional<Start> found =
            polished_start(workspace_, newton_, newton_.any(x, sizes_), sizes_);
        if (!found || is_known(found->x))
            return std::nullopt;
        known_.push_back(found->x);
        // A factor that underflows makes a residual 0 with no equilibrium there. So does a whole family of
        // them.
        return inside(bounds_, found->x, found->sizes) && !nearly_singular(workspace_, found->x)
                   ? found
                   : std::nullopt;
    }

private:
    [[nodiscard]] Reals scale_at(const Reals& x) const {
        Reals scale = sizes_;
        for (int i = 0; i < d_; ++i)
            scale[i] = std::max(scale[i], std::abs(x[i]));
        return scale;
    }

    [[nodiscard]] bool is_known(const Reals& x) const {
        return std::any_of(known_.begin(), known_.end(), [&](const Reals& other) {
            return scaled_distance(x, other, scale_at(x)) < same_equilibrium;
        });
    }

    /// Returns the length of the plain Newton step.
    std::optional<double> step(Reals& x) {
        Evaluator& evaluator = workspace_.evaluator();
        if (!evaluator.evaluate(x))
            return std::nullopt;
        const Reals scale = scale_at(x);
        std::vector<Entry<double>> jacobian = state_jacobian(evaluator);
        for (Entry<double>& entry : jacobian)
            entry.value *= scale[entry.column];
        if (!solver_.factor(d_, jacobian))
            return std::nullopt;
        Reals move = evaluator.residual();
        solver_.solve(move);
        double length = 0;
        for (int i = 0; i < d_; ++i) {
            length = std::max(length, std::abs(move[i]));
            move[i] *= -scale[i];
        }
        // The derivative of the logarithm of the product along the step.
        double slope = 0;
        for (const Reals& other : known_) {
            const Reals unit = scale_at(other);
            const double squared = square(scaled_distance(x, other, unit));
            slope -= 2 * scaled_dot(along(x, -1, other), move, unit) / (squared * (1 + squared));
        }
        const double factor = std::clamp(1 / (1 - slope), -longest_step / length, longest_step / length);
        for (int i = 0; i < d_; ++i) {
            // A step across a bound goes most of the way to it, where many equilibria lie.
            const Interval& bounds = workspace_.problem().bounds[i];
            const double next = x[i] + factor * move[i];
            x[i] = bounds.contains(next)
                       ? next
                       : std::lerp(std::clamp(next, bounds.low, bounds.high), x[i], last_step);
            if (!(std::abs(x[i]) < farthest * sizes_[i]))
                return std::nullopt;
        }
        return length;
    }

    Workspace& workspace_;
    int d_;
    std::vector<Reals> known_;
    const Reals& sizes_;
    LinearSolver<double> solver_;
    StateNewton newton_;
    std::vector<Limit> bounds_;
};

} // namespace

std::vector<Start> other_equilibria(Workspace& workspace, const Reals& point, std::vector<Reals> known,
                                    const Reals& sizes, DeflationEffort effort) {
    std::vector<Start> found;
    Deflation deflation(workspace, std::move(known), sizes);
    for (int attempt = 0; attempt < effort.guesses && count(found) < effort.most_found; ++attempt) {
        const double decades = std::min(widest_decades, 1 + widest_decades * attempt / effort.guesses);
        const Reals guess = scattered_guess(workspace.problem(), point, sizes, attempt, decades);
        if (attempt == 0 && workspace.evaluator().adapt(guess) == Evaluator::Fit::failed)
            continue;
        // A guess that has led to one equilibrium often leads to the next, once that is deflated.
        while (count(found) < effort.most_found) {
            std::optional<Start> next = deflation.from(guess);
            if (!next)
                break;
            found.push_back(std::move(*next));
        }
    }
    return found;
}

} // namespace lagcont
