#include "continuation/equilibria/rest_kind.hpp"

#include "common/kind_table.hpp"
#include "continuation/equilibria/typical_sizes.hpp"

namespace lagcont {

Rules RestKind::plain_rules(std::vector<int> parameters) const {
    return {.parameters = std::move(parameters),
            .states = problem().size(),
            .limits = limits_of(problem()),
            .essential = workspace().neutral(),
            .max_unstable = problem().max_unstable,
            .tolerance = problem().tolerance,
            .storage = problem().storage};
}

bool RestKind::equilibrium_rows(std::span<const double> x, std::span<double> residual,
                                std::vector<Entry<double>>& jacobian) {
    Evaluator& evaluator = workspace().evaluator();
    if (!evaluator.evaluate(x))
        return false;
    std::copy(evaluator.residual().begin(), evaluator.residual().end(), residual.begin());
    const auto first = std::ssize(jacobian);
    jacobian.insert(jacobian.end(), evaluator.jacobian().begin(), evaluator.jacobian().end());
    for (const Pin& pin : problem().pins) {
        residual[pin.row] = x[pin.variable] - pin.value;
        for (auto entry = jacobian.begin() + first; entry != jacobian.end(); ++entry)
            entry->value = entry->row == pin.row ? 0 : entry->value;
        jacobian.push_back({pin.row, pin.variable, 1});
    }
    return true;
}

bool RestKind::persists(const Station& /*station*/, const Reals& scale) const {
    return std::all_of(problem().pins.begin(), problem().pins.end(), [&](const Pin& pin) {
        return relative_residuals(workspace().evaluator(), scale)[pin.row] <= coincidence;
    });
}

Origin Origin::at(const Problem& problem, const TracedCurve& parent, const Event& event) {
    Origin origin{
        problem,       event.x,
        parent.metric, event.multiplicity,
        event.speed,   entry_of(event.kind()).codimension > 1 ? Seed::Entry::beside : Seed::Entry::at};
    origin.x.resize(problem.coordinates());
    origin.metric.truncate(problem.coordinates());
    return origin;
}

} // namespace lagcont
