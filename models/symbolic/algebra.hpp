// Rewritings of the expression graph that keep an expression's value.
#pragma once

#include "models/symbolic/graph.hpp"

#include <functional>
#include <optional>
#include <span>

namespace lagcont {

/// Copies an expression from the top down. Where `replacement` gives a node, that stands in for the whole
/// subexpression; where it gives `none`, the operands are rewritten in turn.
Id rewrite(Graph& graph, Id expression, const std::function<Id(Id)>& replacement);

/// `variable` is a dummy or an axis node.
Id substitute(Graph& graph, Id expression, Id variable, Id value);

/// The sum, as a shallow tree.
Id total_of(Graph& graph, std::span<const Id> terms);

/// The expression on a constant history.
Id at_rest(Graph& graph, Id expression);

/// Its value at the given parameters, or NaN if it depends on anything else.
double value_at(Graph& graph, Id expression, const Reals& parameters);

struct Affine {
    Id offset;
    Id slope;
};

/// The expression as offset + slope * variable, if it is of that form.
std::optional<Affine> affine(Graph& graph, Id expression, Id variable);

/// Writes every affine subexpression as offset + slope * variable. Then (tau + x) - tau is exactly x, as a
/// kernel that is singular at x = 0 needs, and t - (t - x) no longer depends on t.
Id collect(Graph& graph, Id expression, Id variable);

struct Factors {
    Id outside; ///< Depends on none of the given bits.
    Id inside;
};

/// The expression as a product, with as much as possible outside.
Factors split(Graph& graph, Id expression, std::uint32_t bits);

/// An integrand as a product of a kernel (outside), which is free of the state, and a signal (inside).
/// The exponential of a sum comes apart.
Factors split_kernel(Graph& graph, Id integrand);

/// The expression as an array over the whole of `axis`.
Id spread(Graph& graph, Id expression, int axis);

inline bool is_integration(Op op) {
    return op == Op::integral || op == Op::running || op == Op::tail;
}

/// An `integral`, `running` or `tail` node, with constant factors taken out of it.
Id integrate(Graph& graph, Op op, int axis, Id integrand);

} // namespace lagcont
