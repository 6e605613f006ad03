// Tokens to syntax trees. Names mean nothing yet, but for what the vocabulary says of them.
#pragma once

#include "models/source/formula.hpp"
#include "models/syntax/vocabulary.hpp"

#include <vector>

namespace lagcont {

struct Syntax {
    enum Kind {
        number,
        name,
        call,
        sum,
        factors,
        power,
        absolute,
        derivative, ///< Of its child by time, `order` times.
        comparison  ///< A chain. `text` has the sign of each link, as in a Token.
    };
    Kind kind = number;
    int column = 0;
    bool inverted = false; ///< As a child of a sum it is subtracted; of a product, divided by.
    bool grouped = false;  ///< It stands in brackets of its own.
    int order = 0;         ///< Of a name or a call: its primes.
    double value = 0;
    std::string text;
    std::vector<Syntax> children;
    std::vector<Syntax> indices; ///< Of a name or a call.
};

/// "i = 1..n".
struct IndexRange {
    std::string name;
    Syntax from;
    Syntax to;
};

struct EquationSyntax {
    Syntax left;
    Syntax right;
    std::vector<IndexRange> ranges;
};

/// The left side of a definition.
struct Signature {
    std::string name;
    std::vector<std::string> indices;
    std::vector<std::string> arguments;
    bool of_time = false; ///< It is written "k(t)".
};

// Each throws InputError.
Syntax parse_expression(const Formula& formula, const Vocabulary& vocabulary = {});
EquationSyntax parse_equation(const Formula& formula, const Vocabulary& vocabulary = {});
Signature parse_signature(const Formula& formula);

/// The message for a product with no sign whose first factor is a divisor or an exponent.
std::string ambiguous_product(char after);

} // namespace lagcont
