#pragma once

#include "models/syntax/declarations.hpp"

namespace lagcont {

/// The parameters that no formula of the model names, and that are not varied.
/// A warning that names them, if there are any.
std::optional<std::string> unused_parameters(const ModelFile& model, const Declarations& declarations);

} // namespace lagcont
