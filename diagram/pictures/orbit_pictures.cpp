#include "diagram/pictures/orbit_pictures.hpp"

#include "common/format.hpp"
#include "common/numbers.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

constexpr int most_drawn = 12;
constexpr std::array orbit_shapes{shapes::circle, shapes::square, shapes::diamond, shapes::triangle,
                                  shapes::wedge};
/// The farthest from 0 that a multiplier is drawn.
constexpr double largest_modulus = 2;

int drawn_orbits(const Diagram& diagram) {
    if (diagram.orbits.empty())
        throw InputError(R"(the result lists no orbits; run it with "cycles": {"at": [...]} in the model)");
    return std::min(count(diagram.orbits), most_drawn);
}

std::string name_of(const Diagram& diagram, const Orbit& orbit) {
    const char* stability = orbit.at.unstable == 0 ? "stable" : "unstable";
    return fmt::format("{}: {} at {} = {:.6g}, {}", &orbit - diagram.orbits.data() + 1, orbit.curve,
                       diagram.parameters.at(0), orbit.at.parameters.at(0),
                       orbit.at.unstable ? stability : "stability unknown");
}

const std::vector<double>& values_named(const Diagram& diagram, const Orbit& orbit, const std::string& name) {
    const auto found = std::find(diagram.variables.begin(), diagram.variables.end(), name);
    if (found == diagram.variables.end() && name != "t")
        throw InputError(fmt::format(
            "an axis of the orbits cannot show '{}'; choose t, a named expression, or a variable such as {}",
            name, diagram.variables.at(0)));
    const std::vector<double>& values =
        name == "t" ? orbit.t : orbit.state.at(found - diagram.variables.begin());
    if (!values.empty() && std::isnan(values[0]))
        throw InputError(fmt::format("'{}' could not be computed along the orbits", name));
    return values;
}

} // namespace

Chart profile_chart(const Diagram& diagram, AxisOptions x, AxisOptions y) {
    const int drawn = drawn_orbits(diagram);
    x.label = x.label.empty() ? "t" : x.label;
    y.label = y.label.empty() ? diagram.variables.at(0) : y.label;
    Chart chart{.title = diagram.name, .x = std::move(x), .y = std::move(y)};
    for (int k = 0; k < drawn; ++k) {
        const Orbit& orbit = diagram.orbits[k];
        const std::vector<double>& across = values_named(diagram, orbit, chart.x.label);
        const std::vector<double>& up = values_named(diagram, orbit, chart.y.label);
        Line line{
            {},
            {palette[k % palette.size()], k < count(palette) ? 2 : 1.0, orbit.at.unstable == 0 ? "" : "6 4"},
            name_of(diagram, orbit)};
        for (int j = 0; j < count(across); ++j)
            line.points.push_back({across[j], up[j]});
        chart.lines.push_back(std::move(line));
    }
    return chart;
}

Chart multiplier_chart(const Diagram& diagram) {
    constexpr int circle_points = 120;
    constexpr double margin = 1.15;
    constexpr double frame_aspect = 1.66;
    Chart chart{.title = diagram.name, .x = {"Re μ"}, .y = {"Im μ"}};
    Line circle{{}, {ink, 0.8, "3 3"}, "unit circle"};
    for (int j = 0; j <= circle_points; ++j)
        circle.points.push_back({std::cos(2 * pi * j / circle_points), std::sin(2 * pi * j / circle_points)});
    chart.lines.push_back(std::move(circle));
    double extent = 1;
    for (int k = 0, drawn = drawn_orbits(diagram); k < drawn; ++k)
        for (const Complex value : diagram.orbits[k].multipliers) {
            const bool far = std::abs(value) > largest_modulus;
            const Complex at = far ? value * (largest_modulus / std::abs(value)) : value;
            chart.marks.push_back({{at.real(), at.imag()},
                                   orbit_shapes[k % orbit_shapes.size()],
                                   palette[k % palette.size()],
                                   far ? fmt::format("|μ| = {:.3g}", std::abs(value)) : "",
                                   name_of(diagram, diagram.orbits[k])});
            extent = std::max({extent, std::abs(at.imag()), std::abs(at.real()) / frame_aspect});
        }
    chart.y.low = -*(chart.y.high = margin * extent);
    chart.x.low = -*(chart.x.high = frame_aspect * margin * extent);
    return chart;
}

} // namespace lagcont
