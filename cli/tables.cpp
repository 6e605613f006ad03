#include "cli/tables.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "models/examples/examples.hpp"

namespace lagcont::cli {
namespace {

using Row = std::vector<std::string>;

constexpr int variables_shown = 3;

std::string number(const std::optional<double>& value, int digits) {
    return value ? fmt::format("{:.{}g}", *value + 0.0, digits) : "";
}

std::string error_text(const std::optional<double>& error) {
    return error ? fmt::format("{:.0e}", *error) : "unknown";
}

std::string points_table(const Diagram& diagram) {
    const int shown = std::min(count(diagram.variables), variables_shown);
    Row header{"point", "kind", "curve"};
    header.insert(header.end(), diagram.parameters.begin(), diagram.parameters.end());
    header.insert(header.end(), diagram.variables.begin(), diagram.variables.begin() + shown);
    header.insert(header.end(), {"omega", "l1", "error"});
    std::vector<Row> rows{header};
    for (const SpecialPoint& point : diagram.points) {
        const std::string subtype = subtype_of(point);
        Row row{point.label,
                entry_of(point.kind).title + (subtype.empty() ? "" : ", " + subtype) +
                    (point.multiplicity > 1 ? fmt::format(" ({}x)", point.multiplicity) : ""),
                point.curve};
        for (const double value : point.at.parameters)
            row.push_back(number(value, 12));
        for (int i = 0; i < shown; ++i)
            row.push_back(number(point.at.state[i], 6));
        row.insert(row.end(), {number(point.at.omega, 6), number(point.at.l1, 4), error_text(point.error)});
        rows.push_back(std::move(row));
    }
    return aligned(rows);
}

std::string stability_text(const Curve& curve) {
    int stable = 0;
    for (const Vertex& vertex : curve.vertices)
        stable += vertex.unstable == 0 ? 1 : 0;
    if (entry_of(curve.kind).codimension > 0)
        return stable > 0 ? "bounds stability" : "";
    if (stable == 0)
        return "unstable";
    return stable == count(curve.vertices) ? "stable" : "partly stable";
}

std::string state_text(const std::vector<std::string>& variables, const std::vector<double>& state) {
    constexpr int most = 8;
    Row parts;
    for (int i = 0; i < std::min(count(variables), most); ++i)
        parts.push_back(fmt::format("{} = {}", variables[i], number(state[i], 12)));
    return fmt::format("{}{}", listing(parts), count(variables) > most ? ", ..." : "");
}

} // namespace

std::string aligned(const std::vector<Row>& rows) {
    std::vector<std::size_t> widths;
    for (const Row& row : rows)
        for (std::size_t k = 0; k < row.size(); ++k) {
            widths.resize(std::max(widths.size(), k + 1));
            widths[k] = std::max(widths[k], to_code_points(row[k]).size());
        }
    std::string text;
    for (const Row& row : rows) {
        for (std::size_t k = 0; k < row.size(); ++k)
            text += row[k] + std::string(widths[k] - to_code_points(row[k]).size() + 2, ' ');
        text.resize(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string diagram_table(const Diagram& diagram) {
    std::string text = printable(diagram.name) + "\n\n";
    if (diagram.parameters.empty()) {
        for (const Curve& curve : diagram.curves)
            text += fmt::format("{}  {}  {}\n", curve.label, stability_text(curve),
                                state_text(diagram.variables, curve.vertices[0].state));
        return text;
    }
    std::vector<Row> curves{{"curve", "kind", "vertices", "ends", ""}};
    for (const Curve& curve : diagram.curves)
        curves.push_back({curve.label, entry_of(curve.kind).key, std::to_string(curve.vertices.size()),
                          listing(curve.ends), stability_text(curve)});
    return text + (diagram.points.empty() ? "No special points.\n" : points_table(diagram)) + "\n" +
           aligned(curves);
}

std::string roots_table(const Roots& roots) {
    std::vector<Row> rows{{"real part", "imaginary part", "error"}};
    for (const CharacteristicRoot& root : roots.roots)
        rows.push_back({fmt::format("{: .14g}", root.value.real() + 0.0),
                        fmt::format("{: .14g}", root.value.imag() + 0.0), error_text(root.error)});
    return fmt::format("{}\n\nequilibrium: {}\nunstable roots: {}\n\n{}", printable(roots.name),
                       state_text(roots.variables, roots.state), roots.unstable,
                       roots.roots.empty() ? "No root was found right of the kernels' decay rate.\n"
                                           : aligned(rows));
}

std::string examples_table() {
    std::vector<Row> rows;
    for (const std::string& name : example_names()) {
        const std::string description = example_model(name).description;
        rows.push_back({name, description.substr(0, description.find(" Source:"))});
    }
    return aligned(rows);
}

} // namespace lagcont::cli
