// How a model was understood, as `lagcont check` tells it.
#pragma once

#include "models/source/model_file.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

Findings findings_of(const ModelFile& model);

} // namespace lagcont
