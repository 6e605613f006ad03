// A history that is given by formulas in t.
#pragma once

#include "core/motion.hpp"
#include "models/evaluation/program.hpp"

namespace lagcont {

/// `formulas` are nodes of `graph` whose only parameter is the time: for each variable its value and its
/// derivative. The variables after those are inner integrals, whose past follows from their own rows of
/// `program`.
std::unique_ptr<Past> formula_history(const Graph& graph, const std::vector<std::array<Id, 2>>& formulas,
                                      const std::shared_ptr<const Program>& program, double tolerance);

} // namespace lagcont
