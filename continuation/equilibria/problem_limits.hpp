// The ranges and bounds of a problem, as the driver takes them.
#pragma once

#include "continuation/path/driver.hpp"

namespace lagcont {

inline std::vector<Limit> bounds_of(const Problem& problem, bool step_over) {
    std::vector<Limit> limits;
    for (int i = 0; i < problem.size(); ++i)
        for (const auto& [value, side] :
             {std::pair(problem.bounds[i].low, -1), std::pair(problem.bounds[i].high, 1)})
            if (std::isfinite(value))
                limits.push_back({i, value, side, End::bound, step_over});
    return limits;
}

inline std::vector<Limit> limits_of(const Problem& problem) {
    std::vector<Limit> limits = bounds_of(problem, true);
    for (int k = 0; k < count(problem.varied); ++k) {
        limits.push_back({problem.size() + k, problem.varied[k].range.low, -1});
        limits.push_back({problem.size() + k, problem.varied[k].range.high, 1});
    }
    return limits;
}

inline bool inside(const std::vector<Limit>& limits, const Reals& x, const Reals& scale) {
    return std::none_of(limits.begin(), limits.end(),
                        [&](const Limit& limit) { return limit.violated(x, scale); });
}

} // namespace lagcont
