#include "continuation/equilibria/equilibrium_kind.hpp"

#include "continuation/equilibria/branch_point_kind.hpp"
#include "continuation/equilibria/fold_kind.hpp"
#include "continuation/equilibria/hopf_kind.hpp"
#include "continuation/equilibria/line_fold_kind.hpp"
#include "continuation/equilibria/switching.hpp"

namespace lagcont {

bool EquilibriumKind::evaluate(std::span<const double> x, std::span<double> residual,
                               std::vector<Entry<double>>& jacobian) {
    if (slice_.frozen) {
        residual.back() = x[*slice_.frozen] - slice_.value;
        jacobian.push_back({count(residual) - 1, *slice_.frozen, 1});
    }
    return equilibrium_rows(x, residual, jacobian);
}

Rules EquilibriumKind::rules() const {
    Rules rules = plain_rules({slice_.free});
    rules.limits = slice_.limits;
    FoldingTests::add_to(rules, PointKind::fold, PointKind::branch_point);
    rules.crossings.emplace_back(Way::pair, Meaning{.kind = PointKind::hopf, .limited = true});
    return rules;
}

Readings EquilibriumKind::read(const Station& station, const Reals& scale) {
    Readings readings;
    folding_.read(station, scale, slice_.free, readings.tests);
    return readings;
}

bool EquilibriumKind::admits(const Event& event) {
    return event.kind() != PointKind::hopf || has_crossing_pair(workspace(), event);
}

void EquilibriumKind::describe(Event& event, Traits& /*traits*/) {
    if (event.kind() == PointKind::hopf) {
        event.l1 = lyapunov_at(workspace(), event, event.crossing_omega, event.multiplicity);
    } else if (event.kind() == PointKind::fold) {
        Bordered null_space(problem().size(), 1, event.scale, problem().storage);
        if (!event.on_neutral_curve && settle_at(workspace(), event.x, 0, event.scale, null_space))
            event.quadratic = if_finite(fold_coefficient(workspace(), event.x, null_space));
    } else if (const std::optional<Bordered> null_space = branch_point_null_space(workspace(), event)) {
        event.type = branch_point_type(workspace(), slice_, event, *null_space);
    }
}

/// Within rounding of a pitchfork, the root that touches the axis may seem to cross it, as at a fold.
void EquilibriumKind::conclude(TracedCurve& curve) {
    std::vector<Event>& events = curve.events;
    const std::vector<Event> all = events;
    std::erase_if(events, [&](const Event& fold) {
        return fold.kind() == PointKind::fold && std::any_of(all.begin(), all.end(), [&](const Event& other) {
                   return other.kind() == PointKind::branch_point &&
                          scaled_distance(other.x, fold.x, fold.scale) <
                              (other.type == transcritical ? same_singular_point : singular_clearance);
               });
    });
}

Offspring EquilibriumKind::other_branches(const Event& event, const Seed& model) {
    return event.kind() == PointKind::branch_point ? switch_branches(workspace(), slice_, event, model)
                                                   : Offspring();
}

Seed EquilibriumKind::curve_through(Origin origin, const Event& event) const {
    if (event.kind() == PointKind::hopf)
        return hopf_seed(origin, event.crossing_omega);
    if (event.kind() == PointKind::fold)
        return event.on_neutral_curve ? line_fold_seed(origin) : fold_seed(origin);
    const std::array<double, 2> sweep = slice_.direction(problem());
    if (const std::optional<Bordered> null_space = branch_point_null_space(workspace(), event)) {
        origin.multiplicity = null_space->multiplicity();
        if (origin.multiplicity == 2 && event.on_neutral_curve &&
            unfolds(workspace(), *null_space, sweep, event))
            return line_crossing_seed(origin, sweep);
    }
    return branch_point_seed(origin, sweep);
}

Offspring EquilibriumKind::offspring(const TracedCurve& parent, const Event& event) {
    const Origin origin = Origin::at(problem(), parent, event);
    Offspring result = other_branches(event, equilibrium_seed(origin));
    if (slice_.frozen)
        result.seeds.push_back(curve_through(origin, event));
    return result;
}

Seed equilibrium_seed(const Origin& origin) {
    return origin.seed(CurveKind::equilibrium, [origin] {
        return std::make_unique<EquilibriumKind>(origin.problem, Slice::along(origin.problem, 0, origin.x),
                                                 origin.rate);
    });
}

} // namespace lagcont
