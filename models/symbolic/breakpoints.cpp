#include "models/symbolic/breakpoints.hpp"

#include "common/format.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/algebra.hpp"

#include <algorithm>

namespace lagcont {
namespace {

struct Switch {
    Id argument; ///< The integrand changes its formula where this is 0.
    bool jump;
};

std::vector<Switch> switches(Graph& graph, Id integrand) {
    std::vector<Switch> all;
    // Inner nodes come first, so the switches of an inner integral are known by the time it is met.
    for (const Id id : graph.reachable({integrand})) {
        const Node node = graph[id];
        if (node.op == Op::apply && (node.index == step_function || node.index == abs_function)) {
            all.push_back({node.a, node.index == step_function});
        } else if (node.op == Op::minimum || node.op == Op::maximum) {
            all.push_back({graph.subtract(node.a, node.b), false});
        } else if (node.op == Op::written) {
            // An inner integral has a kink where one of its own switches passes a limit.
            const Id dummy = graph.leaf(Op::dummy, node.index);
            for (int k = count(all) - 1; k >= 0 && count(all) < 20 * limits::breakpoints; --k)
                for (const Id limit : {node.b, node.c})
                    if (graph.depends(all[k].argument, graph[dummy].free) && graph[limit].free != 0)
                        all.push_back({substitute(graph, all[k].argument, dummy, limit), false});
        }
    }
    return all;
}

/// Solves expression = target by undoing its operations from the outside in.
class Solver {
public:
    Solver(Graph& graph, Id variable) : graph_(graph), variable_(variable), bit_(graph[variable].free) {}

    [[nodiscard]] const std::vector<Id>& solutions() const { return solutions_; }

    bool solve(Id expression, Id target) {
        if (!moves(expression))
            return true;
        if (++steps_ > 100 * limits::breakpoints)
            return false;
        if (const std::optional<Affine> line = affine(graph_, expression, variable_)) {
            if (line->slope != Graph::zero)
                solutions_.push_back(graph_.divide(graph_.subtract(target, line->offset), line->slope));
            return true;
        }
        const Node node = graph_[expression];
        if (node.op == Op::minimum || node.op == Op::maximum ||
            (node.op == Op::multiply && target == Graph::zero))
            return solve(node.a, target) && solve(node.b, target);
        if (node.op == Op::negate)
            return solve(node.a, graph_.negate(target));
        if (node.op == Op::apply)
            return undo_function(node, target);
        if (node.op == Op::divide && target == Graph::zero)
            return solve(node.a, target);
        if (node.b == none || node.op == Op::written || (moves(node.a) && moves(node.b)))
            return false;
        return moves(node.a) ? undo_left(node, target) : undo_right(node, target);
    }

private:
    [[nodiscard]] bool moves(Id id) const { return graph_.depends(id, bit_); }
    bool solve_both_signs(Id expression, Id target) {
        return solve(expression, target) && solve(expression, graph_.negate(target));
    }

    bool undo_function(const Node& node, Id target) {
        if (node.index == abs_function)
            return solve_both_signs(node.a, target);
        if (node.index == exp_function || node.index == log_function)
            return solve(node.a,
                         graph_.apply(node.index == exp_function ? log_function : exp_function, target));
        return false;
    }

    bool undo_left(const Node& node, Id target) {
        switch (node.op) {
        case Op::add: return solve(node.a, graph_.subtract(target, node.b));
        case Op::subtract: return solve(node.a, graph_.add(target, node.b));
        case Op::multiply: return solve(node.a, graph_.divide(target, node.b));
        case Op::divide: return solve(node.a, graph_.multiply(target, node.b));
        default: {
            const Id size = graph_.apply(abs_function, target);
            return solve_both_signs(node.a, graph_.power(size, graph_.divide(Graph::one, node.b)));
        }
        }
    }

    bool undo_right(const Node& node, Id target) {
        switch (node.op) {
        case Op::add: return solve(node.b, graph_.subtract(target, node.a));
        case Op::subtract: return solve(node.b, graph_.subtract(node.a, target));
        case Op::multiply: return solve(node.b, graph_.divide(target, node.a));
        case Op::divide: return solve(node.b, graph_.divide(node.a, target));
        default:
            return solve(node.b, graph_.divide(graph_.apply(log_function, target),
                                               graph_.apply(log_function, node.a)));
        }
    }

    Graph& graph_;
    Id variable_;
    std::uint32_t bit_;
    std::vector<Id> solutions_;
    int steps_ = 0;
};

} // namespace

std::vector<Id> breakpoints(Graph& graph, Id integrand, Id variable, const Spot& integral) {
    const std::uint32_t bit = graph[variable].free;
    Solver solver(graph, variable);
    for (const Switch& change : switches(graph, integrand)) {
        const Node argument = graph[change.argument];
        // A switch on a past value alone does not happen along a constant history.
        const bool inner = (argument.free & ~Graph::all_axes & ~bit) != 0;
        if (inner || !graph.depends(at_rest(graph, change.argument), bit) ||
            solver.solve(change.argument, Graph::zero))
            continue;
        if (change.jump && (argument.history || argument.parametric))
            integral.fail(
                "this integrand has a step whose position moves and cannot be solved for; make the position "
                "a variable with an equation of its own, and use it as a limit of the integral");
    }
    std::vector<Id> points = solver.solutions();
    std::erase_if(points, [&](Id id) { return !std::isfinite(graph[id].value); });
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    if (count(points) > limits::breakpoints)
        integral.fail(fmt::format("this integrand has more than {} kinks and steps, which is the limit",
                                  limits::breakpoints));
    return points;
}

} // namespace lagcont
