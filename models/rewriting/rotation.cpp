#include "models/rewriting/rotation.hpp"

#include "models/source/model_limits.hpp"

namespace lagcont {
namespace {

/// The variable of the integral of the rate. No written one is as deep.
constexpr int turn_dummy = limits::integral_depth + 1;
constexpr double unchanged_share = 1e-9;

} // namespace

bool rotates(System& system, const Phases& phases, const TrialHistory& trial, const Reals& sizes) {
    Graph& g = system.graph;
    std::vector<bool> is_phase(system.size());
    TrialHistory shifted = trial;
    for (const int i : phases) {
        is_phase[i] = true;
        shifted.present[i] += trial.swing[phases[0]];
    }
    std::vector<Id> residuals = system.right_sides;
    for (int i = 0; i < system.size(); ++i)
        if (system.variables[i].renewal)
            residuals[i] = g.subtract(residuals[i], g.leaf(Op::present, i));
    const std::vector<Id> nodes = g.reachable(residuals);
    const auto reads_phase = [&](Id id) {
        return (g[id].op == Op::present || g[id].op == Op::past) && is_phase[g[id].index];
    };
    if (!g[residuals[phases[0]]].history && std::none_of(nodes.begin(), nodes.end(), reads_phase))
        return false;
    const Reals before = values_on(system, residuals, trial);
    const Reals after = values_on(system, residuals, shifted);
    for (int i = 0; i < system.size(); ++i)
        if (!(std::abs(after[i] - before[i]) <= unchanged_share * (sizes[i] + std::abs(before[i]))))
            return false;
    return true;
}

void enter_rotating_frame(System& system, const Phases& phases, const std::string& rate_name) {
    Graph& g = system.graph;
    const int rate = system.visible;
    const auto renumbered = [&](int i) { return i >= rate ? i + 1 : i; };
    std::vector<bool> is_phase(system.size());
    for (const int i : phases)
        is_phase[i] = true;
    const std::function<Id(Id)> in_frame = [&](Id id) {
        const Node node = g[id];
        if (node.op != Op::present && node.op != Op::past)
            return node.history ? none : id;
        const Id lag = node.op == Op::past ? rewrite(g, node.a, in_frame) : Graph::zero;
        const Id value = node.index == phases[0] ? Graph::zero : g.past(renumbered(node.index), lag);
        if (!is_phase[node.index] || lag == Graph::zero)
            return value;
        const Id past_rate = g.past(rate, g.leaf(Op::dummy, turn_dummy));
        return g.subtract(
            value,
            g.build({.op = Op::written, .index = turn_dummy, .a = past_rate, .b = Graph::zero, .c = lag}));
    };
    for (int i = 0; i < system.size(); ++i) {
        Id& side = system.right_sides[i];
        side = rewrite(g, side, in_frame);
        if (is_phase[i] && i != phases[0] && !system.variables[i].renewal)
            side = g.subtract(side, g.leaf(Op::present, rate));
        system.variables[i].rate_of = renumbered(system.variables[i].rate_of);
    }
    const Id first_rate = std::exchange(system.right_sides[phases[0]], Graph::zero);
    const Formula* formula = system.formulas[phases[0]];
    system.variables[phases[0]].renewal = true;
    system.variables.insert(system.variables.begin() + rate, {.name = rate_name, .renewal = true});
    system.right_sides.insert(system.right_sides.begin() + rate, first_rate);
    system.formulas.insert(system.formulas.begin() + rate, formula);
    ++system.visible;
}

} // namespace lagcont
