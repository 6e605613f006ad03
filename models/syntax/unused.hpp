#pragma once

#include "models/syntax/declarations.hpp"

namespace lagcont {

/// A warning of the parameters that no formula of the model names and that are not varied, if there are any.
std::optional<std::string> unused_parameters(const ModelFile& model, const Declarations& declarations);

} // namespace lagcont
