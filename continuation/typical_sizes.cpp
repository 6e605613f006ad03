#include "typical_sizes.hpp"

#include <numeric>

namespace lagcont {
namespace {

class Probe {
public:
    Probe(Workspace& workspace, const Reals& point)
        : workspace_(workspace), point_(point), solver_(workspace.problem().storage) {
        base_ = determinant(point).value_or(Determinant{});
        // At a special point the determinant is 0, and says nothing; a little way along the range it does.
        log_reference_ = base_.log_size;
        for (int k = 0; k < count(workspace.problem().varied); ++k) {
            const Interval& range = workspace.problem().varied[k].range;
            Reals moved = point;
            double& parameter = moved[workspace.states() + k];
            const double reach =
                range.contains(0) ? range.length() : std::min(range.length(), std::abs(parameter));
            parameter += (parameter < (range.low + range.high) / 2 ? 0.07 : -0.07) * reach;
            log_reference_ = std::max(log_reference_, determinant(moved).value_or(base_).log_size);
        }
    }

    /// The least amount, to within a factor of 2, by which the given states must grow. 0 if none will do.
    double threshold(const std::vector<int>& states) {
        double low = -30;
        double high = 30;
        if (log_reference_ == -infinity || !changes(states, high) || changes(states, low))
            return 0;
        while (high - low > 0.3) {
            const double middle = (low + high) / 2;
            (changes(states, middle) ? high : low) = middle;
        }
        return std::pow(10, high);
    }

private:
    std::optional<Determinant> determinant(const Reals& point) {
        if (!workspace_.evaluator().evaluate(point))
            return std::nullopt;
        return solver_.factor(workspace_.states(), state_jacobian(workspace_.evaluator()))
                   ? solver_.determinant()
                   : Determinant{};
    }

    bool changes(const std::vector<int>& states, double exponent) {
        Reals moved = point_;
        for (const int i : states)
            moved[i] += (workspace_.problem().bounds[i].high <= point_[i] ? -1 : 1) * std::pow(10, exponent);
        const std::optional<Determinant> there = determinant(moved);
        return !there ||
               std::abs(there->relative_to(log_reference_) - base_.relative_to(log_reference_)) > 0.5;
    }

    Workspace& workspace_;
    const Reals& point_;
    LinearSolver<double> solver_;
    Determinant base_;
    double log_reference_;
};

/// Gives each state of unknown size the size at which it balances the other terms of an equation, its own
/// first.
void balance(const std::vector<Entry<double>>& jacobian, Reals& sizes, int states) {
    for (int pass = 0; pass < 2 * std::min(states, 20); ++pass) {
        Reals row_sizes(states);
        for (const Entry<double>& entry : jacobian)
            row_sizes[entry.row] += std::abs(entry.value) * sizes[entry.column];
        Reals found(states);
        for (const Entry<double>& entry : jacobian)
            if (entry.column < states && entry.value != 0 && (entry.row == entry.column || pass % 2 == 1))
                found[entry.column] =
                    std::max(found[entry.column], row_sizes[entry.row] / std::abs(entry.value));
        for (int i = 0; i < states; ++i)
            sizes[i] = sizes[i] > 0 ? sizes[i] : found[i];
    }
}

} // namespace

std::vector<Entry<double>> state_jacobian(const Evaluator& evaluator) {
    std::vector<Entry<double>> entries = evaluator.jacobian();
    std::erase_if(entries,
                  [&](const Entry<double>& entry) { return entry.column >= count(evaluator.residual()); });
    return entries;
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

    Reals sizes(workspace.coordinates());
    for (int i = 0; i < d; ++i) {
        const double own = std::abs(point[i]);
        sizes[i] =
            own > 1e-9 * thresholds[i] ? std::max(own, std::min(thresholds[i], 30 * own)) : thresholds[i];
    }
    for (int k = 0; k < count(workspace.problem().varied); ++k)
        sizes[d + k] = workspace.problem().varied[k].range.length() / 60;
    if (workspace.evaluator().evaluate(point)) {
        // A state that only enters linearly may be at rounding level rather than at 0.
        Reals balanced = sizes;
        for (int i = 0; i < d; ++i)
            balanced[i] = thresholds[i] > 0 ? sizes[i] : 0;
        balance(workspace.evaluator().jacobian(), balanced, d);
        for (int i = 0; i < d; ++i)
            sizes[i] = sizes[i] > 1e-9 * balanced[i] ? sizes[i] : balanced[i];
        balance(workspace.evaluator().jacobian(), sizes, d);
    }
    sizes.resize(d);
    for (int i = 0; i < d; ++i) {
        const double room = workspace.problem().bounds[i].length();
        sizes[i] = std::min(sizes[i] > 1e-100 && sizes[i] < 1e100 ? sizes[i] : 1, room);
    }
    return sizes;
}

} // namespace lagcont
