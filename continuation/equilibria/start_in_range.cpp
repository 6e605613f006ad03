#include "continuation/equilibria/start_in_range.hpp"

#include "continuation/equilibria/equilibrium_kind.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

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

} // namespace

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
