// From a model file to its initial value problem.
#pragma once

#include "core/motion.hpp"
#include "models/source/model_file.hpp"

namespace lagcont {

struct PreparedMotion {
    Motion motion;
    double typical_lag = 0; ///< 0 if there is none.
    std::vector<std::string> warnings;
};

/// A variable that `history` leaves out takes its `start`. `tolerance` is that of the solution. Throws
/// InputError.
PreparedMotion prepare_motion(const ModelFile& model, double tolerance);

/// Whether the equations use the time itself. Throws InputError.
bool uses_time(const ModelFile& model);

} // namespace lagcont
