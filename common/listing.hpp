#pragma once

#include <fmt/core.h>

#include <string>

namespace lagcont {

/// The items, with commas between. Unlike fmt::join, it needs only fmt's small header.
template <class Range>
std::string listing(const Range& items) {
    std::string text;
    const char* separator = "";
    for (const auto& item : items) {
        text += fmt::format("{}{}", separator, item);
        separator = ", ";
    }
    return text;
}

} // namespace lagcont
