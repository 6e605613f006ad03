// A model's solution in time, from its history or from beside its equilibrium.
#pragma once

#include "models/source/model_file.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

Solution simulate_model(ModelFile model, const SimulateOptions& options);

} // namespace lagcont
