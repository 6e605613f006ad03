// Which files a result becomes.
#pragma once

#include <lagcont/plot.hpp>

#include <filesystem>

namespace lagcont {

// They throw as write_folder() does.
/// `equations` is the model as markup, for the report.
void write_diagram(const Diagram& diagram, const std::string& equations, const std::filesystem::path& folder);
void write_roots(const Roots& roots, const std::filesystem::path& folder);
void write_solution(const Solution& solution, const std::filesystem::path& folder);

/// From a result.json, or from the folder that holds one. Throws InputError.
Diagram read_diagram(std::filesystem::path path);
/// The same for a solution.json or a roots.json too. A folder that holds both stands for its diagram, unless
/// `solution_first`.
Result read_any_result(std::filesystem::path path, bool solution_first);

} // namespace lagcont
