// Which files a result becomes.
#pragma once

#include <lagcont/result.hpp>

#include <filesystem>

namespace lagcont {

// Both throw as write_folder() does.
void write_diagram(const Diagram& diagram, const std::filesystem::path& folder);
void write_roots(const Roots& roots, const std::filesystem::path& folder);

/// From a result.json, or from the folder that holds one. Throws InputError.
Diagram read_diagram(std::filesystem::path path);

} // namespace lagcont
