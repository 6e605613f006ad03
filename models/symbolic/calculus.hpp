// Automatic differentiation on the expression graph. Derivatives are nodes like any other.
#pragma once

#include "models/symbolic/graph.hpp"

namespace lagcont {

/// The derivative of an expression by one of its inputs.
struct Partial {
    Id input; ///< A `present`, `past` or `parameter` node.
    /// For a past value under an integral: the density of the derivative, along the input's axes.
    Id derivative;
};

enum class About {
    /// The derivatives are taken at a constant history, where a change of a delay has no effect.
    constant_history,
    any_history
};

/// The derivative of a pointwise node by its first or its second operand.
Id local_derivative(Graph& graph, Id id, bool second);

/// Reverse mode: all partial derivatives of a scalar, in one sweep.
std::vector<Partial> gradient(Graph& graph, Id scalar, About about);

/// Forward mode: the derivative of a scalar or array at rest by one `present` or `parameter` node.
Id derivative(Graph& graph, Id expression, Id input);

} // namespace lagcont
