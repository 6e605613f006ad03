#include "models/examples/examples.hpp"

#include "common/text.hpp"
#include "common/text_file.hpp"

#include <lagcont/error.hpp>

namespace lagcont {

EmbeddedFiles example_files();

std::vector<std::string> example_names() {
    std::vector<std::string> names;
    for (const auto& [file, content] : example_files())
        names.emplace_back(file.substr(0, file.rfind('.')));
    return names;
}

std::string_view example_text(const std::string& name) {
    const std::string_view text = find_embedded(example_files(), name + ".json");
    if (!text.empty())
        return text;
    const std::string hint = suggestion(name, example_names());
    throw InputError("there is no example '" + printable(name) + "'" +
                     (hint.empty() ? "; 'lagcont example' lists them" : hint));
}

} // namespace lagcont
