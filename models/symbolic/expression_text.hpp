// A system's expressions in the syntax of a model file, to show how it was understood.
#pragma once

#include "models/symbolic/system.hpp"

namespace lagcont {

/// `parameters` names those that are symbols. A very long text ends in "...".
std::string expression_text(const System& system, Id expression, const std::vector<std::string>& parameters);
std::string equation_text(const System& system, int row, const std::vector<std::string>& parameters);

} // namespace lagcont
