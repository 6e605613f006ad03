#pragma once

#include <filesystem>
#include <string>

namespace lagcont {

/// Writes SVG, or PDF or PNG through librsvg's converter, as the file's ending says. Throws InputError for
/// another ending, and RunError if the converter is missing or fails.
void write_picture(const std::string& svg, const std::filesystem::path& file);

} // namespace lagcont
