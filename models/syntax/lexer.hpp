// Formulas to tokens, with the signs that come from pasting out of a PDF mapped to plain ones.
#pragma once

#include "models/source/formula.hpp"

#include <string_view>
#include <vector>

namespace lagcont {

struct Token {
    enum Kind { number, name, symbol, end };
    Kind kind = end;
    int column = 0;
    char sign = 0; ///< Of a symbol: one of + - * / ^ , = ' and the brackets.
    double value = 0;
    std::string text; ///< Of a name, in its canonical spelling.

    [[nodiscard]] bool is(char c) const { return kind == symbol && sign == c; }
};

/// The last token is of kind `end`. Throws InputError.
std::vector<Token> tokenize(const Formula& formula);

/// A name as tokenize() would spell it, in which look-alikes such as the micro sign and mu are one letter.
/// Throws InputError if it is not a name.
std::string canonical_name(const std::string& name, const Place& place);

} // namespace lagcont
