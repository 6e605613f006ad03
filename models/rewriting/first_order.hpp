// From the equations as they are written to one row y' = F or y = F for each variable.
//
// Each equation is solved for one highest derivative. The lower ones become hidden variables. So does a
// highest one that is needed elsewhere, as in a mass matrix or in y'(t - 1): it is then a renewal variable
// with the same right side. An equation with no derivative to spare is a condition E = 0, and becomes y = y -
// E / (dE/dy).
#pragma once

#include "models/symbolic/lowered_model.hpp"

namespace lagcont {

struct Reading {
    std::vector<SymbolicParameter> symbolic;
    std::optional<FixedGrid> grid;
    bool timed = false; ///< The equations may use t, which is then a last symbolic parameter.
    Reals sample;       ///< Plausible values of the model's variables.
};

/// Throws InputError.
System first_order_system(const Outline& outline, const Reading& reading);

} // namespace lagcont
