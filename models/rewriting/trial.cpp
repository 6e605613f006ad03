#include "models/rewriting/trial.hpp"

#include "models/evaluation/compiled_equation.hpp"

namespace lagcont {
namespace {

constexpr double trial_accuracy = 1e-13;

/// A bounded function of the lag that is 0 at 0, and moves as much in the first as in the last of many
/// decades.
Id wander(Graph& graph, Id lag, int variable) {
    const Id phase =
        graph.multiply(graph.constant(1 + scattered(variable, 2)),
                       graph.apply(find_elementary("atan"), graph.power(lag, graph.constant(0.125))));
    return graph.apply(find_elementary("sin"), phase);
}

} // namespace

Reals values_on(const System& system, const std::vector<Id>& expressions, const TrialHistory& history) {
    // With the history put in, what is left are numbers and plain integrals: the right sides of a small
    // system.
    System plain;
    Graph& graph = plain.graph;
    std::unordered_map<Id, Id> copies{{none, none}};
    for (const Id id : system.graph.reachable(expressions)) {
        Node node = system.graph[id];
        for (Id* operand : {&node.a, &node.b, &node.c})
            *operand = copies.at(*operand);
        Id copy = none;
        if (node.op == Op::present || node.op == Op::past) {
            copy = graph.constant(history.present[node.index]);
            if (node.op == Op::past && !history.swing.empty())
                copy = graph.add(copy, graph.multiply(graph.constant(history.swing[node.index]),
                                                      wander(graph, node.a, node.index)));
        } else {
            copy =
                node.op == Op::parameter ? graph.constant(history.parameters[node.index]) : graph.build(node);
        }
        copies[id] = copy;
    }
    Reals values;
    for (const Id id : expressions) {
        values.push_back(graph.is_constant(copies[id]) ? graph[copies[id]].value : not_a_number);
        if (!graph.is_constant(copies[id]))
            plain.right_sides.push_back(copies[id]);
    }
    const auto undefined = [&](Id id) { return std::isnan(graph[id].value); };
    const std::vector<Id> nodes = graph.reachable(plain.right_sides);
    if (plain.right_sides.empty() || std::any_of(nodes.begin(), nodes.end(), undefined))
        return values;
    std::vector<int> places;
    for (int k = 0; k < count(expressions); ++k)
        if (!graph.is_constant(copies[expressions[k]]))
            places.push_back(k);
    plain.variables.resize(places.size());
    plain.formulas.assign(places.size(), system.formulas[0]);
    const CompiledEquation equation(lower_model(std::move(plain), nullptr, std::nullopt));
    const std::unique_ptr<Evaluator> evaluator = equation.evaluator(trial_accuracy);
    if (evaluator->adapt(Reals(equation.size())) != Evaluator::Fit::failed)
        for (int k = 0; k < count(places); ++k)
            values[places[k]] = evaluator->residual()[k];
    return values;
}

} // namespace lagcont
