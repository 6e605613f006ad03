#include "common/text.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <sstream>

namespace lagcont {
namespace {

constexpr char32_t replacement = 0xFFFD;

bool is_surrogate(char32_t c) {
    return c >= 0xD800 && c <= 0xDFFF;
}

/// The code point at `position`, which is advanced past it.
std::optional<char32_t> next_code_point(std::string_view text, std::size_t& position) {
    const auto lead = static_cast<unsigned char>(text[position++]);
    if (lead < 0x80)
        return lead;
    if (lead < 0xC2 || lead > 0xF4)
        return std::nullopt;
    const int following = 1 + static_cast<int>(lead >= 0xE0) + static_cast<int>(lead >= 0xF0);
    char32_t c = lead & (0x3F >> following);
    for (int k = 0; k < following; ++k, ++position) {
        if (position == text.size() || (text[position] & 0xC0) != 0x80)
            return std::nullopt;
        c = c << 6 | (text[position] & 0x3F);
    }
    const bool overlong = (following == 2 && c < 0x800) || (following == 3 && c < 0x10000);
    return overlong || is_surrogate(c) || c > 0x10FFFF ? std::nullopt : std::optional(c);
}

bool is_utf8(std::string_view text) {
    for (std::size_t position = 0; position < text.size();)
        if (!next_code_point(text, position))
            return false;
    return true;
}

std::u32string from_wide_units(std::string_view bytes, std::size_t width, bool big_endian) {
    std::u32string text;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        char32_t unit = 0;
        for (std::size_t k = 0; k < width; ++k)
            unit = unit << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
        if (unit >= 0xDC00 && unit <= 0xDFFF && !text.empty() && text.back() >= 0xD800 &&
            text.back() < 0xDC00)
            text.back() = 0x10000 + ((text.back() - 0xD800) << 10) + (unit - 0xDC00);
        else
            text.push_back(unit);
    }
    return text;
}

std::u32string from_windows_1252(std::string_view bytes) {
    constexpr std::u32string_view from_0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    std::u32string text;
    for (const char byte : bytes) {
        const auto c = static_cast<unsigned char>(byte);
        text.push_back(c >= 0x80 && c < 0xA0 ? from_0x80[c - 0x80] : c);
    }
    return text;
}

/// Insertions, deletions, substitutions and swaps of neighbours, with a change of case counting for nothing.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
    const auto same = [](char32_t x, char32_t y) { return x == y || (x < 128 && (x | 32) == (y | 32)); };
    std::vector<std::size_t> older(b.size() + 1);
    std::vector<std::size_t> old(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(old);
        old.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(a[i - 1], b[j - 1]) ? 0 : 1)});
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

} // namespace

std::u32string to_code_points(std::string_view utf8) {
    std::u32string text;
    for (std::size_t position = 0; position < utf8.size();)
        text.push_back(next_code_point(utf8, position).value_or(replacement));
    return text;
}

std::string to_utf8(std::u32string_view text) {
    std::string bytes;
    for (char32_t c : text) {
        if (is_surrogate(c) || c > 0x10FFFF)
            c = replacement;
        const int following =
            static_cast<int>(c >= 0x80) + static_cast<int>(c >= 0x800) + static_cast<int>(c >= 0x10000);
        const unsigned lead = following == 0 ? 0 : 0xFF80U >> following;
        bytes.push_back(static_cast<char>(lead | c >> (6 * following)));
        for (int k = following - 1; k >= 0; --k)
            bytes.push_back(static_cast<char>(0x80 | (c >> (6 * k) & 0x3F)));
    }
    return bytes;
}

DecodedText decode(std::string_view bytes) {
    using namespace std::string_view_literals;
    // JSON begins with an ASCII character, so without a mark its zero bytes give the encoding away.
    const auto zero = [&](std::size_t at) { return at < bytes.size() && bytes[at] == '\0'; };
    DecodedText result;
    if (zero(2) && zero(3) && !zero(0))
        result.utf8 = to_utf8(from_wide_units(bytes, 4, false));
    else if (zero(0) && zero(1))
        result.utf8 = to_utf8(from_wide_units(bytes, 4, true));
    else if (bytes.starts_with("\xFF\xFE"sv) || zero(1))
        result.utf8 = to_utf8(from_wide_units(bytes, 2, false));
    else if (bytes.starts_with("\xFE\xFF"sv) || zero(0))
        result.utf8 = to_utf8(from_wide_units(bytes, 2, true));
    else if (is_utf8(bytes))
        result.utf8 = bytes;
    else
        result = {to_utf8(from_windows_1252(bytes)), true};

    std::string& text = result.utf8;
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::size_t start = 0;
    while (std::string_view(text).substr(start).starts_with(mark))
        start += mark.size();
    std::size_t kept = 0;
    for (std::size_t at = start; at < text.size(); ++at)
        if (text[at] != '\r' || text[at + 1] != '\n')
            text[kept++] = text[at] == '\r' ? '\n' : text[at];
    text.resize(kept);
    while (!text.empty() && (text.back() == '\0' || text.back() == '\x1A'))
        text.pop_back();
    return result;
}

bool is_subscript(char32_t c) {
    return c >= 0x2080 && c <= 0x209C;
}

bool is_letter(char32_t c) {
    if (c < 0x80)
        return c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z');
    const bool alphabets = c >= 0xC0 && c < 0x2000 && c != dot_above && c != U'×' && c != U'÷';
    const bool letter_like = c >= 0x2100 && c <= 0x214F;
    const bool east_asian = c >= 0x3040 && c <= 0xD7A3;
    return alphabets || is_subscript(c) || letter_like || east_asian;
}

std::optional<double> parse_number(std::string_view text) {
    double value = 0;
#ifdef __cpp_lib_to_chars
    const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = status == std::errc() && end == text.data() + text.size();
#else // Apple's library has no from_chars for floating point.
    std::istringstream stream{std::string(text)};
    stream.imbue(std::locale::classic());
    const bool whole = stream >> std::noskipws >> value && stream.eof();
#endif
    return whole ? std::optional(value) : std::nullopt;
}

std::string printable(std::string_view text, std::size_t longest) {
    std::u32string shown = to_code_points(text);
    if (shown.size() > longest)
        shown = shown.substr(0, longest) + U"...";
    std::replace_if(
        shown.begin(), shown.end(), [](char32_t c) { return c < 32 || (c >= 127 && c < 160); }, U' ');
    return to_utf8(shown);
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths;
    for (const std::vector<std::string>& row : rows)
        for (std::size_t k = 0; k < row.size(); ++k) {
            widths.resize(std::max(widths.size(), k + 1));
            widths[k] = std::max(widths[k], to_code_points(row[k]).size());
        }
    std::string text;
    for (const std::vector<std::string>& row : rows) {
        for (std::size_t k = 0; k < row.size(); ++k)
            text += row[k] + std::string(widths[k] - to_code_points(row[k]).size() + 2, ' ');
        text.resize(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_word = 60;
    const std::u32string typed = to_code_points(word.substr(0, longest_word));
    std::size_t best = (typed.size() + 1) / 3 + 1;
    const std::string* closest = nullptr;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > longest_word)
            continue;
        if (const std::size_t distance = edit_distance(typed, to_code_points(candidate)); distance < best) {
            best = distance;
            closest = &candidate;
        }
    }
    return closest == nullptr ? "" : "; did you mean '" + printable(*closest) + "'?";
}

} // namespace lagcont
