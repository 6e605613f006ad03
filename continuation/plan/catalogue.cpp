#include "continuation/plan/catalogue.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"

namespace lagcont {
namespace {

/// A curve that meets a point again after more vertices than this has come back to it, and not found a
/// neighbour.
constexpr int revisit_gap = 8;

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

SpecialPoint Catalogue::point_from(const Event& event) const {
    SpecialPoint point{.kind = event.kind(),
                       .at = vertex_at(event.x),
                       .multiplicity = event.multiplicity,
                       .error = event.error,
                       .quadratic = event.quadratic,
                       .type = event.type};
    point.at.unstable = event.unstable;
    point.at.l1 = event.l1;
    const auto [lower, higher] = std::minmax(event.curve_omega, event.crossing_omega);
    if (higher > 0)
        point.at.omega = lower > 0 ? lower : higher;
    if (lower > 0)
        point.omega2 = higher;
    return point;
}

int Catalogue::find(const SpecialPoint& point, const Event& event, bool closed) const {
    const int coordinates = problem_.coordinates();
    const Reals scale(event.scale.begin(), event.scale.begin() + coordinates);
    for (int k = 0; k < count(records_); ++k) {
        const SpecialPoint& known = diagram_.points[k];
        if (known.kind != point.kind)
            continue;
        // One curve may have two points very close together, but meets the same one twice only at a crossing.
        const bool revisit = known.curve != point.curve || closed ||
                             std::abs(records_[k].event.vertex - event.vertex) > revisit_gap;
        const double near = 10 * (event.blur + records_[k].event.blur) + (revisit ? same_singular_point : 0);
        const auto same = [&](const std::optional<double>& a, const std::optional<double>& b) {
            return std::abs(a.value_or(0) - b.value_or(0)) <= 100 * near * a.value_or(0);
        };
        if (scaled_distance(records_[k].event.x, event.x, scale) <= near &&
            same(known.at.omega, point.at.omega) && same(known.omega2, point.omega2))
            return k;
    }
    return -1;
}

std::vector<Catalogue::NewPoint> Catalogue::add(const TracedCurve& traced) {
    Curve curve{.label = next_label(entry_of(traced.kind).label),
                .kind = traced.kind,
                .ends = {std::string(traced.ends[0].key), std::string(traced.ends[1].key)}};
    const bool swept = entry_of(traced.kind).codimension == 0 && count(problem_.varied) == 2;
    const double frozen = swept ? std::clamp(problem_.varied[1].value, problem_.varied[1].range.low,
                                             problem_.varied[1].range.high)
                                : 0;
    for (const TracedVertex& source : traced.vertices) {
        Vertex& vertex = curve.vertices.emplace_back(vertex_at(source.x));
        if (swept)
            vertex.parameters[1] = frozen;
        vertex.unstable = source.unstable;
        vertex.omega = source.traits.omega;
        vertex.l1 = source.traits.l1;
        if (entry_of(traced.kind).codimension > 0)
            curve.stable_side.push_back(source.unstable == 0 ? source.traits.stable_side : 0);
    }

    diagram_.curves.push_back(std::move(curve));
    for (const Warning& warning : traced.warnings)
        warn(diagram_.curves.back().label + ": " + warning.text, warning.incomplete);
    std::vector<NewPoint> fresh;
    for (const Event& event : traced.events)
        if (const std::optional<std::string> label = list(traced, event))
            fresh.push_back({&event, *label});
    return fresh;
}

std::optional<std::string> Catalogue::list(const TracedCurve& traced, const Event& event) {
    const Curve& curve = diagram_.curves.back();
    SpecialPoint point = point_from(event);
    point.curve = curve.label;
    point.at.parameters = curve.vertices[event.vertex].parameters;
    int index = find(point, event, traced.ends[0] == ends::closed);
    if (index < 0) {
        index = count(records_);
        point.label = next_label(entry_of(event.kind()).label);
        diagram_.points.push_back(point);
        records_.push_back({event});
    }
    SpecialPoint& listed = diagram_.points[index];
    Record& record = records_[index];
    if (event.error < record.event.error / 10) {
        listed.at.parameters = point.at.parameters;
        listed.at.state = point.at.state;
        listed.error = record.event.error = event.error;
    }
    const bool new_kind = std::none_of(record.vertices.begin(), record.vertices.end(), [&](const auto& at) {
        return diagram_.curves[at.first].kind == traced.kind;
    });
    record.vertices.emplace_back(count(diagram_.curves) - 1, event.vertex);
    for (const auto& [on, vertex] : record.vertices) {
        diagram_.curves[on].vertices[vertex].parameters = listed.at.parameters;
        diagram_.curves[on].vertices[vertex].state = listed.at.state;
    }
    return new_kind ? std::optional(listed.label) : std::nullopt;
}

Diagram Catalogue::take() {
    for (int index = 0; index < count(records_); ++index) {
        const Event& event = records_[index].event;
        double size = 0;
        for (int z = problem_.size(); z < problem_.coordinates(); ++z)
            size = std::max({size, std::abs(event.x[z]), event.scale[z]});
        if (event.error > 100 * problem_.tolerance * size)
            warn(fmt::format("{} is located only to about {:.1e}, which is short of the tolerance",
                             diagram_.points[index].label, event.error),
                 false);
    }
    return std::move(diagram_);
}

} // namespace lagcont
