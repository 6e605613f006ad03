#pragma once

#include "models/source/model_file.hpp"

namespace lagcont {

/// JSON that reads back to the same model.
std::string write_model(const ModelFile& model);

} // namespace lagcont
