#include "models/evaluation/motion_program.hpp"

#include "models/symbolic/calculus.hpp"

#include <set>

namespace lagcont {
namespace {

/// A few products cost less than a power.
Id with_squarings(Graph& graph, Id expression) {
    constexpr double highest = 16;
    return rewrite(graph, expression, [&](Id id) {
        const Node node = graph[id];
        const double exponent = node.op == Op::power ? graph[node.b].value : 0;
        if (!node.history || exponent < 3 || exponent > highest || exponent != std::floor(exponent))
            return node.history ? none : id;
        Id result = Graph::one;
        Id base = with_squarings(graph, node.a);
        for (int left = static_cast<int>(exponent); left > 0; left /= 2, base = graph.multiply(base, base))
            result = left % 2 == 1 ? graph.multiply(result, base) : result;
        return result;
    });
}

/// To first order, the rounding error of each root over that of one operation.
std::vector<Id> rounding_sizes(Graph& graph, const std::vector<Id>& roots) {
    std::unordered_map<Id, Id> sizes;
    const auto absolute = [&](Id id) { return graph.apply(abs_function, id); };
    const auto size_of = [&](Id id) { return sizes.contains(id) ? sizes[id] : absolute(id); };
    for (const Id id : graph.reachable(roots)) {
        const Node node = graph[id];
        if (!(node.history || node.parametric) || node.op == Op::past || node.a == none)
            continue;
        if (is_integration(node.op)) {
            sizes[id] = integrate(graph, node.op, node.index, size_of(node.a));
            continue;
        }
        const bool additive = node.op == Op::add || node.op == Op::subtract || node.op == Op::negate;
        Id size = additive ? Graph::zero : absolute(id);
        for (const bool second : {false, true})
            if (const Id operand = second ? node.b : node.a;
                operand != none && (additive || graph[operand].history || graph[operand].parametric))
                size = graph.add(
                    size, graph.multiply(absolute(local_derivative(graph, id, second)), size_of(operand)));
        sizes[id] = size;
    }
    std::vector<Id> result = roots;
    std::transform(roots.begin(), roots.end(), result.begin(), size_of);
    return result;
}

} // namespace

MotionProgram::MotionProgram(const Program& rest_program, const std::vector<int>& rows, Parameters parameters)
    : rest(rest_program) {
    Graph graph = rest.model.graph;
    for (const int row : rows)
        rates.push_back(with_squarings(graph, rest.model.right_sides[row]));

    const bool timed = parameters == Parameters::time;
    if (timed)
        switches.emplace(graph, rates, graph.leaf(Op::parameter, 0));
    std::set<Id> lags;
    for (const Id id : graph.reachable(rates))
        if (const Node node = graph[id]; node.op == Op::past)
            lags.insert(node.a);
        else if (is_integration(node.op))
            integrands.push_back({node.a, node.index, node.op != Op::running});
    std::vector<Id> roots;
    for (const Id lag : lags) {
        const Node node = graph[lag];
        lags_move = lags_move || node.history || node.parametric;
        if (node.scope == none) {
            point_lags.push_back(lag);
        } else if (graph.axes()[node.scope].parent == none) {
            if (const std::optional<Affine> line = affine(graph, lag, graph.leaf(Op::axis, node.scope))) {
                lag_lines.push_back({node.scope, line->offset, line->slope});
                roots.insert(roots.end(), {line->offset, line->slope});
            }
        }
    }
    stages[lines] = tape.append(graph, roots);
    stages[main] = tape.append(graph, rates);

    roots.clear();
    std::vector<Id> delayed;
    for (int k = 0; k < count(rows); ++k)
        for (const Partial& partial : gradient(graph, rates[k], About::any_history))
            if (const Node input = graph[partial.input]; input.op != Op::parameter || !timed) {
                const int column =
                    input.index + (input.op == Op::parameter ? count(rest.model.variables) : 0);
                influence.push_back({rows[k], column, partial.derivative, input.a, input.scope});
                (input.op == Op::past ? delayed : roots).push_back(partial.derivative);
            }
    stages[present_influences] = tape.append(graph, roots);
    stages[past_influences] = tape.append(graph, delayed);
    // A step function has the derivative 0, and so would not show in the influences.
    const auto reads_present = [&](const std::vector<Id>& ids) {
        const std::vector<Id> nodes = graph.reachable(ids);
        return std::any_of(nodes.begin(), nodes.end(), [&](Id id) { return graph[id].op == Op::present; });
    };
    for (const Id id : graph.reachable(rates))
        if (graph[id].op == Op::apply)
            roots.push_back(id);
    affine_in_present = !lags_move && !reads_present(roots);
    if (timed)
        term_sizes = rounding_sizes(graph, rates);
    stages[sizes] = tape.append(graph, term_sizes);

    for (std::vector<Id>* ids : {&rates, &term_sizes, &point_lags})
        for (Id& id : *ids)
            id = tape.slot(id);
    for (Influence& one : influence)
        one = {one.row, one.column, tape.slot(one.density), tape.slot(one.lag), one.axis};
    for (LagLine& line : lag_lines)
        line = {line.axis, tape.slot(line.offset), tape.slot(line.slope)};
    for (Integrand& integrand : integrands)
        integrand.slot = tape.slot(integrand.slot);
}

} // namespace lagcont
