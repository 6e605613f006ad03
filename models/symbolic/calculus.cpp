#include "models/symbolic/calculus.hpp"

#include "models/symbolic/algebra.hpp"

#include <map>
#include <unordered_map>

namespace lagcont {
namespace {

bool varies(const Node& node) {
    return node.history || node.parametric;
}

} // namespace

Id local_derivative(Graph& graph, Id id, bool second) {
    const Node node = graph[id];
    const Id a = node.a;
    const Id b = node.b;
    switch (node.op) {
    case Op::add: return Graph::one;
    case Op::subtract: return graph.constant(second ? -1 : 1);
    case Op::negate: return graph.constant(-1);
    case Op::multiply: return second ? a : b;
    case Op::divide: return second ? graph.negate(graph.divide(id, b)) : graph.divide(Graph::one, b);
    case Op::power:
        return second ? graph.multiply(id, graph.apply(log_function, a))
                      : graph.multiply(b, graph.power(a, graph.subtract(b, Graph::one)));
    case Op::minimum:
    case Op::maximum: {
        const Id takes_b =
            graph.apply(step_function, node.op == Op::minimum ? graph.subtract(a, b) : graph.subtract(b, a));
        return second ? takes_b : graph.subtract(Graph::one, takes_b);
    }
    case Op::past: return graph.negate(graph.past(node.index, a, node.order + 1));
    default: return graph.apply(node.index, a, node.order + 1);
    }
}

std::vector<Partial> gradient(Graph& graph, Id scalar, About about) {
    const bool resting = about == About::constant_history;
    std::map<Id, Id, std::greater<>> adjoints{{scalar, Graph::one}};
    // An operand that is constant along an axis receives the integral along it.
    const auto pass = [&](Id operand, Id adjoint, int scope) {
        for (; scope != graph[operand].scope; scope = graph.axes()[scope].parent)
            adjoint = integrate(graph, Op::integral, scope, adjoint);
        Id& sum = adjoints.try_emplace(operand, Graph::zero).first->second;
        sum = graph.add(sum, adjoint);
    };

    std::vector<Partial> partials;
    for (const auto& [id, adjoint] : adjoints) { // Operands are inserted further on, and so are met later.
        const Node node = graph[id];
        if (adjoint == Graph::zero || !varies(node))
            continue;
        if (node.op == Op::present || node.op == Op::parameter || node.op == Op::past) {
            partials.push_back({id, adjoint});
            if (node.op != Op::past || resting)
                continue;
        }
        if (node.op == Op::integral) {
            pass(node.a, adjoint, node.index);
        } else if (is_integration(node.op)) {
            const Op transposed = node.op == Op::running ? Op::tail : Op::running;
            pass(node.a, integrate(graph, transposed, node.index, adjoint), node.index);
        } else {
            for (const bool second : {false, true}) {
                const Id operand = second ? node.b : node.a;
                if (operand == none || !varies(graph[operand]))
                    continue;
                const Id local = local_derivative(graph, id, second);
                pass(operand, graph.multiply(adjoint, resting ? at_rest(graph, local) : local), node.scope);
            }
        }
    }
    return partials;
}

Id derivative(Graph& graph, Id expression, Id input) {
    std::unordered_map<Id, Id> derivatives{{input, Graph::one}};
    const auto known = [&](Id id) {
        const auto found = derivatives.find(id);
        return found == derivatives.end() ? Graph::zero : found->second;
    };
    for (const Id id : graph.reachable({expression})) {
        const Node node = graph[id];
        if (known(node.a) == Graph::zero && known(node.b) == Graph::zero)
            continue;
        if (is_integration(node.op)) {
            derivatives[id] = integrate(graph, node.op, node.index, known(node.a));
            continue;
        }
        // In log(c s), as in the densities, the array s drops out.
        if (const Node inner = graph[node.a];
            node.op == Op::apply && node.index == log_function && node.order == 0 &&
            inner.op == Op::multiply && (known(inner.a) == Graph::zero || known(inner.b) == Graph::zero)) {
            const Id factor = known(inner.a) == Graph::zero ? inner.b : inner.a;
            derivatives[id] = graph.divide(known(factor), factor);
            continue;
        }
        Id sum = Graph::zero;
        for (const bool second : {false, true})
            if (const Id inner = known(second ? node.b : node.a); inner != Graph::zero)
                sum = graph.add(sum, graph.multiply(local_derivative(graph, id, second), inner));
        derivatives[id] = sum;
    }
    return known(expression);
}

} // namespace lagcont
