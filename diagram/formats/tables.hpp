// Results as text for the terminal.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

std::string diagram_table(const Diagram& diagram);
std::string roots_table(const Roots& roots);
std::string solution_text(const Solution& solution);
std::string findings_text(const Findings& findings);

} // namespace lagcont
