// With two parameters the equilibria form a surface. Holding one coordinate fixed cuts curves out of it.
#pragma once

#include "continuation/equilibria/problem_space.hpp"

namespace lagcont {

struct Slice {
    int free = 0;              ///< The coordinate of the parameter that is swept.
    std::optional<int> frozen; ///< The coordinate that is held, if there are two parameters.
    double value = 0;          ///< At which it is held.
    std::vector<Limit> limits;

    /// Along varied parameter k over its whole range, through the point x.
    static Slice along(const Problem& problem, int k, const Reals& x) {
        Slice slice{.free = problem.size() + k, .limits = limits_of(problem)};
        if (count(problem.varied) == 2) {
            slice.frozen = problem.size() + 1 - k;
            slice.value = x[*slice.frozen];
        }
        return slice;
    }

    /// The free parameter's direction in the plane of the parameters.
    [[nodiscard]] std::array<double, 2> direction(const Problem& problem) const {
        return free == problem.size() ? std::array{1.0, 0.0} : std::array{0.0, 1.0};
    }
};

} // namespace lagcont
