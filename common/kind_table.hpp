// The one table of the kinds of points and curves: how each is called in files and for people, and how it is
// drawn. The keys and labels are part of the result format.
#pragma once

#include <lagcont/result.hpp>

#include <algorithm>
#include <array>
#include <string_view>

namespace lagcont {

/// Okabe and Ito's colours, which stay apart under colour blindness. Dashes and shapes repeat what they say.
inline constexpr std::array<const char*, 6> palette{"#0072B2", "#D55E00", "#009E73",
                                                    "#CC79A7", "#E69F00", "#56B4E9"};
inline constexpr const char* ink = "#1A1A1A";

/// An outline around the origin, as an SVG path.
struct Shape {
    const char* path;
    double stroke_width = 1.1;
};

namespace shapes {
inline constexpr Shape circle{"M-4.2 0a4.2 4.2 0 1 0 8.4 0a4.2 4.2 0 1 0 -8.4 0Z"};
inline constexpr Shape square{"M-3.7 -3.7H3.7V3.7H-3.7Z"};
inline constexpr Shape diamond{"M0 -5.3L5.3 0L0 5.3L-5.3 0Z"};
inline constexpr Shape triangle{"M0 -5.5L5 3.5H-5Z"};
inline constexpr Shape wedge{"M0 5.5L5 -3.5H-5Z"};
inline constexpr Shape star{
    "M0 -6.3L1.6 -2.1L6 -1.9L2.6 0.9L3.7 5.1L0 2.7L-3.7 5.1L-2.6 0.9L-6 -1.9L-1.6 -2.1Z"};
inline constexpr Shape left_arrow{"M-5.5 0L3.5 -5V5Z"};
inline constexpr Shape right_arrow{"M5.5 0L-3.5 -5V5Z"};
inline constexpr Shape hexagon{"M-4.8 0L-2.4 -4.2H2.4L4.8 0L2.4 4.2H-2.4Z"};
inline constexpr Shape hourglass{"M-4 -4.5H4L-4 4.5H4Z"};
inline constexpr Shape cross{"M-4 -4L4 4M-4 4L4 -4", 1.8};
inline constexpr Shape plus{"M-5 0H5M0 -5V5", 1.8};
} // namespace shapes

struct PointEntry {
    PointKind kind;
    const char* key;   ///< In files.
    const char* label; ///< The letters before a point's number.
    const char* title; ///< For people.
    int codimension;
    bool zero_root; ///< A real root is 0 there.
    Shape shape;
    const char* fill;
    bool periodic = false; ///< It is a periodic orbit, not an equilibrium.
};

struct CurveEntry {
    CurveKind kind;
    const char* key;
    const char* label;
    const char* title; ///< In a legend.
    const char* noun;  ///< In a sentence.
    int codimension;   ///< Of its points. The curve needs one more parameter than this.
    const char* colour;
    const char* dashes; ///< As in SVG; empty for a solid line.
    bool periodic = false;
};

inline constexpr const char* highlight = "#F0E442";

// clang-format off
inline constexpr std::array<PointEntry, 12> point_table{{
    {PointKind::hopf,             "hopf",             "H",  "Hopf",             1, false, shapes::circle,   "#A0A0A0"},
    {PointKind::fold,             "fold",             "LP", "fold",             1, true,  shapes::square,   "white"},
    {PointKind::branch_point,     "branch_point",     "BP", "branch point",     1, true,  shapes::diamond,  "white"},
    {PointKind::bogdanov_takens,  "bogdanov_takens",  "BT", "Bogdanov-Takens",  2, true,  shapes::triangle, highlight},
    {PointKind::cusp,             "cusp",             "CP", "cusp",             2, true,  shapes::wedge,    highlight},
    {PointKind::generalized_hopf, "generalized_hopf", "GH", "generalized Hopf", 2, false, shapes::star,     highlight},
    {PointKind::zero_hopf,        "zero_hopf",        "ZH", "zero-Hopf",        2, true,  shapes::cross,    highlight},
    {PointKind::hopf_hopf,        "hopf_hopf",        "HH", "Hopf-Hopf",        2, false, shapes::plus,     highlight},
    {PointKind::period_doubling,    "period_doubling",    "PD",  "period doubling",        1, false, shapes::right_arrow, palette[4], true},
    {PointKind::cycle_fold,         "cycle_fold",         "LPC", "fold of cycles",         1, false, shapes::left_arrow,  palette[5], true},
    {PointKind::torus,              "torus",              "TR",  "torus",                  1, false, shapes::hexagon,     palette[3], true},
    {PointKind::cycle_branch_point, "cycle_branch_point", "BPC", "branch point of cycles", 1, false, shapes::hourglass,   "white",    true},
}};

inline constexpr std::array<CurveEntry, 8> curve_table{{
    {CurveKind::equilibrium,  "equilibrium",  "EQ", "equilibrium",  "branch",                 0, palette[0], ""},
    {CurveKind::hopf,         "hopf",         "HC", "Hopf",         "Hopf curve",             1, palette[0], ""},
    {CurveKind::fold,         "fold",         "FC", "fold",         "fold curve",             1, palette[1], "10 3"},
    {CurveKind::branch_point, "branch_point", "BC", "branch point", "curve of branch points", 1, palette[2], "2.5 2.5"},
    {CurveKind::cycle,           "cycle",           "PO",  "periodic orbit",  "branch of periodic orbits", 0, palette[2], "",            true},
    {CurveKind::period_doubling, "period_doubling", "PDC", "period doubling", "period-doubling curve",     1, palette[4], "6 2.5",       true},
    {CurveKind::cycle_fold,      "cycle_fold",      "LC",  "fold of cycles",  "curve of folds of cycles",  1, palette[5], "14 3 3 3",    true},
    {CurveKind::torus,           "torus",           "TC",  "torus",           "torus curve",               1, palette[3], "7 2 2 2 2 2", true},
}};
// clang-format on

inline constexpr const char* unstable_orbit_colour = palette[3];
inline constexpr const char* unknown_colour = "#808080";

/// The part of a Hopf curve along which the bifurcation is subcritical.
inline constexpr const char* subcritical_colour = "#A0407F";
inline constexpr const char* subcritical_dashes = "9 2.5 2 2.5";

template <class Table, class Kind>
const auto& row_of(const Table& table, Kind kind) {
    const auto found =
        std::find_if(table.begin(), table.end(), [&](const auto& row) { return row.kind == kind; });
    return table.at(found - table.begin());
}

inline const PointEntry& entry_of(PointKind kind) {
    return row_of(point_table, kind);
}

inline const CurveEntry& entry_of(CurveKind kind) {
    return row_of(curve_table, kind);
}

/// "supercritical", "subcritical" or "degenerate" for a Hopf point, the type of a branch point, and otherwise
/// nothing.
inline std::string subtype_of(const SpecialPoint& point) {
    if (point.kind != PointKind::hopf || !point.at.l1)
        return point.type;
    if (point.at.l1 == 0)
        return "degenerate";
    return point.at.l1 < 0 ? "supercritical" : "subcritical";
}

} // namespace lagcont
