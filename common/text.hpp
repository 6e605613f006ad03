// Bytes to UTF-8, and the characters in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lagcont {

struct DecodedText {
    std::string utf8;     ///< With no byte-order mark, and LF at the end of each line.
    bool guessed = false; ///< The bytes were not Unicode, and were read as Windows-1252.
};

DecodedText decode(std::string_view bytes);

/// Invalid bytes become U+FFFD.
std::u32string to_code_points(std::string_view utf8);
std::string to_utf8(std::u32string_view text);

inline constexpr char32_t dot_above = 0x307;
bool is_subscript(char32_t c);
/// Whether a name may begin with it: a letter of any script, or '_'.
bool is_letter(char32_t c);

/// The number that the whole text spells, whatever the locale. Empty if it spells none that can be
/// represented.
std::optional<double> parse_number(std::string_view text);

/// Text that is safe to show on a terminal: without control characters, and cut if it is long.
std::string printable(std::string_view text, std::size_t longest = 80);

/// Rows of cells, in aligned columns.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

/// "; did you mean 'x'?" for the candidate closest to `word`, or nothing if none is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

} // namespace lagcont
