#include "diagram/pictures/styles.hpp"

#include "common/numbers.hpp"

namespace lagcont {
namespace {

/// What the style of one segment depends on.
struct Look {
    bool stable;
    bool unknown;
    int criticality; ///< The sign of l1, or 0.
    int side;
    bool moderate;

    bool operator==(const Look&) const = default;
};

/// The vertices that set the limits: all but those of an end that runs off to infinity.
std::pair<int, int> moderate_part(const Curve& curve) {
    constexpr int runaway_vertices = 52;
    const auto runs_off = [&](std::size_t end) {
        return curve.ends.size() == 2 && curve.ends[end] == "infinity";
    };
    const int size = count(curve.vertices);
    return {runs_off(0) ? std::min(runaway_vertices, size / 2) : 0,
            runs_off(1) ? std::max(size - runaway_vertices, size / 2) : size};
}

Line line_for(CurveKind kind, const Look& look) {
    const CurveEntry& entry = entry_of(kind);
    if (look.unknown)
        return {{}, {unknown_colour, 1.5, "1.5 2.5"}, "orbit of unknown stability"};
    if (kind == CurveKind::cycle)
        return look.stable ? Line{{}, {entry.colour, 2.2}, "stable orbit"}
                           : Line{{}, {unstable_orbit_colour, 1.5, "4 3"}, "unstable orbit"};
    if (kind == CurveKind::equilibrium)
        return look.stable ? Line{{}, {palette[0], 2.2}, "stable"}
                           : Line{{}, {palette[1], 1.5, "6 4"}, "unstable"};
    Line line{{}, {entry.colour, look.stable ? 2.6 : 1.1, entry.dashes, look.stable ? 1 : 0.5}, entry.title};
    if (look.criticality != 0)
        line.legend += look.criticality < 0 ? ", supercritical" : ", subcritical";
    if (look.criticality > 0)
        line.stroke = {subcritical_colour, line.stroke.width, subcritical_dashes, line.stroke.opacity};
    line.legend += look.stable ? "" : " (already unstable)";
    return line;
}

} // namespace

std::vector<Stretch> stretches_of(const Curve& curve) {
    const auto [first, last] = moderate_part(curve);
    std::vector<Stretch> stretches;
    Look before{};
    for (int k = 0; k + 1 < count(curve.vertices); ++k) {
        const Vertex& a = curve.vertices[k];
        const Vertex& b = curve.vertices[k + 1];
        // A special point has the lower count of its two sides.
        const bool stable = a.unstable == 0 && b.unstable == 0;
        const Look look{stable, curve.kind == CurveKind::cycle && !(a.unstable && b.unstable),
                        sign(sign(a.l1.value_or(0)) + sign(b.l1.value_or(0))),
                        stable && k + 1 < count(curve.stable_side)
                            ? sign(curve.stable_side[k] + curve.stable_side[k + 1])
                            : 0,
                        k >= first && k < last};
        if (k == 0 || look != before) {
            Line& line = stretches.emplace_back(Stretch{k, k, stable, line_for(curve.kind, look)}).line;
            line.hatched_side = look.side;
            line.sets_limits = look.moderate;
        }
        stretches.back().last = k + 1;
        before = look;
    }
    return stretches;
}

Mark mark_of(const SpecialPoint& point) {
    const PointEntry& entry = entry_of(point.kind);
    Mark mark{{}, entry.shape, entry.fill, point.label, entry.title};
    if (const std::string subtype = subtype_of(point); point.kind == PointKind::hopf && !subtype.empty()) {
        mark.legend += ", " + subtype;
        if (point.at.l1 != 0)
            mark.fill = point.at.l1 < 0 ? ink : "white";
    }
    return mark;
}

} // namespace lagcont
