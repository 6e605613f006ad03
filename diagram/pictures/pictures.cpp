#include "diagram/pictures/pictures.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"
#include "diagram/pictures/index_picture.hpp"
#include "diagram/pictures/region_areas.hpp"

#include <lagcont/error.hpp>

#include <algorithm>
#include <numeric>

namespace lagcont {
namespace {

/// With more points than this on a chart, those that bound no stability are drawn small and without a label.
constexpr int most_labelled = 12;
constexpr double minor_mark_size = 0.55;

using Part = std::vector<double> Vertex::*;

/// What an axis shows.
struct Quantity {
    enum Kind { parameter, variable, omega, l1, period, norm };
    Kind kind = parameter;
    std::size_t index = 0;

    /// `part` is the state, or one of the extremes of an orbit.
    [[nodiscard]] double of(const Vertex& vertex, Part part) const {
        if (kind == period) // At a Hopf point, that of the orbits that are born there.
            return vertex.period.value_or(2 * pi / vertex.omega.value_or(not_a_number));
        if (kind == norm) // Of an orbit, that of its mean.
            return std::sqrt(
                std::inner_product(vertex.state.begin(), vertex.state.end(), vertex.state.begin(), 0.0) /
                count(vertex.state));
        if (kind == omega || kind == l1)
            return (kind == omega ? vertex.omega : vertex.l1).value_or(not_a_number);
        return (kind == parameter ? vertex.parameters : vertex.*part).at(index);
    }
    [[nodiscard]] bool on_branches() const {
        return kind == variable || kind == period || kind == norm || (kind == parameter && index == 0);
    }
};

Quantity quantity_named(const Diagram& diagram, const std::string& name) {
    for (const auto& [kind, names] : {std::pair(Quantity::parameter, &diagram.parameters),
                                      std::pair(Quantity::variable, &diagram.variables)})
        if (const auto found = std::find(names->begin(), names->end(), name); found != names->end())
            return {kind, static_cast<std::size_t>(found - names->begin())};
    if (name == "omega" || name == "frequency" || name == "l1")
        return {name == "l1" ? Quantity::l1 : Quantity::omega};
    if (name == norm_name(diagram))
        return {Quantity::norm};
    if (name == "period")
        return {Quantity::period};
    std::vector<std::string> choices = diagram.parameters;
    choices.insert(choices.end(), diagram.variables.begin(),
                   diagram.variables.begin() + std::min(count(diagram.variables), 12));
    throw InputError(fmt::format("an axis cannot show '{}'; choose from {}, omega, l1, period, norm, or a "
                                 "named expression of 'define'",
                                 name, listing(choices)));
}

class Painter {
public:
    /// `layer` is the diagram's place among several, or -1 if it is alone.
    Painter(Chart& chart, const NamedDiagram& source, int layer, bool sweep_points)
        : chart_(chart), diagram_(*source.diagram), legend_(source.legend), layer_(layer),
          x_(quantity_named(diagram_, chart.x.label)), y_(quantity_named(diagram_, chart.y.label)),
          branches_(x_.on_branches() && y_.on_branches()),
          plane_(x_.kind == Quantity::parameter && y_.kind == Quantity::parameter && x_.index != y_.index),
          sweep_points_(sweep_points) {}

    void paint() {
        if (plane_ && layer_ < 0)
            chart_.areas = region_areas(diagram_, x_.index != 0);
        const auto shown = [&](const SpecialPoint& point) {
            return entry_of(point.kind).codimension == 1 ? branches_ || sweep_points_ : !branches_;
        };
        const bool crowded =
            std::count_if(diagram_.points.begin(), diagram_.points.end(), shown) > most_labelled;
        for (const bool stable : {false, true})
            for (const Curve& curve : diagram_.curves)
                if ((entry_of(curve.kind).codimension == 0) == branches_)
                    for (const Part part : parts_of(entry_of(curve.kind).periodic))
                        add_curve(curve, stable, part);
        // The legend lists kinds in the table's order, whichever was found first.
        for (const PointEntry& entry : point_table)
            for (const SpecialPoint& point : diagram_.points)
                if (point.kind == entry.kind && shown(point))
                    for (const Part part : parts_of(entry.periodic))
                        add_point(point, crowded && point.at.unstable != 0, part);
    }

private:
    [[nodiscard]] Xy place(const Vertex& vertex, Part part) const {
        return {x_.of(vertex, part), y_.of(vertex, part)};
    }

    /// Against anything but another variable, an orbit is drawn by its extremes.
    [[nodiscard]] std::vector<Part> parts_of(bool periodic) const {
        if (periodic && (x_.kind == Quantity::variable) != (y_.kind == Quantity::variable))
            return {&Vertex::max, &Vertex::min};
        return {&Vertex::state};
    }

