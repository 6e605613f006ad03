// Results to and from JSON, format 1. Numbers read back exactly.
#pragma once

#include <lagcont/plot.hpp>

#include <string_view>

namespace lagcont {

/// In the order of Behaviour.
inline constexpr std::array<std::string_view, 3> behaviour_keys{"neither", "settles", "oscillates"};

std::string diagram_json(const Diagram& diagram);
std::string roots_json(const Roots& roots);
std::string findings_json(const Findings& findings);
std::string solution_json(const Solution& solution);

/// `source` is the name to use in messages. Throws InputError.
Diagram parse_diagram(std::string_view text, const std::string& source);
Result parse_result(std::string_view text, const std::string& source);

} // namespace lagcont
