#include "models/source/formula.hpp"

#include "common/format.hpp"
#include "common/text.hpp"

#include <lagcont/error.hpp>

#include <algorithm>

namespace lagcont {

std::string Place::describe(const std::string& message) const {
    std::string prefix = printable(file, 400);
    if (line > 0)
        prefix += fmt::format(":{}", line);
    return (prefix.empty() ? "" : prefix + ": ") + (role.empty() ? "" : printable(role) + ": ") + message;
}

void Place::fail(const std::string& message) const {
    throw InputError(describe(message));
}

std::string Formula::describe(int column, const std::string& message) const {
    constexpr std::size_t context = 60;
    const std::u32string whole = to_code_points(text);
    const std::size_t at = std::min<std::size_t>(column, whole.size());
    const std::size_t from = at > context + 20 ? at - context : 0;
    const std::string cut = from > 0 ? "..." : "";
    Place exact = place;
    exact.role += (place.role.empty() ? "column " : ", column ") + std::to_string(column + 1);
    return exact.describe(message) + "\n    " + cut +
           printable(to_utf8(whole.substr(from)), at - from + context) + "\n    " +
           std::string(cut.size() + at - from, ' ') + "^";
}

void Formula::fail(int column, const std::string& message) const {
    throw InputError(describe(column, message));
}

} // namespace lagcont
