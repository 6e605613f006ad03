// Users' text inside SVG and HTML.
#pragma once

#include <string>
#include <string_view>

namespace lagcont {

/// Safe as content or as a quoted attribute. Characters that XML forbids become spaces.
std::string escaped(std::string_view text);

struct Symbol {
    std::string base;
    std::string subscript;
};

/// A model's name as it would be typeset: "tau" is a Greek letter, and "deltaA", "x1" and "k_on" have
/// subscripts.
Symbol typeset(std::string_view name);

/// The same for the label of an axis, which stays as it is if it has several words.
inline Symbol axis_symbol(const std::string& label) {
    return label.find(' ') == std::string::npos ? typeset(label) : Symbol{label, ""};
}

/// About how wide a text is, in units of the font size.
double text_width(std::string_view text);

} // namespace lagcont
