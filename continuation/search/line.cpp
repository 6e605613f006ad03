#include "continuation/search/line.hpp"

#include "continuation/equilibria/zero_root_kind.hpp"

namespace lagcont {
namespace {

/// Enough for a seed, which the curve's own equations then correct.
constexpr double scouting_tolerance = 1e-8;

} // namespace

bool in_margin(const Problem& problem, const Reals& x) {
    for (int k = 0; k < count(problem.varied); ++k)
        if (!Interval{edge_inset, 1 - edge_inset}.contains(problem.varied[k].share_of(x[problem.size() + k])))
            return true;
    return false;
}

SearchLine parameter_line(const Problem& problem, int free, Interval shares, double value) {
    const VariedParameter& parameter = problem.varied[free];
    SearchLine line{
        .slice = {problem.size() + free, problem.size() + 1 - free, value, bounds_of(problem, true)},
        .span = {parameter.at_share(shares.low), parameter.at_share(shares.high)}};
    line.slice.limits.insert(line.slice.limits.end(),
                             {{line.slice.free, line.span.low, -1}, {line.slice.free, line.span.high, 1}});
    return line;
}

SearchLine rim_line(const Problem& problem, int state, double value) {
    return {.role = SearchLine::Role::rim, .slice = {problem.size(), state, value, limits_of(problem)}};
}

Rules Scout::rules() const {
    Rules rules = EquilibriumKind::rules();
    rules.tolerance = scouting_tolerance;
    rules.allowance =
        Allowance::usual / 10; // There are many lines, and a place that stalls one may stall them all.
    if (rim_) {
        // A rim turns in the plane with no root crossing. It is drawn, as the edge of a region.
        rules.parameters = {problem().size() + 1, problem().size()};
        rules.tests.clear();
    } else {
        rules.purpose = Driver::Purpose::explore;
    }
    return rules;
}

Readings Scout::read(const Station& station, const Reals& scale) {
    return rim_ ? Readings() : EquilibriumKind::read(station, scale);
}

Offspring Scout::offspring(const TracedCurve& parent, const Event& event) {
    const Origin origin = Origin::at(problem(), parent, event);
    if (rim_ && event.kind() == PointKind::fold)
        return zero_root_curve(workspace(), origin, event);
    return {{curve_through(origin, event)}};
}

} // namespace lagcont
