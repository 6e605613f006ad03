#include "continuation/equilibria/rest_kind.hpp"

#include "common/kind_table.hpp"

namespace lagcont {

Rules RestKind::plain_rules(std::vector<int> parameters) const {
    return {.parameters = std::move(parameters),
            .states = problem().size(),
            .limits = limits_of(problem()),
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
    jacobian.insert(jacobian.end(), evaluator.jacobian().begin(), evaluator.jacobian().end());
    return true;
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
