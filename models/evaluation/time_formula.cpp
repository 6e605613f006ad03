#include "models/evaluation/time_formula.hpp"

#include "common/bisection.hpp"
#include "common/effort.hpp"
#include "models/symbolic/calculus.hpp"

#include <map>
#include <set>

namespace lagcont {
namespace {

constexpr int looks = 16;
/// The search begins this share of the time after its start, to be past a switch there.
constexpr double clearance = 1000 * epsilon;

} // namespace

TimeFormula::TimeFormula(const Graph& graph, Id root) {
    std::map<Id, int> slots{{none, 0}};
    for (const Id id : graph.reachable({root})) {
        Node node = graph[id];
        node.a = slots[node.a];
        node.b = slots[node.b];
        slots[id] = count(nodes_);
        nodes_.push_back(node);
        values_.push_back(node.value);
    }
}

double TimeFormula::at(double time) {
    for (int k = 0; k < count(nodes_); ++k)
        if (const Node& node = nodes_[k]; node.op == Op::parameter)
            values_[k] = time;
        else if (node.op == Op::apply)
            values_[k] = elementary_functions()[node.index].series(values_[node.a])[node.order];
        else if (node.op != Op::constant)
            values_[k] = arithmetic(node.op, values_[node.a], values_[node.b]);
    return values_.back();
}

Switches::Switches(Graph& graph, const std::vector<Id>& expressions, Id clock) {
    std::set<Id> roots;
    const auto of_time = [&](Id id) {
        const std::vector<Id> nodes =
            graph[id].parametric && !graph[id].history ? graph.reachable({id}) : std::vector<Id>();
        return !nodes.empty() &&
               std::none_of(nodes.begin(), nodes.end(), [&](Id part) { return graph[part].scope != none; });
    };
    // Between two of its extrema an argument can change its sign only once.
    const auto watch = [&](Id argument, bool its_sign) {
        roots.insert(graph.apply(step_function, derivative(graph, argument, clock)));
        if (its_sign)
            roots.insert(graph.apply(step_function, argument));
    };
    for (const Id id : graph.reachable(expressions)) {
        const Node node = graph[id];
        const std::string_view name = node.op == Op::apply ? elementary_functions()[node.index].name : "";
        if ((node.op == Op::minimum || node.op == Op::maximum) && of_time(id))
            watch(graph.subtract(node.a, node.b), true);
        else if (name == "floor" && of_time(id))
            roots.insert(id);
        else if ((name == "heaviside" || name == "abs" || name == "tanh" || name == "cosh" ||
                  name.starts_with("erf") || name == "exp") &&
                 of_time(id))
            watch(node.a, name != "exp");
    }
    for (const Id root : roots)
        if (graph[root].parametric)
            watched_.emplace_back(graph, root);
}

std::optional<double> Switches::first(double from, double to) {
    const double begin = from + std::copysign(clearance * std::abs(from) + tiny, to - from);
    std::optional<double> found;
    for (TimeFormula& formula : watched_) {
        spend(100.0 * looks);
        const double end = found.value_or(to);
        const double before = formula.at(begin);
        for (int k = 1; k <= looks && (end - begin) * (to - from) > 0; ++k) {
            const double far = std::lerp(begin, end, static_cast<double>(k) / looks);
            if (formula.at(far) == before)
                continue;
            const double near = std::lerp(begin, end, (k - 1.0) / looks);
            found = halve(near, far, 64, [&](double time) { return formula.at(time) == before; }).first;
            break;
        }
    }
    return found;
}

} // namespace lagcont
