// Tokens to syntax trees. Names mean nothing yet.
#pragma once

#include "models/source/formula.hpp"

#include <vector>

namespace lagcont {

struct Syntax {
    enum Kind { number, name, call, sum, factors, power };
    Kind kind = number;
    int column = 0;
    bool inverted = false; ///< As a child of a sum it is subtracted; of a product, divided by.
    double value = 0;
    std::string text;
    std::vector<Syntax> children;
};

struct EquationSyntax {
    std::string variable;
    bool differential = false;
    Syntax right;
};

/// The left side of a definition.
struct Signature {
    std::string name;
    std::vector<std::string> arguments;
};

// Each throws InputError.
Syntax parse_expression(const Formula& formula);
EquationSyntax parse_equation(const Formula& formula);
Signature parse_signature(const Formula& formula);

} // namespace lagcont
