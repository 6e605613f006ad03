// Results to and from JSON, format 1. Numbers read back exactly.
#pragma once

#include <lagcont/result.hpp>

#include <string_view>

namespace lagcont {

std::string diagram_json(const Diagram& diagram);
std::string roots_json(const Roots& roots);

/// `source` is the name to use in messages. Throws InputError.
Diagram parse_diagram(std::string_view text, const std::string& source);

} // namespace lagcont
