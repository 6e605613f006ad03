#include "continuation/equilibria/typical_sizes.hpp"

#include "continuation/path/metric.hpp"

#include <numeric>

namespace lagcont {
namespace {

/// The probing is done off the given point by these shares of a parameter's range and of a state.
constexpr double parameter_offset = 0.07;
constexpr double state_offset = 0.03;
/// The relative change of the determinant that counts as marked.
constexpr double marked_change = 0.5;
/// A determinant is rounding if changing its entries by the first share changes it by the second.
constexpr double rounding_jolt = 1e-9;
constexpr double rounding_response = 0.05;
/// A determinant that is smaller by this factor than a little way off is nearly singular.
constexpr double singular_ratio = 1e4;
/// A state is rounding, not a size, below these shares of what balances its equation and of its threshold.
constexpr double rounding_of_balance = 1e-7;
constexpr double rounding_of_threshold = 1e-12;
/// The most by which a state's size may exceed the state, if only the parameters' pull on it says so.
constexpr double most_driven_growth = 1e4;

class Probe {
public:
    /// At a special point the determinant is 0, and at a parameter of 0 the nonlinearity may be switched off.
    /// So the probing is done a little way off.
    Probe(Workspace& workspace, const Reals& point)
        : workspace_(workspace), point_(point), solver_(workspace.problem().storage) {
        given_ = determinant(point).value_or(Determinant{});
        for (int k = 0; k < count(workspace.problem().varied); ++k) {
            const Interval& range = workspace.problem().varied[k].range;
            double& parameter = point_[workspace.states() + k];
            const double reach =
                range.contains(0) ? range.length() : std::min(range.length(), std::abs(parameter));
            parameter +=
                (parameter < (range.low + range.high) / 2 ? parameter_offset : -parameter_offset) * reach;
        }
        for (int i = 0; i < workspace.states(); ++i)
            point_[i] *= 1 - state_offset * (1 + scattered(i, 0)) / std::sqrt(workspace.states());
        if (!determinant(point_))
            point_ = point;
        base_ = determinant(point_).value_or(given_);
        log_reference_ = std::max(given_.log_size, base_.log_size);
    }

    /// The least amount, to within a factor of 2, by which the given states must grow. 0 if none will do.
    double threshold(const std::vector<int>& states) {
        // Upward, since a periodic nonlinearity may undo itself further out.
        constexpr double stride = 1;
        constexpr double extreme = 24;
        const double own = std::abs(point_[states[0]]);
        double high = own > 0 && states.size() == 1 ? std::log10(own) - 4 : -extreme;
        if (log_reference_ == -infinity || changes(states, high))
            return 0;
        for (high += stride; !changes(states, high); high += stride)
            if (high > extreme)
                return 0;
        for (int halving = 1; halving <= 2; ++halving)
            if (const double middle = high - std::ldexp(stride, -halving); changes(states, middle))
                high = middle;
        // Far enough out, rounding alone changes a determinant.
        const std::optional<Determinant> there = determinant(moved(states, high));
        const std::optional<Determinant> jolted = determinant(moved(states, high), rounding_jolt);
        const bool rounding =
            there && jolted &&
            differ(*there, *jolted,
                   rounding_response * std::max(1.0, std::abs(there->relative_to(log_reference_))));
        return rounding ? 0 : std::pow(10, high);
    }

    /// Whether the given point is next to a fold or a branch point.
    [[nodiscard]] bool nearly_singular() const {
        return given_.log_size < base_.log_size - std::log(singular_ratio) - workspace_.states() / 10.0;
    }
    [[nodiscard]] const Reals& point() const { return point_; }

private:
    /// With each entry changed by up to the fraction `jolt`.
    std::optional<Determinant> determinant(const Reals& point, double jolt = 0) {
        if (!workspace_.evaluator().evaluate(point))
            return std::nullopt;
        std::vector<Entry<double>> entries = state_jacobian(workspace_.evaluator());
        for (int k = 0; k < count(entries) && jolt > 0; ++k)
            entries[k].value *= 1 + jolt * square(scattered(k, 0));
        return solver_.factor(workspace_.states(), entries) ? solver_.determinant() : Determinant{};
    }

    [[nodiscard]] Reals moved(const std::vector<int>& states, double exponent) const {
        Reals point = point_;
        for (const int i : states)
            point[i] += (workspace_.problem().bounds[i].high <= point_[i] ? -1 : 1) * std::pow(10, exponent);
        return point;
    }

