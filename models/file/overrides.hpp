// Changes to a model after it has been read, from the command line or from a program.
#pragma once

#include "models/source/model_file.hpp"

namespace lagcont {

/// Sets a parameter, or the start value of a variable in every guess. Throws InputError if `name` is neither.
void set_value(ModelFile& model, const std::string& name, const Quantity& value);

/// The model's fixed grid, which is made if it has none.
Discretization& discretization_of(ModelFile& model, const Place& place);

/// A number or a formula that does not come from the file. `role` says where it does come from.
Quantity given_quantity(const std::string& text, const std::string& role);

} // namespace lagcont
