#pragma once

#include "common/format.hpp"

#include <string>

namespace lagcont {

/// The items, with a separator between them. Unlike fmt::join, it needs only fmt's small header.
template <class Range>
std::string listing(const Range& items, const char* between = ", ") {
    std::string text;
    const char* separator = "";
    for (const auto& item : items) {
        text += fmt::format("{}{}", separator, item);
        separator = between;
    }
    return text;
}

} // namespace lagcont
