#include "models/symbolic/graph.hpp"

#include "common/effort.hpp"
#include "common/format.hpp"
#include "models/source/model_limits.hpp"

#include <lagcont/error.hpp>

#include <algorithm>
#include <bit>
#include <queue>

namespace lagcont {
namespace {

std::array<std::uint64_t, 4> key_of(const Node& node) {
    const auto pair = [](int high, int low) {
        return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
    };
    return {pair(node.order * 256 + static_cast<int>(node.op), node.index), pair(node.a, node.b),
            pair(0, node.c), std::bit_cast<std::uint64_t>(node.value)};
}

std::size_t hash_of(const Node& node) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : key_of(node)) {
        hash = (hash ^ word) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 32;
    }
    return hash ^ hash >> 19;
}

} // namespace

Graph::Graph() : table_(256, none) {
    constant(0);
    constant(1);
}

int Graph::add_axis(int parent, bool infinite, bool laguerre) {
    axes_.push_back({parent, parent == none ? 0 : axes_[parent].level + 1, infinite, laguerre});
    return count(axes_) - 1;
}

int Graph::inner(int axis, int other) const {
    return other == none || (axis != none && axes_[axis].level >= axes_[other].level) ? axis : other;
}

void Graph::derive(Node& node) const {
    node.free = node.op == Op::dummy ? 1U << node.index : 0;
    node.scope = none;
    node.depth = 0;
    node.history = node.op == Op::present || node.op == Op::past;
    node.delayed = node.op == Op::past;
    node.parametric = node.op == Op::parameter;
    node.unlowered = node.op == Op::written;
    node.inputs = (node.history ? state_input : 0) | (node.parametric ? parameter_input(node.index) : 0);
    bool body = node.op == Op::written;
    for (const Id id : {node.a, node.b, node.c}) {
        if (id == none)
            continue;
        const Node& operand = nodes_[id];
        node.free |= std::exchange(body, false) ? operand.free & ~(1U << node.index) : operand.free;
        node.scope = inner(node.scope, operand.scope);
        node.depth = std::max(node.depth, operand.depth + 1);
        node.inputs |= operand.inputs;
        node.history = node.history || operand.history;
        node.delayed = node.delayed || operand.delayed;
        node.parametric = node.parametric || operand.parametric;
        node.unlowered = node.unlowered || operand.unlowered;
    }
    if (node.op == Op::axis || node.op == Op::ones || node.op == Op::running || node.op == Op::tail) {
        node.scope = node.index;
        node.free |= axis_bit(node.index);
    } else if (node.op == Op::integral) {
        node.scope = axes_[node.index].parent;
        node.free = (node.free & ~axis_bit(node.index)) | (node.scope == none ? 0 : axis_bit(node.scope));
    }
}

Id Graph::make(Node node) {
    spend(200);
    const auto key = key_of(node);
    std::size_t slot = hash_of(node) & (table_.size() - 1);
    for (; table_[slot] != none; slot = (slot + 1) & (table_.size() - 1))
        if (key_of(nodes_[table_[slot]]) == key)
            return table_[slot];
    if (size() >= limits::graph_nodes)
        throw InputError(
            fmt::format("with its derivatives the model has more than {} operations, which is the limit",
                        limits::graph_nodes));
    derive(node);
    table_[slot] = size();
    nodes_.push_back(node);
    if (nodes_.size() * 2 > table_.size()) {
        table_.assign(table_.size() * 4, none);
        for (Id id = 0; id < size(); ++id) {
            for (slot = hash_of(nodes_[id]) & (table_.size() - 1); table_[slot] != none;)
                slot = (slot + 1) & (table_.size() - 1);
            table_[slot] = id;
        }
    }
    return size() - 1;
}

Id Graph::constant(double value) {
    return make({.value = value == 0 ? 0.0 : value});
}

Id Graph::binary(Op op, Id a, Id b) {
    if (is_constant(a) && is_constant(b))
        return constant(arithmetic(op, nodes_[a].value, nodes_[b].value));
    if ((op == Op::add || op == Op::multiply) && a > b)
        std::swap(a, b);
    return make({.op = op, .a = a, .b = b});
}

Id Graph::past(int variable, Id lag, int order) {
    if (lag == zero && order == 0)
        return leaf(Op::present, variable);
    return make({.op = Op::past, .index = variable, .order = order, .a = lag});
}

// Signs are moved outward, so that x - x is recognised however it was written.
Id Graph::add(Id a, Id b) {
    if (a == zero || b == zero)
        return a == zero ? b : a;
    if (nodes_[b].op == Op::negate)
        return subtract(a, nodes_[b].a);
    return nodes_[a].op == Op::negate ? subtract(b, nodes_[a].a) : binary(Op::add, a, b);
}

