#include "diagram/pictures/index_picture.hpp"

#include "common/format.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"
#include "diagram/formats/summary.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// A system is large if it has more variables than this, and a family; or more than the second number.
constexpr int most_of_small = 8;
constexpr int most_without_family = 20;

/// Such as "u" for "u[3]". Empty for a variable with no index.
std::string family_of(const std::string& variable) {
    return variable.ends_with(']') ? variable.substr(0, variable.find('[')) : "";
}

std::string first_family(const Diagram& diagram) {
    for (const std::string& variable : diagram.variables)
        if (variable.ends_with(']'))
            return family_of(variable);
    return "";
}

} // namespace

bool is_large(const Diagram& diagram) {
    return count(diagram.variables) > (first_family(diagram).empty() ? most_without_family : most_of_small);
}

std::string norm_name(const Diagram& diagram) {
    std::string name = "norm";
    while (std::count(diagram.variables.begin(), diagram.variables.end(), name) +
               std::count(diagram.parameters.begin(), diagram.parameters.end(), name) >
           0)
        name += '_';
    return name;
}

Chart index_chart(const Diagram& diagram, AxisOptions x, AxisOptions y) {
    const std::string family = y.label.empty() ? first_family(diagram) : y.label;
    std::vector<int> members;
    for (int i = 0; i < count(diagram.variables); ++i)
        if (family_of(diagram.variables[i]) == family)
            members.push_back(i);
    if (members.empty())
        throw InputError(fmt::format("the result has no family of variables '{}'", printable(family)));
    const bool one_index = !family.empty() && diagram.variables[members[0]].find(',') == std::string::npos;
    x.label = one_index ? "index" : "number of the variable";
    y.label = family.empty() ? "state" : family;
    Chart chart{.title = diagram.name, .x = std::move(x), .y = std::move(y)};
    const auto add = [&](const std::string& name, const Vertex& at) {
        // Later lines are thinner, so that one lying on another leaves both visible.
        Line line{{}, {palette[chart.lines.size()], 3.2 - 0.45 * count(chart.lines)}, name};
        if (!diagram.parameters.empty())
            line.legend += ", " + values_text({diagram.parameters[0]}, at.parameters, 4);
        for (const int i : members) {
            const std::string& variable = diagram.variables[i];
            const std::optional<double> index =
                one_index
                    ? parse_number(variable.substr(family.size() + 1, variable.size() - family.size() - 2))
                    : std::nullopt;
            line.points.push_back({index.value_or(count(line.points) + 1), at.state[i]});
        }
        std::sort(line.points.begin(), line.points.end(), [](const Xy& a, const Xy& b) { return a.x < b.x; });
        chart.lines.push_back(std::move(line));
    };
    if (diagram.start)
        add("the start", *diagram.start);
    for (const SpecialPoint& point : diagram.points)
        if (entry_of(point.kind).codimension == 1 && !point.at.period &&
            chart.lines.size() + 1 < palette.size())
            add(point.label, point.at);
    if (!diagram.curves.empty() && diagram.curves[0].vertices.size() > 1)
        add("the end of " + diagram.curves[0].label, diagram.curves[0].vertices.back());
    return chart;
}

} // namespace lagcont
