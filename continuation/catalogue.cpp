#include "catalogue.hpp"

#include <fmt/core.h>

namespace lagcont {
namespace {

constexpr std::array point_prefixes{"H", "LP", "BP", "BT", "CP", "GH", "ZH", "HH"};
constexpr std::array curve_prefixes{"EQ", "HC", "FC", "BC"};

} // namespace

Catalogue::Catalogue(const Problem& problem) : problem_(problem) {
    for (const VariedParameter& parameter : problem.varied)
        diagram_.parameters.push_back(parameter.name);
    for (int i = 0; i < problem.equation->visible(); ++i)
        diagram_.variables.push_back(problem.equation->variables()[i].name);
}

void Catalogue::warn(std::string message, bool incomplete) {
    diagram_.warnings.push_back(std::move(message));
    diagram_.complete = diagram_.complete && !incomplete;
}

std::string Catalogue::next_label(const std::string& prefix) {
    return prefix + std::to_string(++used_labels_[prefix]);
}

Vertex Catalogue::vertex_at(const Reals& x) const {
    const auto parameters = x.begin() + problem_.size();
    Vertex vertex{{parameters, parameters + count(problem_.varied)},
                  {x.begin(), x.begin() + count(diagram_.variables)}};
    // Limits hold to rounding, and are made to hold exactly.
    for (int i = 0; i < count(vertex.state); ++i)
        vertex.state[i] = std::clamp(vertex.state[i], problem_.bounds[i].low, problem_.bounds[i].high);
    for (int k = 0; k < count(vertex.parameters); ++k)
        vertex.parameters[k] =
            std::clamp(vertex.parameters[k], problem_.varied[k].range.low, problem_.varied[k].range.high);
    return vertex;
}

SpecialPoint Catalogue::point_from(const TracedCurve& curve, const Event& event) const {
    SpecialPoint point{.kind = event.kind,
                       .at = vertex_at(event.x),
                       .multiplicity = event.multiplicity,
                       .error = event.error,
                       .quadratic = event.quadratic,
                       .type = event.type};
    point.at.unstable = event.unstable;
    point.at.l1 = event.l1;
    const double own = curve.kind == CurveKind::hopf ? event.x.back() : 0;
    if (event.kind == PointKind::hopf_hopf) {
        point.at.omega = std::min(own, event.crossing_omega);
        point.omega2 = std::max(own, event.crossing_omega);
    } else if (own + event.crossing_omega > 0) {
        point.at.omega = std::max(own, event.crossing_omega);
    }
    return point;
}

int Catalogue::find(const SpecialPoint& point, const Event& event, bool closed) const {
    const int coordinates = problem_.size() + count(problem_.varied);
    const Reals scale(event.scale.begin(), event.scale.begin() + coordinates);
    for (int k = 0; k < count(events_); ++k) {
        const SpecialPoint& known = diagram_.points[k];
        if (known.kind != point.kind)
            continue;
        // One curve may have two points very close together, but meets the same one twice only at a crossing.
        const bool revisit =
            known.curve != point.curve || closed || std::abs(events_[k].vertex - event.vertex) > 8;
        const double near = 10 * (event.blur + events_[k].blur) + (revisit ? 1e-7 : 0);
        const auto same = [&](const std::optional<double>& a, const std::optional<double>& b) {
            return std::abs(a.value_or(0) - b.value_or(0)) <= 100 * near * a.value_or(0);
        };
        if (scaled_distance(events_[k].x, event.x, scale) <= near && same(known.at.omega, point.at.omega) &&
            same(known.omega2, point.omega2))
            return k;
    }
    return -1;
}

std::vector<Catalogue::NewPoint> Catalogue::add(const TracedCurve& traced) {
    Curve curve{.label = next_label(curve_prefixes[static_cast<int>(traced.kind)]),
                .kind = traced.kind,
                .ends = {name_of(traced.ends[0]), name_of(traced.ends[1])}};
    const bool swept = traced.kind == CurveKind::equilibrium && count(problem_.varied) == 2;
    const double frozen = swept ? std::clamp(problem_.varied[1].value, problem_.varied[1].range.low,
                                             problem_.varied[1].range.high)
                                : 0;
    for (const TracedVertex& source : traced.vertices) {
        Vertex& vertex = curve.vertices.emplace_back(vertex_at(source.x));
        if (swept)
            vertex.parameters[1] = frozen;
        vertex.unstable = source.unstable;
        vertex.omega = source.readings.omega;
        vertex.l1 = source.readings.l1;
        if (traced.kind != CurveKind::equilibrium)
            curve.stable_side.push_back(source.unstable == 0 ? source.readings.stable_side : 0);
    }

    std::vector<NewPoint> fresh;
    for (const Event& event : traced.events) {
        SpecialPoint point = point_from(traced, event);
        point.curve = curve.label;
        point.at.parameters = curve.vertices[event.vertex].parameters;
        if (const int known = find(point, event, traced.ends[0] == End::closed); known >= 0) {
            curve.vertices[event.vertex].parameters = diagram_.points[known].at.parameters;
            curve.vertices[event.vertex].state = diagram_.points[known].at.state;
            continue;
        }
        point.label = next_label(point_prefixes[static_cast<int>(event.kind)]);
        double size = 0;
        for (int k = 0; k < count(problem_.varied); ++k)
            size = std::max({size, std::abs(point.at.parameters[k]), event.scale[problem_.size() + k]});
        if (event.error > 100 * problem_.tolerance * size)
            warn(fmt::format("{} is located only to about {:.1e}, which is short of the tolerance",
                             point.label, event.error),
                 false);
        fresh.push_back({&event, point.label});
        diagram_.points.push_back(std::move(point));
        events_.push_back(event);
    }
    for (const std::string& warning : traced.warnings)
        warn(curve.label + ": " + warning, !traced.complete);
    diagram_.curves.push_back(std::move(curve));
    return fresh;
}

} // namespace lagcont
