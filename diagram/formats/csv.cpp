#include "diagram/formats/csv.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"

#include <algorithm>

namespace lagcont {
namespace {

class Table {
public:
    /// A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    void text(std::string_view cell) {
        const bool formula =
            !cell.empty() && std::string_view("=+-@\t\r").find(cell[0]) != std::string_view::npos;
        const bool quoted = cell.find_first_of(",;\"\r\n") != std::string_view::npos;
        csv_ += quoted ? "\"" : "";
        csv_ += formula ? "'" : "";
        for (const char c : cell)
            csv_.append(c == '"' ? 2 : 1, c);
        csv_ += quoted ? "\"," : ",";
    }

    template <class Number>
    void number(const std::optional<Number>& cell) {
        csv_ += cell ? fmt::format("{},", *cell) : ",";
    }

    void coordinates(const Vertex& vertex) {
        for (const std::vector<double>* values : {&vertex.parameters, &vertex.state})
            for (const double value : *values)
                number(std::optional(value));
    }

    /// The cells under with_extent_columns(), which are empty for an equilibrium.
    void extent(const Vertex& vertex) {
        number(vertex.period);
        for (std::size_t i = 0; i < vertex.state.size(); ++i)
            for (const std::vector<double>* values : {&vertex.min, &vertex.max})
                number(vertex.period ? std::optional(values->at(i)) : std::nullopt);
    }

    /// The model's names stand as they are; one of ours that they take gets a trailing underscore.
    void header(const Diagram& diagram, const std::vector<std::string>& before,
                const std::vector<std::string>& after) {
        std::vector<std::string> names = diagram.parameters;
        names.insert(names.end(), diagram.variables.begin(), diagram.variables.end());
        const auto own = [&](std::string name) {
            while (std::find(names.begin(), names.end(), name) != names.end())
                name += '_';
            text(name);
        };
        std::for_each(before.begin(), before.end(), own);
        for (const std::string& name : names)
            text(name);
        std::for_each(after.begin(), after.end(), own);
        end_row();
    }

    void end_row() { csv_.back() = '\n'; }
    std::string take() { return std::move(csv_); }

private:
    std::string csv_;
};

std::vector<std::string> with_extent_columns(std::vector<std::string> columns, const Diagram& diagram) {
    columns.emplace_back("period");
    for (const std::string& name : diagram.variables)
        columns.insert(columns.end(), {"min_" + name, "max_" + name});
    return columns;
}

std::string series_csv(const std::vector<std::string>& variables, const std::vector<double>& t,
                       const std::vector<std::vector<double>>& state) {
    Table table;
    table.text("t");
    for (const std::string& name : variables)
        table.text(name);
    table.end_row();
    for (std::size_t row = 0; row < t.size(); ++row) {
        table.number(std::optional(t[row]));
        for (const std::vector<double>& values : state)
            table.number(std::optional(values.at(row)));
        table.end_row();
    }
    return table.take();
}

} // namespace

std::string curve_csv(const Diagram& diagram, const Curve& curve) {
    const bool hopf = curve.kind == CurveKind::hopf;
    Table table;
    const bool periodic = entry_of(curve.kind).periodic;
    const auto columns =
        hopf ? std::vector<std::string>{"omega", "l1", "unstable"} : std::vector<std::string>{"unstable"};
    table.header(diagram, {}, periodic ? with_extent_columns(columns, diagram) : columns);
    for (const Vertex& vertex : curve.vertices) {
        table.coordinates(vertex);
        if (hopf) {
            table.number(vertex.omega);
            table.number(vertex.l1);
        }
        table.number(vertex.unstable);
        if (periodic)
            table.extent(vertex);
        table.end_row();
    }
    return table.take();
}

std::string points_csv(const Diagram& diagram) {
    Table table;
    const std::vector<std::string> columns{"omega", "omega2", "l1",       "quadratic",
                                           "error", "type",   "unstable", "multiplicity"};
    table.header(diagram, {"label", "kind", "curve"},
                 diagram.cycles ? with_extent_columns(columns, diagram) : columns);
    for (const SpecialPoint& point : diagram.points) {
        table.text(point.label);
        table.text(entry_of(point.kind).key);
        table.text(point.curve);
        table.coordinates(point.at);
        for (const std::optional<double>& value :
             {point.at.omega, point.omega2, point.at.l1, point.quadratic, point.error})
            table.number(value);
        table.text(point.type);
        table.number(point.at.unstable);
        table.number(std::optional(point.multiplicity));
        if (diagram.cycles)
            table.extent(point.at);
        table.end_row();
    }
    return table.take();
}

std::string solution_csv(const Solution& solution) {
    return series_csv(solution.variables, solution.t, solution.state);
}

std::string orbit_csv(const Diagram& diagram, const Orbit& orbit) {
    return series_csv(diagram.variables, orbit.t, orbit.state);
}

std::string orbits_csv(const Diagram& diagram) {
    Table table;
    table.header(diagram, {"orbit", "curve"}, with_extent_columns({"unstable", "error"}, diagram));
    for (const Orbit& orbit : diagram.orbits) {
        table.number(std::optional(&orbit - diagram.orbits.data() + 1));
        table.text(orbit.curve);
        table.coordinates(orbit.at);
        table.number(orbit.at.unstable);
        table.number(std::optional(orbit.error));
        table.extent(orbit.at);
        table.end_row();
    }
    return table.take();
}

std::string multipliers_csv(const Diagram& diagram) {
    Table table;
    table.header({}, {"orbit", "re", "im"}, {});
    for (const Orbit& orbit : diagram.orbits)
        for (const std::complex<double>& value : orbit.multipliers) {
            table.number(std::optional(&orbit - diagram.orbits.data() + 1));
            table.number(std::optional(value.real()));
            table.number(std::optional(value.imag()));
            table.end_row();
        }
    return table.take();
}

std::string roots_csv(const Roots& roots) {
    Table table;
    table.header({}, {"re", "im", "error"}, {});
    for (const CharacteristicRoot& root : roots.roots) {
        table.number(std::optional(root.value.real()));
        table.number(std::optional(root.value.imag()));
        table.number(root.error);
        table.end_row();
    }
    return table.take();
}

} // namespace lagcont