    /// `criticality` is the sign of l1, or 0.
    [[nodiscard]] Line style(CurveKind kind, bool stable, int criticality) const {
        if (layer_ >= 0) {
            // Later results are thinner, so that one lying on another leaves both visible, also in grey.
            const Stroke stroke{palette[layer_ % palette.size()], std::max(4.2 - 1.5 * layer_, 1.0),
                                !stable && branches_ ? "6 4" : "", stable || branches_ ? 1 : 0.35};
            return {{}, stroke, stable ? legend_ : ""};
        }
        if (kind == CurveKind::cycle)
            return stable ? Line{{}, {entry_of(kind).colour, 2.2}, "stable orbit"}
                          : Line{{}, {unstable_orbit_colour, 1.5, "4 3"}, "unstable orbit"};
        if (branches_)
            return stable ? Line{{}, {palette[0], 2.2}, "stable"}
                          : Line{{}, {palette[1], 1.5, "6 4"}, "unstable"};
        const CurveEntry& entry = entry_of(kind);
        Line line{{}, {entry.colour, stable ? 2.6 : 1.1, entry.dashes, stable ? 1 : 0.5}, entry.title};
        if (criticality != 0)
            line.legend += criticality < 0 ? ", supercritical" : ", subcritical";
        if (criticality > 0)
            line.stroke = {subcritical_colour, line.stroke.width, subcritical_dashes, line.stroke.opacity};
        line.legend += stable ? "" : " (already unstable)";
        return line;
    }

    /// Shading says it better. Walking along a curve with the axes swapped, left and right are swapped too.
    [[nodiscard]] int hatched_side(const Curve& curve, int k) const {
        if (layer_ >= 0 || !plane_ || !diagram_.regions.empty() || k + 1 >= count(curve.stable_side))
            return 0;
        return sign(curve.stable_side[k] + curve.stable_side[k + 1]) * (x_.index == 0 ? 1 : -1);
    }

    /// The vertices that set the limits: all but those of an end that runs off to infinity.
    [[nodiscard]] static std::pair<int, int> moderate_part(const Curve& curve) {
        constexpr int runaway_vertices = 52;
        const auto runs_off = [&](std::size_t end) {
            return curve.ends.size() == 2 && curve.ends[end] == "infinity";
        };
        const int size = count(curve.vertices);
        return {runs_off(0) ? std::min(runaway_vertices, size / 2) : 0,
                runs_off(1) ? std::max(size - runaway_vertices, size / 2) : size};
    }

    void add_curve(const Curve& curve, bool stable, Part part) {
        const auto place = [&](const Vertex& vertex) { return Painter::place(vertex, part); };
        if (curve.kind == CurveKind::equilibrium &&
            (x_.kind == Quantity::period || y_.kind == Quantity::period))
            return;
        if (curve.vertices.size() == 1 && (curve.vertices[0].unstable == 0) == stable)
            chart_.marks.push_back({place(curve.vertices[0]), shapes::circle, stable ? ink : "white"});
        const auto [first, last] = moderate_part(curve);
        bool drawing = false;
        int drawn_criticality = 0;
        bool drawn_unknown = false;
        for (int k = 0; k + 1 < count(curve.vertices); ++k) {
            // A special point carries the count of its calmer side.
            const bool wanted =
                (curve.vertices[k].unstable == 0 && curve.vertices[k + 1].unstable == 0) == stable;
            const int side = stable ? hatched_side(curve, k) : 0;
            const int criticality =
                sign(sign(curve.vertices[k].l1.value_or(0)) + sign(curve.vertices[k + 1].l1.value_or(0)));
            const bool moderate = k >= first && k < last;
            const bool unknown = curve.kind == CurveKind::cycle &&
                                 !(curve.vertices[k].unstable && curve.vertices[k + 1].unstable);
            if (wanted &&
                (!drawing || unknown != drawn_unknown || criticality != drawn_criticality ||
                 chart_.lines.back().hatched_side != side || chart_.lines.back().sets_limits != moderate)) {
                Line& line = chart_.lines.emplace_back(
                    unknown && layer_ < 0
                        ? Line{{}, {unknown_colour, 1.5, "1.5 2.5"}, "orbit of unknown stability"}
                        : style(curve.kind, stable, criticality));
                line.hatched_side = side;
                line.sets_limits = moderate;
                line.points.push_back(place(curve.vertices[k]));
            }
            if (wanted)
                chart_.lines.back().points.push_back(place(curve.vertices[k + 1]));
            drawing = wanted;
            drawn_criticality = criticality;
            drawn_unknown = unknown;
        }
    }

