// Results as text for the terminal.
#pragma once

#include "api/analysis.hpp"

namespace lagcont::cli {

std::string diagram_table(const Diagram& diagram);
std::string roots_table(const Roots& roots);
std::string solution_text(const Solution& solution);
std::string examples_table();

/// Rows of cells, in aligned columns.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

} // namespace lagcont::cli
