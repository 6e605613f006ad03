// The fixed grid of an exported ODE: chosen if the model gives no N, and compared with the delay equation.
#pragma once

#include "continuation/plan/compute.hpp"
#include "models/source/model_file.hpp"

namespace lagcont {

/// Against the model's own tolerance. The model must have an N.
GridVerdict judge_given_grid(const ModelFile& model, const Proceed& proceed);

/// Sets the least N that reaches the accuracy, and a rho too if the default one does not. If no grid reaches
/// it, the finest is set.
GridVerdict choose_grid(ModelFile& model, double accuracy, const Proceed& proceed);

} // namespace lagcont
