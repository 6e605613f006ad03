#include "diagram/formats/tables.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"
#include "diagram/formats/summary.hpp"

namespace lagcont {
namespace {

using Row = std::vector<std::string>;

constexpr int variables_shown = 3;
/// A longer table is cut to what bounds stability, and then to this length.
constexpr int most_rows = 25;

std::string heading(const std::string& name, const std::vector<std::string>& notes) {
    std::string text = printable(name) + "\n\n";
    for (int k = 0; k < std::min(count(notes), most_rows); ++k)
        text += notes[k] + "\n";
    return text + (notes.empty() ? "" : "\n");
}

std::string number(const std::optional<double>& value, int digits) {
    return value ? fmt::format("{:.{}g}", *value + 0.0, digits) : "";
}

std::string error_text(const std::optional<double>& error) {
    return error ? fmt::format("{:.0e}", *error) : "unknown";
}

/// The first rows of a long table, and a line that counts the others.
std::string cut_table(std::vector<Row> rows, int total, const char* what, const char* where) {
    rows.resize(std::min(count(rows), most_rows + 1));
    const int rest = total - (count(rows) - 1);
    return (rows.size() > 1 ? aligned(rows) : "") +
           (rest > 0 ? fmt::format("{} more {}, in {}\n", rest, what, where) : "");
}

/// A point of the sweep with no other unstable root changes the stability; one in the plane lies on a
/// boundary.
std::string effect_text(const SpecialPoint& point) {
    if (point.at.period && !point.at.unstable)
        return "unknown";
    if (point.at.unstable != 0)
        return "no change";
    return entry_of(point.kind).codimension == 1 ? "changes" : "boundary";
}

std::string points_table(const Diagram& diagram) {
    const int shown = std::min(count(diagram.variables), variables_shown);
    Row header{"point", "kind", "curve"};
    header.insert(header.end(), diagram.parameters.begin(), diagram.parameters.end());
    header.insert(header.end(), diagram.variables.begin(), diagram.variables.begin() + shown);
    header.insert(header.end(), {"omega", "period", "l1", "stability", "error"});
    std::vector<Row> rows{header};
    for (const SpecialPoint& point : diagram.points) {
        if (count(diagram.points) > most_rows && point.at.unstable != 0)
            continue;
        const std::string subtype = subtype_of(point);
        Row row{point.label,
                entry_of(point.kind).title + (subtype.empty() ? "" : ", " + subtype) +
                    (point.multiplicity > 1 ? fmt::format(" ({}x)", point.multiplicity) : ""),
                point.curve};
        for (const double value : point.at.parameters)
            row.push_back(number(value, 12));
        for (int i = 0; i < shown; ++i)
            row.push_back(number(point.at.state[i], 6));
        const bool periodic = point.at.omega && !point.omega2;
        row.insert(row.end(), {number(point.at.omega, 6),
                               number(periodic ? 2 * pi / *point.at.omega : point.at.period, 6),
                               number(point.at.l1, 4), effect_text(point), error_text(point.error)});
        rows.push_back(std::move(row));
    }
    const char* what = count(rows) <= most_rows + 1 ? "points that bound no stability" : "points";
    return cut_table(std::move(rows), count(diagram.points), what, "points.csv");
}

bool has_stable_part(const Curve& curve) {
    return std::adjacent_find(curve.vertices.begin(), curve.vertices.end(),
                              [](const Vertex& a, const Vertex& b) {
                                  return a.unstable == 0 && b.unstable == 0;
                              }) != curve.vertices.end();
}

/// The branches of the sweep, or the curves in two parameters. Of many, only those with a stable part.
std::string curves_table(const Diagram& diagram, bool branches) {
    const auto wanted = [&](const Curve& curve) {
        return (entry_of(curve.kind).codimension == 0) == branches;
    };
    const int total = static_cast<int>(std::count_if(diagram.curves.begin(), diagram.curves.end(), wanted));
    std::vector<Row> rows{branches ? Row{"branch", "stability", "ends"}
                                   : Row{"curve", "kind", "ends", "stability"}};
    for (const Curve& curve : diagram.curves) {
        if (!wanted(curve) || (total > most_rows && !has_stable_part(curve)))
            continue;
        if (const std::string zeros = branches ? zeros_text(diagram, curve) : ""; branches)
            rows.push_back({zeros.empty() ? curve.label : fmt::format("{} ({})", curve.label, zeros),
                            stability_text(diagram, curve), listing(curve.ends)});
        else
            rows.push_back({curve.label, entry_of(curve.kind).title, listing(curve.ends),
                            has_stable_part(curve) ? "boundary" : "no change"});
    }
    return cut_table(std::move(rows), total, branches ? "branches" : "curves", "result.json");
}

std::string orbits_table(const Diagram& diagram) {
    const int shown = std::min(count(diagram.variables), variables_shown);
    std::vector<Row> rows{{"orbit", "branch", diagram.parameters[0], "period"}};
    rows[0].insert(rows[0].end(), diagram.variables.begin(), diagram.variables.begin() + shown);
    rows[0].insert(rows[0].end(), {"stability", "error"});
    for (const Orbit& orbit : diagram.orbits) {
        Row row{std::to_string(rows.size()), orbit.curve, number(orbit.at.parameters[0], 12),
                number(orbit.at.period, 9)};
        for (int i = 0; i < shown; ++i)
            row.push_back(fmt::format("{} to {}", number(orbit.at.min[i], 6), number(orbit.at.max[i], 6)));
        const char* stability = orbit.at.unstable == 0 ? "stable" : "unstable";
        row.insert(row.end(), {orbit.at.unstable ? stability : "unknown", error_text(orbit.error)});
        rows.push_back(std::move(row));
    }
    return cut_table(std::move(rows), count(diagram.orbits), "orbits", "orbits.csv");
}

/// The listed orbits, or else how to get some.
std::string cycles_text(const Diagram& diagram) {
    if (!diagram.orbits.empty())
        return orbits_table(diagram);
    if (!diagram.cycles)
        return std::any_of(diagram.points.begin(), diagram.points.end(),
                           [](const SpecialPoint& point) { return point.kind == PointKind::hopf; })
                   ? "--cycles follows the periodic orbits that are born at the Hopf points.\n"
                   : "";
    if (std::none_of(diagram.curves.begin(), diagram.curves.end(),
                     [](const Curve& curve) { return curve.kind == CurveKind::cycle; }))
        return "No periodic orbits were found. They are sought from the sweep's Hopf points, and from a "
               "'history'.\n";
    return fmt::format(
        "No orbit is listed in full. \"cycles\": {{\"at\": [...]}} in the model chooses the values of {}.\n",
        diagram.parameters[0]);
}

} // namespace

std::string diagram_table(const Diagram& diagram) {
    std::string text = heading(diagram.name, diagram.notes);
    if (diagram.parameters.empty()) {
        for (const Curve& curve : diagram.curves)
            text += fmt::format("{}  {}  {}\n", curve.label, stability_text(diagram, curve),
                                values_text(diagram.variables, curve.vertices[0].state, 12));
        return text;
    }
    if (diagram.start)
        text += fmt::format("First equilibrium: {} at {}\n\n",
                            values_text(diagram.variables, diagram.start->state, 6),
                            values_text(diagram.parameters, diagram.start->parameters, 6));
    const char* none = diagram.parameters.size() > 1
                           ? "No special points on the sweep, or of codimension two.\n"
                           : "No special points.\n";
    text += curves_table(diagram, true) + "\n" + (diagram.points.empty() ? none : points_table(diagram));
    if (const std::string curves = curves_table(diagram, false); !curves.empty())
        text += "\n" + curves;
    if (const std::string regions = regions_text(diagram); !regions.empty())
        text += "\n" + regions + "\n";
    if (const std::string cycles = cycles_text(diagram); !cycles.empty())
        text += "\n" + cycles;
    return text;
}

std::string roots_table(const Roots& roots) {
    std::vector<Row> rows{{"real part", "imaginary part", "error"}};
    for (const CharacteristicRoot& root : roots.roots)
        rows.push_back({fmt::format("{: .14g}", root.value.real() + 0.0),
                        fmt::format("{: .14g}", root.value.imag() + 0.0), error_text(root.error)});
    return fmt::format("{}equilibrium: {}\nunstable roots: {}\n\n{}", heading(roots.name, roots.notes),
                       values_text(roots.variables, roots.state, 12), roots.unstable,
                       roots.roots.empty() ? "No root was found right of the kernels' decay rate.\n"
                                           : aligned(rows));
}

std::string solution_text(const Solution& solution) {
    std::string text = heading(solution.name, solution.notes);
    if (!solution.t.empty()) {
        std::vector<double> last;
        last.reserve(solution.state.size());
        for (const std::vector<double>& values : solution.state)
            last.push_back(values.back());
        text +=
            fmt::format("At t = {:.10g}: {}\n", solution.t.back(), values_text(solution.variables, last, 9));
    }
    if (!solution.complete)
        return text;
    if (solution.period)
        return text + fmt::format("It oscillates, with the period {:.5g}.\n", *solution.period);
    return text + (solution.behaviour == Behaviour::settles
                       ? "It settles.\n"
                       : "It has neither settled nor become periodic by then.\n");
}

std::string findings_text(const Findings& findings) {
    constexpr int most_listed = 30;
    std::string system;
    const int size = count(findings.equations);
    for (int row = 0; row < size; ++row)
        if (size <= most_listed || row < most_listed / 3 || row >= size - 2)
            system += findings.equations[row] + "\n";
        else if (row == most_listed / 3)
            system += fmt::format("... and {} more, up to\n", size - row - 2);
    for (const std::string& note : findings.notes)
        system += note + "\n";
    std::vector<Row> variables{{"variable", "type of equation", "appears with a delay"}};
    for (const Findings::Variable& variable : findings.variables)
        if (count(variables) <= most_listed)
            variables.push_back({variable.name, variable.kind, variable.delayed ? "yes" : "no"});
    if (count(findings.variables) > most_listed)
        variables.push_back({fmt::format("and {} more", count(findings.variables) - most_listed)});
    std::vector<Row> facts;
    facts.reserve(findings.facts.size());
    for (const auto& [title, text] : findings.facts)
        facts.push_back({title, text});
    return system + "\n" + aligned(variables) + "\n" + aligned(facts);
}

} // namespace lagcont
