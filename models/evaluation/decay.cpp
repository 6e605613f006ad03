#include "models/evaluation/decay.hpp"

namespace lagcont {
namespace {

/// log |value| of every slot at one node of a top-level axis. Where the value itself has underflowed or
/// overflowed, the logarithm is put together from the operands'.
Reals log_sizes(const Program& program, const Machine<double>& machine, int axis, int node) {
    const std::vector<Node>& tape = program.rest.instructions();
    const auto value = [&](Slot slot) { return machine[slot][tape[slot].scope == axis ? node : 0]; };
    Reals logs(program.stages[Program::main].end);
    for (Slot slot = 0; slot < count(logs); ++slot) {
        const Node& instruction = tape[slot];
        logs[slot] = std::log(std::abs(value(slot)));
        if (instruction.scope != axis || (std::isnormal(value(slot)) && instruction.op != Op::tail))
            continue;
        const double a = instruction.a == none ? 0 : logs[instruction.a];
        const double b = instruction.b == none ? 0 : logs[instruction.b];
        if (instruction.op == Op::multiply)
            logs[slot] = std::min(a, b) == -infinity ? -infinity : a + b;
        else if (instruction.op == Op::divide)
            logs[slot] = a - b;
        else if ((instruction.op == Op::add || instruction.op == Op::subtract) &&
                 !std::isnormal(value(instruction.a)))
            logs[slot] = std::max(a, b);
        else if (instruction.op == Op::negate || instruction.op == Op::tail)
            logs[slot] = a;
        else if (instruction.op == Op::power)
            logs[slot] = value(instruction.b) * a;
        else if (instruction.op == Op::apply && instruction.index == exp_function)
            logs[slot] = value(instruction.a);
    }
    return logs;
}

} // namespace

double decay_rate(const Program& program, const RestState& state) {
    // Look at the kernels a million and a million million times farther out than the quadrature goes.
    constexpr int panels_per_look = 5;
    const std::vector<Axis>& axes = program.model.graph.axes();
    std::vector<PanelRule> rules = state.rules();
    const auto probed = [&](int axis) {
        return axes[axis].infinite && axes[axis].parent == none && rules[axis].adaptive();
    };
    for (int axis = 0; axis < count(axes); ++axis) {
        if (!probed(axis))
            continue;
        Reals edges = rules[axis].edges();
        for (int k = 0; k < 2 * panels_per_look; ++k)
            edges.push_back(16 * edges.back());
        rules[axis].set_edges(edges);
    }
    Machine<double> machine(program.rest, axes, rules);
    if (!machine.lay_out())
        return infinity;
    state.run_on(machine, program.stages[Program::main]);

    double slowest = infinity;
    std::map<int, std::array<Reals, 2>> logs;
    for (int k = 0; k < program.linear_kernels; ++k) {
        const KernelRecipe& kernel = program.kernels[k];
        if (kernel.axis == none || !probed(kernel.axis) || kernel.slope == none)
            continue;
        const int far = rules[kernel.axis].size() - 1;
        const int near = far - panels_per_look * panel_size;
        if (!logs.contains(kernel.axis))
            logs[kernel.axis] = {log_sizes(program, machine, kernel.axis, near),
                                 log_sizes(program, machine, kernel.axis, far)};
        const double near_rate = -logs[kernel.axis][0][kernel.density] / rules[kernel.axis].nodes()[near];
        const double far_rate = -logs[kernel.axis][1][kernel.density] / rules[kernel.axis].nodes()[far];
        if (far_rate > 0 && far_rate < 0.9 * near_rate)
            slowest = std::min(slowest, 0.0);
        else if (far_rate < 0 || far_rate <= 1.1 * near_rate)
            slowest = std::min(slowest, far_rate / std::abs(machine.scalar(kernel.slope)));
    }
    return slowest;
}

} // namespace lagcont