    [[nodiscard]] bool differ(const Determinant& a, const Determinant& b, double by) const {
        return std::abs(a.relative_to(log_reference_) - b.relative_to(log_reference_)) > by;
    }

    bool changes(const std::vector<int>& states, double exponent) {
        const std::optional<Determinant> there = determinant(moved(states, exponent));
        return !there || differ(*there, base_, marked_change);
    }

    Workspace& workspace_;
    Reals point_;
    LinearSolver<double> solver_;
    Determinant given_;
    Determinant base_;
    double log_reference_;
};

/// For each state, the size at which it balances the terms of its own equation, or of any equation.
Reals balancing_sizes(const std::vector<Entry<double>>& jacobian, const Reals& sizes, int states,
                      bool any_equation) {
    Reals row_sizes(states);
    for (const Entry<double>& entry : jacobian)
        row_sizes[entry.row] += std::abs(entry.value) * sizes[entry.column];
    Reals found(states);
    for (const Entry<double>& entry : jacobian)
        if (entry.column < states && entry.value != 0 && (entry.row == entry.column || any_equation))
            found[entry.column] = std::max(found[entry.column], row_sizes[entry.row] / std::abs(entry.value));
    return found;
}

/// Gives the states of unknown size one, from their own equations first.
void balance(const std::vector<Entry<double>>& jacobian, Reals& sizes, int states) {
    for (int pass = 0; pass < 2 * std::min(states, 20); ++pass) {
        const Reals found = balancing_sizes(jacobian, sizes, states, pass % 2 == 1);
        for (int i = 0; i < states; ++i)
            sizes[i] = sizes[i] > 0 ? sizes[i] : found[i];
    }
}

} // namespace

Reals relative_residuals(Evaluator& evaluator, const Reals& scale) {
    Reals sizes = term_sizes(evaluator, scale);
    for (const Entry<double>& entry : evaluator.jacobian())
        if (entry.column < count(scale))
            sizes[entry.row] += std::abs(entry.value) * scale[entry.column];
    for (int row = 0; row < count(sizes); ++row)
        sizes[row] = std::abs(evaluator.residual()[row]) / (sizes[row] + std::numeric_limits<double>::min());
    return sizes;
}

bool nearly_singular(Workspace& workspace, const Reals& point) {
    return Probe(workspace, point).nearly_singular();
}

Reals typical_sizes(Workspace& workspace, const Reals& point) {
    const int d = workspace.states();
    Reals thresholds(d);
    Probe probe(workspace, point);
    constexpr int probed_singly = 24;
    if (d <= probed_singly) {
        for (int i = 0; i < d; ++i)
            thresholds[i] = probe.threshold({i});
    } else {
        std::vector<int> all(d);
        std::iota(all.begin(), all.end(), 0);
        thresholds.assign(d, probe.threshold(all));
    }

    const bool defined = workspace.evaluator().evaluate(probe.point());
    const std::vector<Entry<double>> jacobian =
        defined ? workspace.evaluator().jacobian() : std::vector<Entry<double>>();
    // How far the parameters drive each state when they change by a tenth of their units in the metric.
    Reals sizes(workspace.coordinates());
    for (int k = 0; k < count(workspace.problem().varied); ++k) {
        Metric metric;
        metric.add_parameter(workspace.problem().varied[k].range);
        sizes[d + k] = metric.scales({point[d + k]})[0] / 10;
    }
    const Reals driven = balancing_sizes(jacobian, sizes, d, false);
    std::transform(point.begin(), point.begin() + d, sizes.begin(), [](double y) { return std::abs(y); });
    const Reals balanced = balancing_sizes(jacobian, sizes, d, false);
    for (int i = 0; i < d; ++i) {
        // A state may be at rounding level rather than at 0. If it is not, a threshold far above it is not
        // trusted.
        const double own = sizes[i];
        if (own <= rounding_of_balance * balanced[i] ||
            own < rounding_of_threshold * std::min(thresholds[i], 1.0))
            sizes[i] = thresholds[i];
        else if (thresholds[i] > 0)
            sizes[i] = std::max(own, std::min(thresholds[i], std::max(30 * own, driven[i])));
        else
            sizes[i] = std::max(own, std::min(driven[i], most_driven_growth * own));
    }
    balance(jacobian, sizes, d);
    sizes.resize(d);
    for (int i = 0; i < d; ++i) {
        const double room = workspace.problem().bounds[i].length();
        sizes[i] = std::min(sizes[i] > tiny && sizes[i] < huge ? sizes[i] : 1, room);
    }
    return sizes;
}

} // namespace lagcont
