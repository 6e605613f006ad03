// The built-in models, compiled in from models/examples.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lagcont {

std::vector<std::string> example_names();

/// The model file. Throws InputError if there is none of that name.
std::string_view example_text(const std::string& name);

} // namespace lagcont
