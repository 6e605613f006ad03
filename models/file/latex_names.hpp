// Names that were pasted from LaTeX into JSON.
#pragma once

#include "models/source/model_file.hpp"

namespace lagcont {

/// Takes the backslash off declared names. JSON has read each "\nu" as a line break and u; this makes it nu
/// again if the model has such a name, and warns where it cannot tell.
void restore_latex_names(ModelFile& model);

} // namespace lagcont
