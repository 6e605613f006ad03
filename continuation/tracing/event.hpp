// A special point as a curve finds it, and a curve as it is traced, before either has a label.
#pragma once

#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

struct Event {
    PointKind kind = PointKind::hopf;
    Reals x;       ///< The curve's unknowns.
    Reals tangent; ///< Of the curve that found it.
    Reals scale;
    int multiplicity = 1;
    double error = 0;          ///< Of the parameters, absolute.
    double blur = 0;           ///< Of x, scaled.
    double crossing_omega = 0; ///< Of the pair that crosses there, if one does.
    double speed = 0;          ///< Of the root that crosses there, per unit of length, if one does.
    std::optional<int> unstable;
    int vertex = 0; ///< Its index in the curve.
    std::optional<double> l1;
    std::optional<double> quadratic;
    std::string type;
};

struct TracedVertex {
    Reals x;
    Reals tangent;
    std::optional<int> unstable;
    Readings readings;
};

struct TracedCurve {
    CurveKind kind = CurveKind::equilibrium;
    int multiplicity = 1;
    std::vector<TracedVertex> vertices;
    std::vector<Event> events;
    std::array<End, 2> ends{};
    Metric metric;
    std::vector<std::string> warnings;
    bool complete = true;
};

} // namespace lagcont
