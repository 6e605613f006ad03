// JSON to a ModelFile, with every key checked.
#pragma once

#include "models/source/model_file.hpp"

namespace lagcont {

/// `file` is the name to use in messages. Throws InputError.
ModelFile read_model(std::string_view bytes, const std::string& file);

// Each throws InputError unless it is given a whole number within the limit.
int checked_N(double N, const Place& place);
int checked_doublings(double doublings, const Place& place);

// Each throws InputError for a word that it does not know.
Search search_named(const std::string& name, const Place& place);
bool is_logarithmic(const std::string& scale, const Place& place);
NodeFamily node_family(const std::string& name, const Place& place);

} // namespace lagcont
