// Everything that a run needs, with no text left to interpret.
#pragma once

#include "core/motion.hpp"
#include "core/periodic_motion.hpp"

#include <algorithm>
#include <functional>

namespace lagcont {

struct Interval {
    double low = -infinity;
    double high = infinity;

    [[nodiscard]] double length() const { return high - low; }
    [[nodiscard]] bool contains(double x, double slack = 0) const {
        return x >= low - slack && x <= high + slack;
    }
};

struct VariedParameter {
    std::string name;
    double value = 0;
    Interval range;
    bool logarithmic = false;

    /// Where a value lies along the parameter's axis, from 0 to 1; and the inverse of that.
    [[nodiscard]] double share_of(double x) const {
        return logarithmic ? std::log(x / range.low) / std::log(range.high / range.low)
                           : (x - range.low) / range.length();
    }
    [[nodiscard]] double at_share(double share) const {
        if (share <= 0 || share >= 1)
            return share <= 0 ? range.low : range.high;
        return logarithmic ? range.low * std::pow(range.high / range.low, share)
                           : range.low + share * range.length();
    }
};

/// At a degenerate equilibrium some equations say nothing to first order. Each is replaced by holding a
/// variable.
struct Pin {
    int row = 0;
    int variable = 0;
    double value = 0;
};

/// How far a run looks for curves. Each includes the one before.
enum class Search {
    sweep, ///< What the sweep leads to.
    box,   ///< Every curve within both ranges, on the equilibria that are connected to the start.
    all    ///< Other equilibria too.
};

/// What a run needs to follow periodic orbits.
struct CycleRequest {
    std::function<std::unique_ptr<PeriodicEvaluator>()> evaluator;
    Reals at;          ///< The values of the swept parameter at which orbits are listed in full.
    int doublings = 0; ///< How many times in a row a branch of twice the period is started.
    /// Makes the initial value problem, to this tolerance, if the model has a history.
    std::function<Motion(double)> motion;
};

struct Problem {
    std::shared_ptr<const Equation> equation;
    /// If `equation` is the pseudospectral ODE of a fixed N: the delay equation itself, to measure errors by.
    std::shared_ptr<const Equation> delay_equation;
    std::vector<VariedParameter> varied; ///< None, one or two.
    std::vector<Reals> guesses;          ///< At least one. NaN marks a value that the user left open.
    std::vector<Interval> bounds;        ///< One per variable.
    std::vector<Pin> pins;
    int removed_zero_roots = 0; ///< By fixing conserved totals and phases.
    Search search = Search::box;
    int max_unstable = 10;
    double tolerance = 1e-10;
    Storage storage = Storage::automatic;
    std::optional<CycleRequest> cycles;

    [[nodiscard]] int size() const { return equation->size(); }
    /// The number of states and varied parameters.
    [[nodiscard]] int coordinates() const { return size() + count(varied); }
    [[nodiscard]] double quadrature_tolerance() const {
        constexpr double finest = 1e-14; // Rounding allows no better.
        constexpr double coarsest =
            1e-10; // Newton's method and the count need this, whatever the user asks for.
        return std::clamp(tolerance / 1000, finest, coarsest);
    }
    /// With N fixed: the same problem for the delay equation itself.
    [[nodiscard]] Problem for_delay_equation() const {
        Problem exact = *this;
        exact.equation = std::exchange(exact.delay_equation, nullptr);
        return exact;
    }
    /// A guess with its open values set to 1, or to something well inside the bounds.
    [[nodiscard]] Reals filled(Reals guess) const {
        constexpr double off_centre = 0.45; // The very middle is often a point of symmetry.
        for (int i = 0; i < size(); ++i) {
            const auto [low, high] = bounds[i];
            if (!std::isnan(guess[i]))
                continue;
            if (std::isfinite(high - low))
                guess[i] = low + off_centre * (high - low);
            else if (low >= 1 || high <= 1)
                guess[i] = low >= 1 ? 2 * low : high - std::max(std::abs(high) / 2, high == 0 ? 1.0 : 0.0);
            else
                guess[i] = 1;
        }
        return guess;
    }
    /// `state` followed by the parameters' given values.
    [[nodiscard]] Reals point(Reals state) const {
        for (const VariedParameter& parameter : varied)
            state.push_back(parameter.value);
        return state;
    }
};

} // namespace lagcont
