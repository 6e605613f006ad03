// A special point as a curve finds it, and a curve as it is traced, before either has a label.
#pragma once

#include "continuation/path/limit.hpp"
#include "continuation/path/metric.hpp"
#include "core/spectrum/root.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// What a kind of curve reports of a vertex, besides the unknowns.
struct Traits {
    std::optional<double> omega;
    std::optional<double> l1;
    int stable_side = 0;          ///< As in Curve, for the vertex's tangent, if no other mode is unstable.
    Reals mesh;                   ///< For a kind that remeshes: what it needs to read these unknowns later.
    std::optional<double> period; ///< These four as in Vertex.
    Reals min;
    Reals max;
    std::vector<std::vector<float>> sketch;
};

/// What it means when a mode crosses, or a test function vanishes.
struct Meaning {
    PointKind kind{};
    bool limited = false;   ///< It is reported only where at most `max_unstable` other modes are unstable.
    bool zero_mode = false; ///< A real mode is on the boundary there, even if none crosses.
    bool branching = false; ///< Other curves of this kind pass through it.
    /// It is listed only when the box is searched, after all that the sweep leads to.
    bool deferred = false;
};

struct TracedVertex {
    Reals x;
    Reals tangent;
    std::optional<int> unstable;
    Traits traits;
};

struct Event {
    Meaning meaning;
    Reals x;       ///< The curve's unknowns.
    Reals tangent; ///< Of the curve that found it.
    Reals scale;
    int multiplicity = 1;
    double error = 0;          ///< Of the parameters, absolute.
    double blur = 0;           ///< Of x, scaled.
    double crossing_omega = 0; ///< Of the pair that crosses there, if one does.
    double speed = 0;          ///< Of the mode that crosses there, per unit of length, if one does.
    std::optional<int> unstable;
    bool on_neutral_curve = false; ///< A real mode stays at 0 along the curve, as on a line of equilibria.
    int vertex = 0;                ///< Its index in the curve.

    // Left for Kind::describe() to fill in.
    double curve_omega = 0; ///< Of a pair that the curve itself keeps on the boundary.
    std::optional<double> l1;
    std::optional<double> quadratic;
    std::string type;
    /// If Kind::conclude() has cut the unknowns down: the vertex as it was.
    std::shared_ptr<const TracedVertex> whole;

    [[nodiscard]] PointKind kind() const { return meaning.kind; }
};

/// The point at which a curve ends, although no step can reach it.
struct Terminus {
    End end;
    std::optional<TracedVertex> vertex; ///< Empty if the last station stands for it.
};

/// A vertex at which a mode, having come toward the boundary, starts to recede without having crossed.
struct NearMiss {
    Reals x;
    Reals tangent;
    Root mode;
};

struct Warning {
    std::string text;
    bool incomplete = false; ///< Something may be missing from the result because of it.
    bool stall = false;      ///< It says why the curve has stalled.
};

struct TracedCurve {
    CurveKind kind{};
    std::vector<TracedVertex> vertices;
    std::vector<Event> events;
    std::array<End, 2> ends{ends::range, ends::range};
    Metric metric;
    std::vector<Warning> warnings;
    std::vector<NearMiss> near_misses;
    std::vector<Orbit> orbits;
};

} // namespace lagcont
