#include "models/symbolic/lowered_model.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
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

bool leads_to(const std::vector<std::vector<Use>>& uses, int from, int goal) {
    std::vector<bool> seen(uses.size());
    for (std::vector<int> waiting{from}; !waiting.empty();) {
        const int variable = waiting.back();
        waiting.pop_back();
        if (variable == goal)
            return true;
        for (const Use& use : uses[variable])
            if (!seen[use.variable]) {
                seen[use.variable] = true;
                waiting.push_back(use.variable);
            }
    }
    return false;
}

/// A renewal variable that returns to itself through a point delay is never smoothed: its roots gather along
/// vertical lines, and none of the theory applies.
void refuse_neutral(const LoweredModel& model) {
    const auto uses = pointwise_uses(model);
    for (int row = 0; row < count(uses); ++row)
        for (const Use& use : uses[row])
            if (use.delayed && leads_to(uses, use.variable, row))
                model.file->equations[std::min(row, model.visible - 1)].fail(
                    0,
                    fmt::format(
                        "this is a neutral equation, which is not supported: '{0}' depends on its own value "
                        "at a point delay, with no integral or derivative in between; was {0}' meant?",
                        printable(model.variables[row].name)));
}

} // namespace

LoweredModel lower_model(std::shared_ptr<const ModelFile> file, const Declarations& declarations,
                         const std::vector<SymbolicParameter>& symbolic,
                         const std::optional<FixedGrid>& grid) {
    LoweredModel model{.file = std::move(file),
                       .variables = declarations.variables(),
                       .visible = count(declarations.variables()),
                       .parameters = count(symbolic)};
    Expansion expansion(model.graph, declarations, symbolic);
    if (grid) {
        model.profile = {grid->N, grid->family, 0};
        model.rho = expansion.constant(grid->rho);
        model.weight = grid->weight ? expansion.constant(*grid->weight) : model.rho;
    }
    for (int row = 0; row < model.visible; ++row)
        model.right_sides.push_back(expansion.equation(row));

    Lowering lowering(model.graph, model.visible, expansion.parameter_values(), expansion.integrals(),
                      grid && grid->nodes_quadrature ? model.rho : none);
    for (int row = 0; row < model.visible; ++row)
        model.right_sides[row] = lowering.lower(model.right_sides[row], {&model.file->equations[row], 0});
    for (const Id right_side : lowering.hidden()) {
        model.variables.push_back(
            {.name = fmt::format("inner integral {}", count(model.variables) - model.visible + 1),
             .renewal = true});
        model.right_sides.push_back(right_side);
    }
    model.origins = lowering.origins();
    model.warnings = expansion.warnings();
    for (const Id id : model.graph.reachable(model.right_sides))
        if (model.graph[id].op == Op::past)
            model.variables[model.graph[id].index].delayed = true;
    refuse_neutral(model);
    return model;
}

std::optional<std::vector<int>> algebraic_order(const LoweredModel& model) {
    const auto uses = pointwise_uses(model);
    std::vector<int> waiting_for(uses.size());
    std::vector<std::vector<int>> users(uses.size());
    std::vector<int> order;
    int renewal = 0;
    for (int row = 0; row < count(uses); ++row) {
        for (const Use& use : uses[row])
            if (!use.delayed) {
                ++waiting_for[row];
                users[use.variable].push_back(row);
            }
        renewal += model.variables[row].renewal ? 1 : 0;
        if (model.variables[row].renewal && waiting_for[row] == 0)
            order.push_back(row);
    }
    for (int k = 0; k < count(order); ++k)
        for (const int user : users[order[k]])
            if (--waiting_for[user] == 0)
                order.push_back(user);
    return count(order) == renewal ? std::optional(order) : std::nullopt;
}

} // namespace lagcont
