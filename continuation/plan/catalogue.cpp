#include "continuation/plan/catalogue.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "continuation/cycles/cycle_ends.hpp"
#include "continuation/equilibria/hopf_kind.hpp"
#include "continuation/tracing/polyline.hpp"

namespace lagcont {
namespace {

/// A curve that meets a point again after more vertices than this has come back to it, and not found a
/// neighbour.
constexpr int revisit_gap = 8;
/// A point within this share of a step from a vertex takes its place.
constexpr double same_vertex_share = 1e-6;
/// The frequency along a curve's cubic is a point's if they differ by less than this share.
constexpr double same_frequency = 1e-3;

void add_extent(const Traits& traits, Vertex& vertex) {
    vertex.period = traits.period;
    vertex.min = traits.min;
    vertex.max = traits.max;
}

void move_onto(Vertex& vertex, const Vertex& place) {
    vertex.parameters = place.parameters;
    vertex.state = place.state;
    vertex.period = place.period;
    vertex.min = place.min;
    vertex.max = place.max;
}

} // namespace

Catalogue::Catalogue(const Problem& problem) : problem_(problem) {
    for (const VariedParameter& parameter : problem.varied) {
        diagram_.parameters.push_back(parameter.name);
        diagram_.ranges.push_back({parameter.range.low, parameter.range.high, parameter.logarithmic});
    }
    for (int i = 0; i < problem.equation->visible(); ++i)
        diagram_.variables.push_back(problem.equation->variables()[i].name);
}

void Catalogue::warn(std::string message, bool incomplete) {
    diagram_.warnings.push_back(std::move(message));
    diagram_.complete = diagram_.complete && (lenient_ || !incomplete);
}

void Catalogue::warn_always(std::string message) {
    warn(std::move(message), true);
    diagram_.complete = false;
}

void Catalogue::begin_search() {
    searching_ = lenient_ = true;
    for (int curve = 0; curve < count(traced_); ++curve)
        for (const Event& event : traced_[curve]->events)
            if (event.meaning.deferred)
                list(curve, event);
}

std::vector<std::pair<Event, std::string>> Catalogue::points_of(PointKind kind) const {
    std::vector<std::pair<Event, std::string>> points;
    for (int k = 0; k < count(records_); ++k)
        if (diagram_.points[k].kind == kind)
            points.emplace_back(records_[k].event, diagram_.points[k].label);
    return points;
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
            same(known.at.omega, point.at.omega) && same(known.omega2, point.omega2) &&
            same(known.at.period, point.at.period))
            return k;
    }
    return -1;
}

std::vector<Catalogue::NewPoint> Catalogue::add(const TracedCurve& traced) {
    traced_.push_back(&traced);
    insertions_.emplace_back();
    diagram_.curves.push_back({.label = next_label(entry_of(traced.kind).label),
                               .kind = traced.kind,
                               .ends = {std::string(traced.ends[0].key), std::string(traced.ends[1].key)}});
    for (const Warning& warning : traced.warnings)
        warn(diagram_.curves.back().label + ": " + warning.text, warning.incomplete);
    for (const Orbit& orbit : traced.orbits)
        diagram_.orbits.emplace_back(orbit).curve = diagram_.curves.back().label;
    std::vector<NewPoint> fresh;
    for (const Event& event : traced.events)
        if (searching_ || !event.meaning.deferred)
            if (const std::optional<std::string> label = list(count(traced_) - 1, event))
                fresh.push_back({&event, *label});
    return fresh;
}

std::optional<std::string> Catalogue::list(int curve, const Event& event) {
    const TracedCurve& traced = *traced_[curve];
    SpecialPoint point = point_from(event);
    point.curve = diagram_.curves[curve].label;
    add_extent(traced.vertices[event.vertex].traits, point.at);
    if (entry_of(traced.kind).codimension == 0 && count(problem_.varied) == 2)
        point.at.parameters[1] = diagram_.start->parameters[1];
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
        move_onto(listed.at, point.at);
        listed.error = record.event.error = event.error;
    }
    const bool new_kind = std::none_of(record.vertices.begin(), record.vertices.end(), [&](const auto& at) {
        return traced_[at.first]->kind == traced.kind;
    });
    record.vertices.emplace_back(curve, event.vertex);
    return new_kind ? std::optional(listed.label) : std::nullopt;
}

std::optional<Catalogue::Insertion> Catalogue::passage(int curve, int point) const {
    const TracedCurve& traced = *traced_[curve];
    const SpecialPoint& listed = diagram_.points[point];
    const PointEntry& entry = entry_of(listed.kind);
    const bool oscillates = traced.vertices[0].traits.omega.has_value();
    const bool suits = entry.codimension == 1
                           ? std::string_view(entry.key) == entry_of(traced.kind).key
                           : entry_of(traced.kind).codimension == 1 && (oscillates || entry.zero_root);
    const auto has_it = [&](const std::pair<int, int>& at) { return at.first == curve; };
    if (!suits || entry.periodic != entry_of(traced.kind).periodic ||
        std::any_of(records_[point].vertices.begin(), records_[point].vertices.end(), has_it))
        return std::nullopt;
    Reals x = records_[point].event.x;
    x.resize(problem_.coordinates());
    for (const Passage& passage : passages_of(traced, x)) {
        if (!oscillates)
            return Insertion{passage.vertex + passage.share, point, {}};
        for (const std::optional<double>& omega : {listed.at.omega, listed.omega2})
            if (omega && std::abs(passage.x[omega_index(problem_)] - *omega) < same_frequency * *omega)
                return Insertion{passage.vertex + passage.share, point, omega};
    }
    return std::nullopt;
}

