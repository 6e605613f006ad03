// Curves of folds: G = 0 with Delta(0) singular.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

std::unique_ptr<Kind> fold_kind(WorkspaceHandle workspace, double rate = 0);
Seed fold_seed(const Origin& origin);

} // namespace lagcont
