#include "models/symbolic/lowered_model.hpp"

#include "common/format.hpp"
#include "models/symbolic/lowering.hpp"

namespace lagcont {
namespace {

struct Use {
    int variable;
    bool delayed;
};

/// For each renewal equation, the renewal variables that it reads at single instants, not under an integral.
std::vector<std::vector<Use>> pointwise_uses(const LoweredModel& model) {
    std::vector<std::vector<Use>> uses(model.variables.size());
    for (int row = 0; row < count(uses); ++row) {
        if (!model.variables[row].renewal)
            continue;
        for (const Id id : model.graph.reachable({model.right_sides[row]})) {
            const Node node = model.graph[id];
            if ((node.op == Op::present || node.op == Op::past) && node.scope == none &&
                model.variables[node.index].renewal)
                uses[row].push_back({node.index, node.op == Op::past});
        }
    }
    return uses;
}

/// Takes away, one after another, the variables that use none of those that are left.
struct Peeling {
    std::vector<std::vector<int>> users;
    std::vector<int> unsettled; ///< By variable: how many of its uses are left. Then it leads to a cycle.
    std::vector<int> order;

    Peeling(const std::vector<std::vector<Use>>& uses, bool delayed_too)
        : users(uses.size()), unsettled(uses.size()) {
        for (int row = 0; row < count(uses); ++row) {
            for (const Use& use : uses[row])
                if (delayed_too || !use.delayed) {
                    users[use.variable].push_back(row);
                    ++unsettled[row];
                }
            if (unsettled[row] == 0)
                order.push_back(row);
        }
        for (int k = 0; k < count(order); ++k)
            for (const int user : users[order[k]])
                if (--unsettled[user] == 0)
                    order.push_back(user);
    }
};

/// Marks the renewal variables that are on a cycle with a point delay in it. Such a variable is never
/// smoothed.
void mark_neutral(LoweredModel& model) {
    const auto uses = pointwise_uses(model);
    const Peeling peeling(uses, true);
    const auto reach = [&](int from, const auto& visit) {
        std::unordered_set<int> seen{from};
        for (std::vector<int> waiting{from}; !waiting.empty();) {
            const int variable = waiting.back();
            waiting.pop_back();
            visit(variable, [&](int next) {
                if (peeling.unsettled[next] > 0 && seen.insert(next).second)
                    waiting.push_back(next);
            });
        }
        return seen;
    };
    for (int row = 0; row < count(uses); ++row)
        for (const Use& use : uses[row]) {
            if (!use.delayed || peeling.unsettled[use.variable] == 0 || model.variables[row].neutral)
                continue;
            const auto ahead = reach(use.variable, [&](int variable, const auto& go) {
                for (const Use& further : uses[variable])
                    go(further.variable);
            });
            if (ahead.contains(row))
                reach(row, [&](int variable, const auto& go) {
                    model.variables[variable].neutral = true;
                    for (const int user : peeling.users[variable])
                        if (ahead.contains(user))
                            go(user);
                });
        }
}

} // namespace

LoweredModel lower_model(System system, std::shared_ptr<const ModelFile> file,
                         const std::optional<FixedGrid>& grid) {
    const int size = system.size();
    LoweredModel model{.file = std::move(file),
                       .graph = std::move(system.graph),
                       .variables = std::move(system.variables),
                       .visible = system.visible,
                       .parameters = count(system.parameters),
                       .right_sides = std::move(system.right_sides),
                       .formulas = std::move(system.formulas),
                       .rho = system.rho,
                       .weight = system.weight};
    if (grid)
        model.profile = {grid->N, grid->family, 0};
    Lowering lowering(model.graph, size, system.parameters, system.annotations.integrals,
                      grid && grid->nodes_quadrature ? model.rho : none);
    for (int row = 0; row < size; ++row)
        model.right_sides[row] = lowering.lower(model.right_sides[row], {model.formulas[row], 0});
    for (const Id right_side : lowering.hidden()) {
        model.variables.push_back(
            {.name = fmt::format("inner integral {}", count(model.variables) - size + 1), .renewal = true});
        model.right_sides.push_back(right_side);
    }
    model.origins = lowering.origins();
    for (const Id id : model.graph.reachable(model.right_sides))
        if (model.graph[id].op == Op::past)
            model.variables[model.graph[id].index].delayed = true;
    mark_neutral(model);
    return model;
}

std::optional<std::vector<int>> algebraic_order(const LoweredModel& model) {
    std::vector<int> order = Peeling(pointwise_uses(model), false).order;
    if (order.size() < model.variables.size())
        return std::nullopt;
    std::erase_if(order, [&](int row) { return !model.variables[row].renewal; });
    return order;
}

} // namespace lagcont
