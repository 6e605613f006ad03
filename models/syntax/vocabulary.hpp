// The little that the parser must know of a model's names.
#pragma once

#include "models/source/model_file.hpp"

#include <unordered_set>

namespace lagcont {

struct Vocabulary {
    /// Square brackets after these are an index, and elsewhere they group. Greek letters are spelled out.
    std::unordered_set<std::string> indexed;
    bool has_dt = false; ///< The model has a name dt, so that dx/dt in a formula is a quotient.
};

/// Throws InputError.
Vocabulary vocabulary_of(const ModelFile& model);

} // namespace lagcont
