// Where and why a curve ends.
#pragma once

#include "common/numbers.hpp"
#include "continuation/path/thresholds.hpp"

#include <algorithm>
#include <string_view>

namespace lagcont {

/// Why a curve ends. A kind of curve may have reasons of its own besides those below.
struct End {
    std::string_view key; ///< As it is reported.

    bool operator==(const End&) const = default;
};

namespace ends {
inline constexpr End range{"range"};
inline constexpr End bound{"bound"};
inline constexpr End closed{"closed"};
inline constexpr End domain{"domain"};
inline constexpr End escaped{"infinity"};
inline constexpr End essential{"essential"};
inline constexpr End not_persistent{"not_persistent"};
inline constexpr End stalled{"stalled"};
inline constexpr End limit{"limit"};
inline constexpr End cancelled{"cancelled"};
} // namespace ends

struct Limit {
    int index = 0;
    double value = 0;
    int side = 1; ///< +1 for an upper limit, -1 for a lower one.
    End end = ends::range;
    /// The equations are often singular where the curve meets this limit, so that no solve can land on it. It
    /// is stepped over, and the driver's user locates the crossing.
    bool step_over = false;

    /// Positive outside.
    [[nodiscard]] double excess(const Reals& x) const { return side * (x[index] - value); }
    [[nodiscard]] bool violated(const Reals& x, const Reals& scale) const {
        return excess(x) > coincidence * scale[index];
    }
};

inline bool inside(const std::vector<Limit>& limits, const Reals& x, const Reals& scale) {
    return std::none_of(limits.begin(), limits.end(),
                        [&](const Limit& limit) { return limit.violated(x, scale); });
}

} // namespace lagcont
