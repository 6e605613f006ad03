#include "continuation/equilibria/start_in_range.hpp"

#include "continuation/equilibria/equilibrium_kind.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// How far inside its range a parameter starts if the equations are singular on the edge. The sweep goes back
/// to the edge by itself, but the second parameter stays where it is put.
constexpr double swept_edge_share = 1e-3;
constexpr double edge_share = 1e-6;

/// Follows the branch until varied parameter k reaches `goal`.
std::optional<Reals> carry(Workspace& workspace, const Start& start, int k, double goal) {
    const int index = workspace.states() + k;
    const double value = start.x[index];
    Problem widened = workspace.problem();
    Interval& range = widened.varied[k].range;
    range = {std::min(range.low, value), std::max(range.high, value)};
    widened.varied[k].logarithmic = widened.varied[k].logarithmic && range.low > 0;
    EquilibriumKind kind(workspace, Slice::along(widened, k, start.x));
    Corrector corrector(kind, widened.storage);
    const int side = goal > value ? 1 : -1;
    std::vector<Limit> limits = bounds_of(widened, false);
    limits.push_back({index, goal, side, ends::range});
    limits.push_back({index, value - side * 3 * range.length(), -side, ends::limit});
    for (const int direction : {side, -side}) {
        Metric metric = metric_for(widened, start.sizes);
        const std::optional<Station> first = corrector.correct(
            start.x, unit_direction(count(start.x), index, direction), metric.scales(start.x), {});
        if (!first)
            return std::nullopt;
        Driver driver(corrector, metric, limits, *first);
        if (std::optional<Reals> end = follow(driver, ends::range, 5000))
            return end;
    }
    return std::nullopt;
}

/// The residual and the Jacobian's entries by the states.
std::optional<Reals> fingerprint(Workspace& workspace, const Reals& x) {
    if (workspace.evaluator().adapt(x) == Evaluator::Fit::failed)
        return std::nullopt;
    Reals values = workspace.evaluator().residual();
    for (const Entry<double>& entry : state_jacobian(workspace.evaluator()))
        values.push_back(entry.value);
    return values;
}

/// Whether the equations at `edge` are other than what they tend to from the side of `near`, which is beyond
/// `nearer`.
bool jumps(Workspace& workspace, const Reals& edge, const Reals& nearer, const Reals& near) {
    const std::optional<Reals> first = fingerprint(workspace, nearer);
    const std::optional<Reals> second = fingerprint(workspace, near);
    if (!first || !second)
        return false;
    const std::optional<Reals> there = fingerprint(workspace, edge);
    for (int k = 0; there && k < count(*there); ++k)
        if (std::abs((*there)[k] - (*first)[k]) >
            100 * std::abs((*second)[k] - (*first)[k]) + short_step * std::abs((*first)[k]))
            return true;
    return !there;
}

} // namespace

Reals off_singular_edges(Workspace& workspace, Reals point) {
    const Problem& problem = workspace.problem();
    for (int k = 0; k < count(problem.varied); ++k) {
        const VariedParameter& parameter = problem.varied[k];
        const int index = problem.size() + k;
        if (point[index] != parameter.range.low && point[index] != parameter.range.high)
            continue;
        const auto inward = [&](double share) {
            Reals x = problem.filled(point);
            x[index] = parameter.at_share(point[index] == parameter.range.low ? share : 1 - share);
            return x;
        };
        if (jumps(workspace, inward(0), inward(edge_share), inward(2 * edge_share)))
            point[index] = inward(k == 0 ? swept_edge_share : edge_share)[index];
    }
    return point;
}

Start find_start_in_range(Workspace& workspace, const Reals& point) {
    const Problem& problem = workspace.problem();
    Reals in_range = point;
    for (int k = 0; k < count(problem.varied); ++k)
        in_range[problem.size() + k] =
            std::clamp(point[problem.size() + k], problem.varied[k].range.low, problem.varied[k].range.high);
    in_range = off_singular_edges(workspace, in_range);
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
