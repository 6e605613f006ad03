#include "models/rewriting/totals.hpp"

#include "models/source/model_limits.hpp"

namespace lagcont {
namespace {

/// The variable of an integral over what is in transit. No written one is as deep.
constexpr int transit_dummy = limits::integral_depth + 2;
/// Terms cancel if their sum is below this share of their sizes.
constexpr double cancelling_share = 1e-9;

/// The terms that read the past, each with its factor that does not depend on the state.
std::vector<std::pair<Id, Id>> delayed_terms(Graph& g, Id expression) {
    std::map<Id, Id, std::greater<>> factors{{expression, Graph::one}};
    const auto pass = [&](Id operand, Id factor) {
        Id& sum = factors.try_emplace(operand, Graph::zero).first->second;
        sum = g.add(sum, factor);
    };
    std::vector<std::pair<Id, Id>> terms;
    for (const auto& [id, factor] : factors) { // Operands are inserted further on, and so are met later.
        const Node node = g[id];
        if (!node.delayed || factor == Graph::zero)
            continue;
        if (node.op == Op::add || node.op == Op::subtract) {
            pass(node.a, factor);
            pass(node.b, node.op == Op::add ? factor : g.negate(factor));
        } else if (node.op == Op::negate) {
            pass(node.a, g.negate(factor));
        } else if ((node.op == Op::multiply || node.op == Op::divide) && !g[node.b].history) {
            pass(node.a, g.build({.op = node.op, .a = factor, .b = node.b}));
        } else if (node.op == Op::multiply && !g[node.a].history) {
            pass(node.b, g.multiply(factor, node.a));
        } else {
            terms.emplace_back(id, factor);
        }
    }
    return terms;
}

/// The one fixed lag at which a term reads the state, or `none`.
Id only_lag(const Graph& g, Id term) {
    Id lag = none;
    for (const Id id : g.reachable({term})) {
        const Node node = g[id];
        if (node.op == Op::present || (node.op == Op::written && node.history) ||
            (node.op == Op::past && (g[node.a].history || (lag != none && lag != node.a))))
            return none;
        lag = node.op == Op::past ? node.a : lag;
    }
    return lag;
}

struct Transit {
    Id amount = Graph::zero;
    std::vector<Id> others; ///< The delayed terms that have no such amount, and so must cancel.
};

Transit transit_of(Graph& g, Id expression) {
    Transit transit;
    std::vector<Id> amounts;
    for (const auto& [term, factor] : delayed_terms(g, expression)) {
        Node node = g[term];
        if (const Id lag = only_lag(g, term); lag != none) {
            const Id earlier = rewrite(g, term, [&](Id id) {
                return g[id].op == Op::past ? g.past(g[id].index, g.leaf(Op::dummy, transit_dummy)) : none;
            });
            amounts.push_back(g.multiply(
                factor,
                g.build(
                    {.op = Op::written, .index = transit_dummy, .a = earlier, .b = Graph::zero, .c = lag})));
        } else if (node.op == Op::written && !g[node.b].history && !g[node.c].history) {
            const Transit inner = transit_of(g, node.a);
            node.a = inner.amount;
            amounts.push_back(g.multiply(factor, g.build(node)));
            for (const Id other : inner.others) {
                node.a = other;
                transit.others.push_back(g.multiply(factor, g.build(node)));
            }
        } else {
            transit.others.push_back(g.multiply(factor, term));
        }
    }
    transit.amount = total_of(g, amounts);
    return transit;
}

/// The weighted sum of the differential variables but the replaced one, and what is in transit.
Transit rest_of(System& system, const Total& total) {
    Graph& g = system.graph;
    std::vector<Id> rates;
    std::vector<Id> amounts;
    for (int i = 0; i < system.size(); ++i) {
        if (total.weights[i] == 0)
            continue;
        rates.push_back(g.multiply(g.constant(total.weights[i]), system.right_sides[i]));
        if (!system.variables[i].renewal && i != total.replaced)
            amounts.push_back(g.multiply(g.constant(total.weights[i]), g.leaf(Op::present, i)));
    }
    Transit rest = transit_of(g, total_of(g, rates));
    rest.amount = g.add(total_of(g, amounts), rest.amount);
    return rest;
}

} // namespace

std::optional<Id> conserved_quantity(System& system, const Total& total, const TrialHistory& trial) {
    const Transit rest = rest_of(system, total);
    const Reals moving = values_on(system, rest.others, trial);
    const Reals resting = values_on(system, rest.others, {trial.present, trial.parameters});
    double change = 0;
    double size = 0;
    for (int k = 0; k < count(moving); ++k) {
        change += moving[k] - resting[k];
        size += std::abs(moving[k]) + std::abs(resting[k]);
    }
    if (!(std::abs(change) <= cancelling_share * size))
        return std::nullopt;
    return system.graph.add(rest.amount, system.graph.leaf(Op::present, total.replaced));
}

void fix_totals(System& system, const std::vector<Total>& totals) {
    for (const Total& total : totals) {
        const Id rest = rest_of(system, total).amount;
        system.right_sides[total.replaced] = system.graph.subtract(system.graph.constant(total.value), rest);
        system.variables[total.replaced].renewal = true;
    }
}

} // namespace lagcont
