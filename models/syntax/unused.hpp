#pragma once

#include "models/syntax/declarations.hpp"

namespace lagcont {

/// The parameters that no formula of the model names, and that are not varied.
std::vector<std::string> unused_parameters(const ModelFile& model, const Declarations& declarations);

} // namespace lagcont
