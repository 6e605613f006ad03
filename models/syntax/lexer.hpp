// Formulas to tokens, with the signs that come from pasting out of a PDF mapped to plain ones.
#pragma once

#include "models/source/formula.hpp"

#include <string_view>
#include <vector>

namespace lagcont {

/// What stands in a token for the signs of two characters.
namespace signs {
inline constexpr char at_most = 'l';
inline constexpr char at_least = 'g';
inline constexpr char equal = 'e';
inline constexpr char unequal = 'n';
inline constexpr char range = 'r';
} // namespace signs

struct Token {
    enum Kind { number, name, symbol, end };
    Kind kind = end;
    int column = 0;
    char sign = 0;       ///< Of a symbol: one of + - * / ^ , = ' | < > ; the brackets, and the signs above.
    bool spaced = false; ///< It is set off from the token before.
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