Id Graph::subtract(Id a, Id b) {
    if (a == b && !is_constant(a))
        return zero;
    if (a == zero || b == zero)
        return b == zero ? a : negate(b);
    if (nodes_[b].op == Op::negate)
        return add(a, nodes_[b].a);
    if (nodes_[a].op == Op::add && (nodes_[a].a == b || nodes_[a].b == b))
        return nodes_[a].a == b ? nodes_[a].b : nodes_[a].a;
    return binary(Op::subtract, a, b);
}

Id Graph::multiply(Id a, Id b) {
    if (a == zero || b == zero)
        return zero;
    if (a == one || b == one)
        return a == one ? b : a;
    for (const auto& [x, y] : {std::pair(a, b), std::pair(b, a)}) {
        if (nodes_[x].op == Op::negate)
            return negate(multiply(nodes_[x].a, y));
        if (is_constant(x) && nodes_[x].value == -1)
            return negate(y);
    }
    return binary(Op::multiply, a, b);
}

Id Graph::divide(Id a, Id b) {
    if (b == one || (a == zero && b != zero))
        return a;
    if (a == b && !is_constant(a) && !nodes_[a].history)
        return one;
    return nodes_[a].op == Op::negate ? negate(divide(nodes_[a].a, b)) : binary(Op::divide, a, b);
}

Id Graph::negate(Id a) {
    if (is_constant(a))
        return constant(-nodes_[a].value);
    return nodes_[a].op == Op::negate ? nodes_[a].a : make({.op = Op::negate, .a = a});
}

Id Graph::power(Id a, Id b) {
    if (b == zero || b == one)
        return b == zero ? one : a;
    // e^x is exp(x), whose narrow peaks the quadrature knows how to find.
    if (is_constant(a) && !is_constant(b) && nodes_[a].value > 0)
        return apply(exp_function, multiply(constant(std::log(nodes_[a].value)), b));
    return binary(Op::power, a, b);
}

Id Graph::extremum(Op op, Id a, Id b) {
    const double neutral = op == Op::minimum ? infinity : -infinity;
    if (a == b || (is_constant(b) && nodes_[b].value == neutral))
        return a;
    return is_constant(a) && nodes_[a].value == neutral ? b : binary(op, a, b);
}

bool Graph::nonnegative(Id id) const {
    const Node& node = nodes_[id];
    if ((node.op == Op::add || node.op == Op::multiply) && node.depth < 4)
        return nonnegative(node.a) && nonnegative(node.b);
    return node.op == Op::axis || (node.op == Op::constant && node.value >= 0);
}

Id Graph::apply(int function, Id a, int order) {
    if (function == exp_function)
        order = 0;
    if (is_constant(a))
        return constant(elementary_functions()[function].series(nodes_[a].value).at(order));
    if (function == step_function && (order > 0 || nonnegative(a)))
        return order > 0 ? zero : one;
    if (function == log_function && order == 1)
        return divide(one, a);
    return make({.op = Op::apply, .index = function, .order = order, .a = a});
}

Id Graph::build(const Node& node) {
    switch (node.op) {
    case Op::past: return past(node.index, node.a, node.order);
    case Op::add: return add(node.a, node.b);
    case Op::subtract: return subtract(node.a, node.b);
    case Op::multiply: return multiply(node.a, node.b);
    case Op::divide: return divide(node.a, node.b);
    case Op::negate: return negate(node.a);
    case Op::power: return power(node.a, node.b);
    case Op::minimum:
    case Op::maximum: return extremum(node.op, node.a, node.b);
    case Op::apply: return apply(node.index, node.a, node.order);
    default: return node.a == zero ? zero : make(node);
    }
}

std::vector<Id> Graph::reachable(const std::vector<Id>& roots) const {
    // Taking the largest first meets all copies of a node in a row, with no table the size of the graph.
    std::priority_queue<Id> waiting(roots.begin(), roots.end());
    std::vector<Id> found;
    while (!waiting.empty() && waiting.top() != none) {
        const Id id = waiting.top();
        waiting.pop();
        if (!found.empty() && found.back() == id)
            continue;
        found.push_back(id);
        for (const Id operand : {nodes_[id].a, nodes_[id].b, nodes_[id].c})
            if (operand != none)
                waiting.push(operand);
    }
    std::reverse(found.begin(), found.end());
    return found;
}

} // namespace lagcont
