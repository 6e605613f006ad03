// What a problem needs besides for its periodic orbits.
#pragma once

#include "models/prepared_model.hpp"

namespace lagcont {

/// For a model that has 'cycles'. Throws InputError if its orbits cannot be followed.
void prepare_cycles(PreparedModel& prepared);

} // namespace lagcont
