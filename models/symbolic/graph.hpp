// Expressions as one shared graph. Equal expressions are the same node, constants are folded as nodes are
// made, and a node's operands always precede it.
//
// An integral begins as `written`, with a `dummy` variable and limits. Lowering maps it onto an `axis`: a
// variable on [0, 1] or [0, inf) with a quadrature rule. A node that depends on an axis is an array over that
// axis's nodes, and over those of the axes that enclose it.
#pragma once

#include "common/numbers.hpp"
#include "models/symbolic/elementary.hpp"

#include <cstdint>

namespace lagcont {

using Id = int;
inline constexpr int none = -1;

enum class Op : std::uint8_t {
    constant,
    parameter, ///< Number `index` of those that are varied.
    present,   ///< The present value of variable `index`.
    past,      ///< Derivative `order` of variable `index`, at the lag a.
    dummy,     ///< The variable of the written integral at depth `index`.
    axis,      ///< The nodes of axis `index`.
    ones,      ///< 1 at each node of axis `index`.
    add,
    subtract,
    multiply,
    divide,
    negate,
    power,
    minimum, ///< A NaN in b is ignored.
    maximum,
    apply,    ///< Derivative `order` of elementary function `index`.
    written,  ///< The integral of a from b to c, over the dummy at depth `index`.
    integral, ///< Of a, over axis `index`.
    running,  ///< Of a, from 0 to each node of axis `index`.
    tail,     ///< Of a, from each node to the end.
    filter    ///< The convolution of the signal a with kernel `index` of the linearization.
};

/// A bit for the state, and one for each of the first two parameters; further ones share the last.
using Inputs = std::uint8_t;
inline constexpr Inputs state_input = 1;
inline Inputs parameter_input(int index) {
    return index == 0 ? 2 : 4;
}

struct Node {
    Op op = Op::constant;
    int index = 0;
    int order = 0;
    Id a = none;
    Id b = none;
    Id c = none;
    double value = 0;

    // Derived from the above.
    std::uint32_t free = 0; ///< A bit for each dummy and each axis on which it depends.
    int scope = none;       ///< The innermost of those axes.
    int depth = 0;
    Inputs inputs = 0;
    bool history = false;    ///< It depends on the state.
    bool delayed = false;    ///< It depends on the past.
    bool parametric = false; ///< It depends on a varied parameter.
    bool unlowered = false;  ///< It contains a written integral.
};

struct Axis {
    int parent = none;
    int level = 0;
    bool infinite = false;
    bool laguerre = false; ///< Its rule is the grid's own.
};

class Graph {
public:
    static constexpr Id zero = 0;
    static constexpr Id one = 1;
    static constexpr std::uint32_t all_axes = 0xFFFF0000;

    Graph();

    /// By value, since making a node may move the others.
    Node operator[](Id id) const { return nodes_[id]; }
    [[nodiscard]] int size() const { return count(nodes_); }
    [[nodiscard]] bool is_constant(Id id) const { return nodes_[id].op == Op::constant; }
    [[nodiscard]] bool depends(Id id, std::uint32_t bits) const { return (nodes_[id].free & bits) != 0; }
    [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
    [[nodiscard]] std::uint32_t axis_bit(int axis) const { return 0x10000U << axes_[axis].level; }
    int add_axis(int parent, bool infinite, bool laguerre);
    /// Of two axes on one chain.
    [[nodiscard]] int inner(int axis, int other) const;

    Id constant(double value);
    Id leaf(Op op, int index) { return make({.op = op, .index = index}); }
    Id past(int variable, Id lag, int order = 0);
    Id add(Id a, Id b);
    Id subtract(Id a, Id b);
    Id multiply(Id a, Id b);
    Id divide(Id a, Id b);
    Id negate(Id a);
    Id power(Id a, Id b);
    Id extremum(Op op, Id a, Id b);
    Id apply(int function, Id a, int order = 0);
    /// Makes a node through the function above that fits its operation, if there is one.
    Id build(const Node& node);

    /// The nodes on which the roots depend, in increasing order.
    [[nodiscard]] std::vector<Id> reachable(const std::vector<Id>& roots) const;

private:
    Id make(Node node);
    Id binary(Op op, Id a, Id b);
    void derive(Node& node) const;
    [[nodiscard]] bool nonnegative(Id id) const;

    std::vector<Node> nodes_;
    std::vector<Id> table_; ///< Open addressing.
    std::vector<Axis> axes_;
};

/// An arithmetic operation on numbers.
inline double arithmetic(Op op, double a, double b) {
    switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return product(a, b);
    case Op::divide: return a / b;
    case Op::power: return b == 2 ? a * a : std::pow(a, b);
    case Op::minimum: return b <= a ? b : a;
    case Op::maximum: return b >= a ? b : a;
    default: return -a;
    }
}

} // namespace lagcont
