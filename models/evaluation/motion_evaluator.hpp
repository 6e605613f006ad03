// Evaluates a model's right sides on a history that is not constant.
//
// The rules that suit the kernels on a constant history are cut wherever the past changes from one polynomial
// to the next. Panels on which an integrand is still not resolved are then halved, and a tail that still
// matters is extended.
#pragma once

#include "core/motion.hpp"
#include "models/evaluation/program.hpp"

namespace lagcont {

/// For the given rows. The program has the time as its only parameter. `tolerance` is that of the integrals.
std::unique_ptr<MotionEvaluator> motion_evaluator(std::shared_ptr<const Program> program,
                                                  const std::vector<int>& rows, double tolerance);

} // namespace lagcont