void Catalogue::join_points_to_curves() {
    for (int point = 0; point < count(records_); ++point)
        for (int& curve = records_[point].curves_checked; curve < count(traced_); ++curve)
            if (const std::optional<Insertion> insertion = passage(curve, point))
                insertions_[curve].push_back(*insertion);
    for (int curve = 0; curve < count(traced_); ++curve)
        write_curve(curve);
}

void Catalogue::join_end(const TracedCurve& traced, End end, const Reals& x, Vertex& vertex) const {
    if (!is_collapse(end))
        return;
    const double same_end = clearance_for(entry_of(traced.kind).codimension > 0).same_end;
    Reals scale = traced.metric.scales(x);
    scale.resize(problem_.coordinates());
    for (int k = 0; k < count(records_); ++k) {
        const SpecialPoint& point = diagram_.points[k];
        const auto has_period = [&](double period) {
            return std::abs(period / vertex.period.value_or(0) - 1) < same_end;
        };
        if (entry_of(point.kind).codimension != entry_of(traced.kind).codimension + 1 ||
            scaled_distance(records_[k].event.x, x, scale) > same_end)
            continue;
        for (const double period :
             {2 * point.at.period.value_or(0), 2 * pi / point.at.omega.value_or(infinity),
              2 * pi / point.omega2.value_or(infinity)})
            if (has_period(period)) {
                move_onto(vertex, point.at);
                vertex.period = period;
                if (!point.at.period)
                    vertex.min = vertex.max = vertex.state;
                return;
            }
    }
}

void Catalogue::write_curve(int index) {
    const TracedCurve& traced = *traced_[index];
    const bool swept = entry_of(traced.kind).codimension == 0;
    std::vector<Vertex>& vertices = diagram_.curves[index].vertices;
    std::vector<int> sides;
    vertices.clear();
    for (const TracedVertex& source : traced.vertices) {
        Vertex& vertex = vertices.emplace_back(vertex_at(source.x));
        if (swept && count(problem_.varied) == 2)
            vertex.parameters[1] = diagram_.start->parameters[1];
        vertex.unstable = source.unstable;
        vertex.omega = source.traits.omega;
        vertex.l1 = source.traits.l1;
        add_extent(source.traits, vertex);
        vertex.sketch = source.traits.sketch;
        sides.push_back(source.traits.stable_side);
    }
    join_end(traced, traced.ends[0], traced.vertices.front().x, vertices.front());
    join_end(traced, traced.ends[1], traced.vertices.back().x, vertices.back());
    for (int point = 0; point < count(records_); ++point)
        for (const auto& [curve, vertex] : records_[point].vertices)
            if (curve == index)
                move_onto(vertices[vertex], diagram_.points[point].at);

    // From the far end, so that the places of the others stay as they are.
    std::vector<Insertion>& insertions = insertions_[index];
    std::sort(insertions.begin(), insertions.end(),
              [](const Insertion& a, const Insertion& b) { return a.place > b.place; });
    for (const Insertion& insertion : insertions) {
        const SpecialPoint& point = diagram_.points[insertion.point];
        const int before = static_cast<int>(insertion.place);
        const int nearest = static_cast<int>(std::lround(insertion.place));
        const auto is_there = [&](const Event& event) { return event.vertex == nearest; };
        if (vertices[nearest].parameters == point.at.parameters && vertices[nearest].state == point.at.state)
            continue;
        if (std::abs(insertion.place - nearest) < same_vertex_share &&
            std::none_of(traced.events.begin(), traced.events.end(), is_there)) {
            move_onto(vertices[nearest], point.at);
            continue;
        }
        // The point's count leaves out all its critical roots, as a curve's does at its own special points.
        Vertex vertex{.unstable = point.at.unstable, .omega = insertion.omega};
        if (point.kind == PointKind::hopf)
            vertex.l1 = point.at.l1;
        move_onto(vertex, point.at);
        vertices.insert(vertices.begin() + before + 1, std::move(vertex));
        sides.insert(sides.begin() + before + 1, int{sides[before]});
    }
    for (int k = 0; k < count(sides); ++k)
        sides[k] = vertices[k].unstable == 0 ? sides[k] : 0;
    diagram_.curves[index].stable_side = swept ? std::vector<int>() : std::move(sides);
}

Diagram Catalogue::take() {
    join_points_to_curves();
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
