// Reading files, and writing them whole or not at all.
#pragma once

#include "common/text_file.hpp"

#include <filesystem>
#include <vector>

namespace lagcont {

/// At most `most` bytes of a file, or of standard input for "-". Throws InputError.
std::string read_file(const std::filesystem::path& path, std::size_t most);

/// Writes beside the file, then renames. Throws RunError.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Puts `files` into a folder, in place of those that were last written there for the same `purpose`.
///
/// The folder's hidden list .lagcont says which files are lagcont's. No other is ever replaced or removed:
/// one that is in the way throws InputError. Nothing is renamed into place until everything has been written.
/// A second writer waits for the first. Throws RunError.
void write_folder(const std::filesystem::path& folder, const std::string& purpose,
                  const std::vector<TextFile>& files);

/// Letters of any script, digits, '-' and '_' only; empty if the text has none.
std::string file_name_from(std::string_view text);

} // namespace lagcont