    void add_point(const SpecialPoint& point, bool minor, Part part) {
        const PointEntry& entry = entry_of(point.kind);
        Mark mark{place(point.at, part),
                  entry.shape,
                  entry.fill,
                  layer_ <= 0 && !minor && part != &Vertex::min ? point.label : "",
                  entry.title,
                  minor ? minor_mark_size : 1};
        if (const std::string subtype = subtype_of(point);
            point.kind == PointKind::hopf && !subtype.empty()) {
            mark.legend += ", " + subtype;
            if (point.at.l1 != 0)
                mark.fill = point.at.l1 < 0 ? ink : "white";
        }
        if (std::isfinite(mark.at.x + mark.at.y))
            chart_.marks.push_back(std::move(mark));
    }

    Chart& chart_;
    const Diagram& diagram_;
    std::string legend_;
    int layer_;
    Quantity x_;
    Quantity y_;
    bool branches_;
    bool plane_;
    bool sweep_points_;
};

/// A parameter's axis takes the scale of its range, and in the plane of both parameters its limits too.
void fit_to_ranges(AxisOptions& axis, const std::vector<NamedDiagram>& diagrams, bool plane) {
    Range all{infinity, -infinity, true};
    for (const NamedDiagram& named : diagrams) {
        const Quantity quantity = quantity_named(*named.diagram, axis.label);
        if (quantity.kind != Quantity::parameter || named.diagram->ranges.empty())
            return;
        const Range& range = named.diagram->ranges.at(quantity.index);
        all = {std::min(all.from, range.from), std::max(all.to, range.to),
               all.logarithmic && range.logarithmic};
    }
    if (!axis.logarithmic)
        axis.logarithmic = all.logarithmic && axis.low.value_or(1) > 0;
    if (plane && !axis.low && (all.from > 0 || !*axis.logarithmic) && all.from < axis.high.value_or(infinity))
        axis.low = all.from;
    if (plane && !axis.high && all.to > axis.low.value_or(0))
        axis.high = all.to;
}

/// As toward a homoclinic orbit, where a linear axis would show little else.
bool has_growing_period(const Diagram& diagram) {
    constexpr double large_ratio = 20;
    return std::any_of(diagram.curves.begin(), diagram.curves.end(), [](const Curve& curve) {
        const auto [least, most] =
            std::minmax_element(curve.vertices.begin(), curve.vertices.end(),
                                [](const Vertex& a, const Vertex& b) { return a.period < b.period; });
        return least != most && least->period && most->period > large_ratio * *least->period;
    });
}

} // namespace

bool has_plane(const Diagram& diagram) {
    return diagram.parameters.size() == 2 &&
           std::any_of(diagram.curves.begin(), diagram.curves.end(),
                       [](const Curve& curve) { return entry_of(curve.kind).codimension > 0; });
}

Chart diagram_chart(const std::vector<NamedDiagram>& diagrams, AxisOptions x, AxisOptions y,
                    bool sweep_points) {
    const Diagram& first = *diagrams.at(0).diagram;
    if (first.variables.empty())
        throw InputError("the result has no curves to draw");
    if (x.label.empty())
        x.label = first.parameters.empty() ? first.variables.back() : first.parameters[0];
    if (y.label.empty() && !has_plane(first) && is_large(first))
        y.label = norm_name(first);
    if (y.label.empty())
        y.label =
            has_plane(first) ? first.parameters[x.label == first.parameters[1] ? 0 : 1] : first.variables[0];
    const auto is_parameter = [&](const AxisOptions& axis) {
        return quantity_named(first, axis.label).kind == Quantity::parameter;
    };
    for (AxisOptions* axis : {&x, &y})
        fit_to_ranges(*axis, diagrams, is_parameter(x) && is_parameter(y));
    for (AxisOptions* axis : {&x, &y})
        if (quantity_named(first, axis->label).kind == Quantity::period && !axis->logarithmic)
            axis->logarithmic = axis->low.value_or(1) > 0 && has_growing_period(first);
    Chart chart{.title = first.name, .x = std::move(x), .y = std::move(y)};
    for (int k = 0; k < count(diagrams); ++k)
        Painter(chart, diagrams[k], diagrams.size() > 1 ? k : -1, sweep_points).paint();
    return chart;
}

Chart spectrum_chart(const Roots& roots) {
    Chart chart{.title = roots.name, .x = {"Re λ"}, .y = {"Im λ"}};
    double height = 0;
    double width = 0;
    for (const CharacteristicRoot& root : roots.roots) {
        const bool unstable = count(chart.marks) < roots.unstable;
        chart.marks.push_back({{root.value.real(), root.value.imag()},
                               shapes::circle,
                               unstable ? palette[1] : "white",
                               "",
                               unstable ? "unstable root" : "other root"});
        height = std::max(height, 1.05 * std::abs(root.value.imag()));
        width = std::max(width, std::abs(root.value.real()));
    }
    height = height > 0 ? height : std::max(width, 1e-9);
    chart.lines.push_back({{{0, -height}, {0, height}}, {ink, 0.8, "3 3"}, "imaginary axis"});
    return chart;
}

} // namespace lagcont
