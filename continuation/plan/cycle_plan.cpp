#include "continuation/plan/cycle_plan.hpp"

#include "continuation/cycles/cycle_seeds.hpp"
#include "continuation/cycles/settled_orbit.hpp"

namespace lagcont {

bool trace_cycles(const Problem& problem, const Reals& rest, Collection& collection, Catalogue& catalogue) {
    catalogue.end_search();
    const auto start_from = [&](PointKind kind) {
        for (const auto& [event, label] : catalogue.points_of(kind))
            if (event.unstable && *event.unstable <= problem.max_unstable)
                collection.add(label, [&, point = &event] {
                    Offspring offspring;
                    add_curve_from_hopf(problem, *point, offspring);
                    return offspring;
                });
        return collection.trace_all();
    };
    if (!start_from(PointKind::hopf))
        return false;
    if (problem.cycles->motion && problem.varied[0].range.contains(problem.varied[0].value))
        collection.add("the history", [&] { return branch_from_history(problem, rest); });
    return collection.trace_all() && start_from(PointKind::generalized_hopf);
}

} // namespace lagcont
