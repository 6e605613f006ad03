#include "models/symbolic/time_derivative.hpp"

#include "common/format.hpp"
#include "models/symbolic/algebra.hpp"
#include "models/symbolic/calculus.hpp"

#include <unordered_map>

namespace lagcont {
namespace {

/// The table of functions ends at the third derivative, and the normal forms need three of the result. So the
/// first must be written in terms of functions again.
Id slope_of_function(Graph& g, Id id, const Spot& spot) {
    const Node node = g[id];
    const std::string_view name = elementary_functions()[node.index].name;
    const auto of = [&](std::string_view other) { return g.apply(find_elementary(other), node.a); };
    const auto squared = [&](Id x) { return g.multiply(x, x); };
    if (name == "exp" || name == "expm1")
        return of("exp");
    if (name == "log" || name == "log1p")
        return g.divide(Graph::one, name == "log" ? node.a : g.add(Graph::one, node.a));
    if (name == "sin" || name == "cos")
        return name == "sin" ? of("cos") : g.negate(of("sin"));
    if (name == "sinh" || name == "cosh")
        return of(name == "sinh" ? "cosh" : "sinh");
    if (name == "tan" || name == "tanh")
        return g.divide(Graph::one, squared(of(name == "tan" ? "cos" : "cosh")));
    if (name == "atan")
        return g.divide(Graph::one, g.add(Graph::one, squared(node.a)));
    if (name == "abs")
        return g.subtract(g.multiply(g.constant(2), of("heaviside")), Graph::one);
    spot.fail(fmt::format("the derivative in time of {}(...) is not known here; write it out", name));
}

} // namespace

Id time_derivative(Graph& graph, Id expression, Id clock, const Spot& spot) {
    std::unordered_map<Id, Id> rates;
    const auto rate = [&](Id id) { return id == none ? Graph::zero : rates.at(id); };
    for (const Id id : graph.reachable({expression})) {
        const Node node = graph[id];
        Id result = id == clock ? Graph::one : Graph::zero;
        if (node.op == Op::present) {
            result = graph.past(node.index, Graph::zero, 1);
        } else if (node.op == Op::past) {
            result = graph.multiply(graph.past(node.index, node.a, node.order + 1),
                                    graph.subtract(Graph::one, rate(node.a)));
        } else if (node.op == Op::written) {
            const auto at_limit = [&](Id limit) {
                return rate(limit) == Graph::zero
                           ? Graph::zero
                           : graph.multiply(
                                 substitute(graph, node.a, graph.leaf(Op::dummy, node.index), limit),
                                 rate(limit));
            };
            Node inner = node;
            inner.a = rate(node.a);
            result = graph.add(graph.build(inner), graph.subtract(at_limit(node.c), at_limit(node.b)));
        } else if (node.op == Op::apply && rate(node.a) != Graph::zero) {
            result = graph.multiply(slope_of_function(graph, id, spot), rate(node.a));
        } else {
            for (const bool second : {false, true})
                if (const Id inner = rate(second ? node.b : node.a); inner != Graph::zero)
                    result = graph.add(result, graph.multiply(local_derivative(graph, id, second), inner));
        }
        rates[id] = result;
    }
    return rate(expression);
}

} // namespace lagcont
