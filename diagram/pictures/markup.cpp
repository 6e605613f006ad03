#include "diagram/pictures/markup.hpp"

#include "common/greek.hpp"
#include "common/text.hpp"

namespace lagcont {

std::string escaped(std::string_view text) {
    std::string safe;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (const std::string_view three = text.substr(at, 3);
            three == "\xEF\xBF\xBE" || three == "\xEF\xBF\xBF") {
            safe += ' ';
            at += 2;
        } else if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
            safe += "&#" + std::to_string(c) + ";";
        } else {
            safe += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    return safe;
}

Symbol typeset(std::string_view name) {
    if (const std::size_t bracket = name.find('[');
        bracket != std::string_view::npos && name.ends_with(']')) {
        const Symbol family = typeset(name.substr(0, bracket));
        return {family.base, family.subscript + (family.subscript.empty() ? "" : ",") +
                                 std::string(name.substr(bracket + 1, name.size() - bracket - 2))};
    }
    if (name.find('(') != std::string_view::npos)
        return {std::string(name), ""};
    for (const auto& [spelled, letter] : greek_letters) {
        if (!name.starts_with(spelled))
            continue;
        // "mutation" and "rhos" are words; "muA", "mu_a" and "mu1" are not.
        const std::string_view rest = name.substr(spelled.size());
        const char32_t next = rest.empty() ? 0 : to_code_points(rest)[0];
        if (is_subscript(next))
            return {std::string(letter).append(rest), ""};
        if (next < 'a')
            return {std::string(letter), std::string(rest.substr(rest.starts_with('_') ? 1 : 0))};
    }
    const std::size_t cut = name.find_first_of("_0123456789", 1);
    const bool short_base = cut <= 2 && cut + 1 < name.size() + (name[cut] == '_' ? 0 : 1);
    if (!short_base)
        return {std::string(name), ""};
    return {std::string(name.substr(0, cut)), std::string(name.substr(name[cut] == '_' ? cut + 1 : cut))};
}

double text_width(std::string_view text) {
    double width = 0;
    for (const char c : text)
        if (std::string_view(" .,iljtfr()-").find(c) != std::string_view::npos)
            width += 0.36;
        else if ((c & 0xC0) != 0x80)
            width += c >= 'A' && c <= 'Z' ? 0.72 : 0.62;
    return width;
}

} // namespace lagcont
