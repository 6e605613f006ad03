// Text that is to become a file, and text that was compiled in from one.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace lagcont {

struct TextFile {
    std::string name;
    std::string content;
};

/// Names and contents, as cmake/Embed.cmake provides them.
using EmbeddedFiles = std::span<const std::pair<std::string_view, std::string_view>>;

/// Empty if there is no such file.
inline std::string_view find_embedded(EmbeddedFiles files, std::string_view name) {
    for (const auto& [file, content] : files)
        if (file == name)
            return content;
    return {};
}

/// A template with each @KEY@ replaced. The values are not searched in turn, so they may hold anything.
inline std::string fill_template(std::string_view text,
                                 std::initializer_list<std::pair<std::string_view, std::string>> values) {
    std::string filled;
    for (std::size_t at = 0; at < text.size(); ++at) {
        filled += text[at];
        if (text[at] != '@')
            continue;
        const std::string_view key = text.substr(at + 1, text.find('@', at + 1) - at - 1);
        for (const auto& [name, value] : values)
            if (name == key) {
                filled.replace(filled.size() - 1, 1, value);
                at += key.size() + 1;
            }
    }
    return filled;
}

} // namespace lagcont
