// The last step from text to Problem: numbers worked out, names checked, equations compiled.
#pragma once

#include "core/problem.hpp"
#include "models/symbolic/lowered_model.hpp"

namespace lagcont {

struct PreparedModel {
    std::shared_ptr<const ModelFile> file;
    Problem problem;
    Reals parameter_values; ///< In the model's order.
    std::optional<FixedGrid> grid;
    std::vector<std::string> warnings;
};

/// Throws InputError.
PreparedModel prepare(ModelFile model);

/// The first guess as a point, with plain values where it is open.
Reals sample_point(const Problem& problem);

} // namespace lagcont
