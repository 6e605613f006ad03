// The tape's pointwise operations on whole arrays, of numbers and of jets.
#pragma once

#include "core/jet.hpp"
#include "models/symbolic/graph.hpp"

namespace lagcont {

/// An operand: an array, or one value that stands for all elements.
template <class Value>
struct Operand {
    const Value* values;
    bool single;
    bool plain = false; ///< Its jets are known to be mere numbers.
    const Value& operator[](int i) const { return values[single ? 0 : i]; }
};

/// Carries out an arithmetic or `apply` instruction on `size` elements. At most one operand is single.
/// A unary instruction ignores b.
void pointwise(const Node& instruction, Operand<double> a, Operand<double> b, double* out, int size);
void pointwise(const Node& instruction, Operand<Jet> a, Operand<Jet> b, Jet* out, int size);

double weighted_sum(const double* weights, const double* f, int size);
Jet weighted_sum(const double* weights, const Jet* f, int size);

} // namespace lagcont
