#include "diagram/pictures/pictures.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"
#include "diagram/pictures/index_picture.hpp"
#include "diagram/pictures/region_areas.hpp"
#include "diagram/pictures/styles.hpp"

#include <lagcont/error.hpp>

#include <algorithm>
#include <numeric>

namespace lagcont {
namespace {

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

    /// Later results are thinner, so that one lying on another leaves both visible, also in grey.
    [[nodiscard]] Line layered(const Stretch& stretch) const {
        const Stroke stroke{palette[layer_ % palette.size()], std::max(4.2 - 1.5 * layer_, 1.0),
                            !stretch.stable && branches_ ? "6 4" : "",
                            stretch.stable || branches_ ? 1 : 0.35};
        return {{}, stroke, stretch.stable ? legend_ : "", 0, stretch.line.sets_limits};
    }

    void add_curve(const Curve& curve, bool stable, Part part) {
        if (curve.vertices.size() == 1 && (curve.vertices[0].unstable == 0) == stable)
            chart_.marks.push_back({place(curve.vertices[0], part), shapes::circle, stable ? ink : "white"});
        for (const Stretch& stretch : stretches_of(curve)) {
            if (stretch.stable != stable)
                continue;
            Line line = layer_ >= 0 ? layered(stretch) : stretch.line;
            // Shading tells the stable side better. With the axes swapped, left and right are swapped too.
            line.hatched_side *= plane_ && diagram_.regions.empty() ? (x_.index == 0 ? 1 : -1) : 0;
            for (int k = stretch.first; k <= stretch.last; ++k)
                line.points.push_back(place(curve.vertices[k], part));
            if (std::any_of(line.points.begin(), line.points.end(),
                            [](const Xy& at) { return std::isfinite(at.x + at.y); }))
                chart_.lines.push_back(std::move(line));
        }
    }

    void add_point(const SpecialPoint& point, bool minor, Part part) {
        Mark mark = mark_of(point);
        mark.at = place(point.at, part);
        mark.size = minor ? minor_mark_size : 1;
        if (layer_ > 0 || minor || part == &Vertex::min)
            mark.label.clear();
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
