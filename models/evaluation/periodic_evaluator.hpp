// Evaluates a model's right sides along a periodic solution, with all their derivatives.
#pragma once

#include "core/periodic_motion.hpp"
#include "models/evaluation/program.hpp"

#include <functional>

namespace lagcont {

/// Returns what makes evaluators, which share one compiled program.
std::function<std::unique_ptr<PeriodicEvaluator>()>
periodic_evaluators(std::shared_ptr<const Program> program);

} // namespace lagcont
