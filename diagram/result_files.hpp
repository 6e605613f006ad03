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

/// Writes SVG, or PDF or PNG through librsvg's converter, as the file's ending says. Throws InputError for
/// another ending, and RunError if the converter is missing or fails.
void write_picture(const std::string& svg, const std::filesystem::path& file);

} // namespace lagcont
