// The paper's nodes on [0, inf), and the quadrature rules that belong to them.
#pragma once

#include "common/numbers.hpp"

namespace lagcont {

enum class NodeFamily {
    zeros,  ///< The zeros of L_N.
    extrema ///< The zeros of the derivative of L_{N+1}.
};

/// The N collocation nodes, increasing.
Reals laguerre_nodes(int N, NodeFamily family);

struct Quadrature {
    Reals nodes;
    Reals weights; ///< For the integral of f itself: the usual weights times exp(node).
};

/// Gauss's rule on the zeros, or Gauss-Radau's on 0 and the extrema.
Quadrature laguerre_quadrature(int N, NodeFamily family);

/// Fills `values` with factor * L_k(x) for k = 0, 1, ... Overflows only if the products themselves do.
void scaled_laguerre(double x, double log_factor, Reals& values);

} // namespace lagcont
