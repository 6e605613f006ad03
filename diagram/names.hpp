// The names under which kinds are written. They are part of the result format.
#pragma once

#include <lagcont/result.hpp>

#include <array>
#include <string_view>

namespace lagcont {

inline constexpr std::array<std::string_view, 8> point_kind_names{
    "hopf", "fold", "branch_point", "bogdanov_takens", "cusp", "generalized_hopf", "zero_hopf", "hopf_hopf"};
inline constexpr std::array<std::string_view, 4> curve_kind_names{"equilibrium", "hopf", "fold",
                                                                  "branch_point"};

inline std::string_view name_of(PointKind kind) {
    return point_kind_names[static_cast<int>(kind)];
}

inline std::string_view name_of(CurveKind kind) {
    return curve_kind_names[static_cast<int>(kind)];
}

/// For people.
inline std::string title_of(PointKind kind) {
    constexpr std::array titles{
        "Hopf",      "fold",     "branch point", "Bogdanov-Takens", "cusp", "generalized Hopf",
        "zero-Hopf", "Hopf-Hopf"};
    return titles[static_cast<int>(kind)];
}

/// "supercritical" or "subcritical" for a Hopf point, the type of a branch point, and otherwise nothing.
inline std::string subtype_of(const SpecialPoint& point) {
    const double l1 = point.kind == PointKind::hopf ? point.at.l1.value_or(0) : 0;
    if (l1 == 0)
        return point.type;
    return l1 < 0 ? "supercritical" : "subcritical";
}

} // namespace lagcont
