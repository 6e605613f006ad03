// The last step from text to Problem: numbers worked out, names checked, equations compiled.
#pragma once

#include "core/problem.hpp"
#include "models/rewriting/first_order.hpp"
#include "models/rewriting/reduction.hpp"

namespace lagcont {

struct PreparedModel {
    std::shared_ptr<const ModelFile> file;
    Problem problem;
    Reals parameter_values; ///< In the model's order.
    std::optional<FixedGrid> grid;
    std::vector<std::string> warnings;
    std::vector<std::string> notes; ///< What was taken out of the equations.
    std::shared_ptr<const Outline> outline;
    Reading reading;
    std::set<int> counting; ///< The parameters that indices depend on.
    std::vector<Reduction> reductions;

    /// The system again, with other parameters as symbols or with a grid.
    [[nodiscard]] System system(const std::vector<SymbolicParameter>& symbolic,
                                const std::optional<FixedGrid>& fixed) const;
};

/// Throws InputError.
PreparedModel prepare(ModelFile model);

/// The varied parameters at the values given, then all others that can be symbols without changing the
/// system's shape, and are not given in terms of others.
std::vector<SymbolicParameter> free_parameters(const PreparedModel& model, const Reals& varied);

/// The first guess as a point, with plain values where it is open.
Reals sample_point(const Problem& problem);

} // namespace lagcont
