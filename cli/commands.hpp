#pragma once

#include "cli/arguments.hpp"

namespace lagcont::cli {

/// Carries out a command and returns the exit status. Throws InputError and RunError.
int execute(const Arguments& arguments);

} // namespace lagcont::cli
