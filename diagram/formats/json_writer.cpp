// Written directly, not through a JSON tree: a diagram is thousands of numbers, and this is on the clock.
#include "common/kind_table.hpp"
#include "diagram/formats/result_json.hpp"

#include <nlohmann/json.hpp>

#include <charconv>
#include <cmath>

namespace lagcont {
namespace {

class Writer {
public:
    std::string take() { return std::move(text_); }
    Writer& raw(std::string_view text) {
        text_ += text;
        return *this;
    }

    Writer& value(double number) {
        if (!std::isfinite(number))
            return raw("null");
        std::array<char, 32> digits{};
        return raw(
            {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number + 0.0).ptr});
    }
    Writer& value(int number) { return raw(std::to_string(number)); }
    Writer& value(std::string_view text) {
        return raw(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
    template <class Number>
    Writer& value(const std::optional<Number>& number) {
        return number ? value(*number) : raw("null");
    }

    /// A member other than the first.
    Writer& key(std::string_view name, std::string_view gap = " ") {
        return raw(",").raw(gap).raw("\"").raw(name).raw("\": ");
    }

    /// write(item) for each item, with a separator between them.
    template <class Items, class Write>
    Writer& each(const Items& items, std::string_view separator, Write write) {
        for (const auto& item : items) {
            raw(&item == &*std::begin(items) ? "" : separator);
            write(item);
        }
        return *this;
    }

    template <class Items, class Get>
    Writer& list(const Items& items, Get get) {
        return raw("[").each(items, ", ", [&](const auto& item) { value(get(item)); }).raw("]");
    }

    /// A list with an item on each line.
    template <class Items, class Write>
    Writer& lines(const Items& items, Write write) {
        return items.empty() ? raw("[]") : raw("[\n    ").each(items, ",\n    ", write).raw("\n  ]");
    }

    /// An object with write(index) as the value of each name.
    template <class Write>
    Writer& named(const std::vector<std::string>& names, std::string_view separator, Write write) {
        const auto member = [&](const std::string& name) {
            value(name).raw(": ");
            write(&name - names.data());
        };
        return raw("{").each(names, separator, member).raw("}");
    }

    Writer& notes(const std::vector<std::string>& notes) {
        return notes.empty()
                   ? *this
                   : key("notes", "\n  ").lines(notes, [&](const std::string& note) { value(note); });
    }

    Writer& closing(bool complete, const std::vector<std::string>& warnings) {
        key("complete", "\n  ").raw(complete ? "true" : "false");
        return key("warnings", "\n  ")
            .lines(warnings, [&](const std::string& warning) { value(warning); })
            .raw("\n}\n");
    }

private:
    std::string text_;
};

Writer& write_values(Writer& out, const Diagram& diagram, const std::vector<double>& values) {
    return out.named(diagram.variables, ", ", [&](auto i) { out.value(values.at(i)); });
}

/// The value of "parameters", and then "state".
Writer& write_place(Writer& out, const Diagram& diagram, const Vertex& at) {
    out.named(diagram.parameters, ", ", [&](auto k) { out.value(at.parameters.at(k)); });
    return write_values(out.key("state"), diagram, at.state);
}

/// Of a periodic orbit.
void write_extent(Writer& out, const Diagram& diagram, const Vertex& at) {
    write_values(out.key("period").value(at.period).key("min"), diagram, at.min);
    write_values(out.key("max"), diagram, at.max);
}

void write_orbit(Writer& out, const Diagram& diagram, const Orbit& orbit) {
    constexpr std::string_view line = "\n     ";
    out.raw("{\"curve\": ").value(orbit.curve).key("parameters");
    out.named(diagram.parameters, ", ", [&](auto k) { out.value(orbit.at.parameters.at(k)); });
    write_extent(out, diagram, orbit.at);
    write_values(out.key("mean"), diagram, orbit.at.state);
    out.key("unstable").value(orbit.at.unstable).key("error").value(orbit.error);
    out.key("multipliers", line)
        .raw("[")
        .each(orbit.multipliers, ", ", [&](const std::complex<double>& value) {
            out.raw("{\"re\": ").value(value.real()).key("im").value(value.imag()).raw("}");
        });
    out.raw("]").key("t", line).list(orbit.t, std::identity());
    out.key("state", line).named(diagram.variables, ",\n      ", [&](auto i) {
        out.list(orbit.state.at(i), std::identity());
    });
    out.raw("}");
}

void write_point(Writer& out, const Diagram& diagram, const SpecialPoint& point) {
    out.raw("{\"label\": ")
        .value(point.label)
        .key("kind")
        .value(entry_of(point.kind).key)
        .key("curve")
        .value(point.curve);
    write_place(out.key("parameters"), diagram, point.at);
    if (point.at.period)
        write_extent(out, diagram, point.at);
    if (point.at.omega)
        out.key("omega").value(point.at.omega);
    if (point.omega2)
        out.key("omega2").value(point.omega2);
    if (point.at.omega || point.at.l1)
        out.key("l1").value(point.at.l1);
    if (point.kind == PointKind::fold)
        out.key("quadratic").value(point.quadratic);
    if (!point.type.empty())
        out.key("type").value(point.type);
    out.key("unstable")
        .value(point.at.unstable)
        .key("multiplicity")
        .value(point.multiplicity)
        .key("error")
        .value(point.error)
        .raw("}");
}

void write_curve(Writer& out, const Diagram& diagram, const Curve& curve) {
    constexpr std::string_view line = "\n     ";
    const auto column = [&](auto get) { out.list(curve.vertices, get); };
    out.raw("{\"label\": ").value(curve.label).key("kind").value(entry_of(curve.kind).key);
    out.key("ends").list(curve.ends, std::identity());
    out.key("parameters", line).named(diagram.parameters, ",\n      ", [&](auto k) {
        column([&](const Vertex& v) { return v.parameters.at(k); });
    });
    const auto by_variable = [&](const char* key, std::vector<double> Vertex::* values) {
        out.key(key, line).named(diagram.variables, ",\n      ",
                                 [&](auto i) { column([&](const Vertex& v) { return (v.*values).at(i); }); });
    };
    by_variable("state", &Vertex::state);
    if (entry_of(curve.kind).periodic) {
        by_variable("min", &Vertex::min);
        by_variable("max", &Vertex::max);
        out.key("period", line).list(curve.vertices, [](const Vertex& v) { return v.period; });
    }
    if (curve.kind == CurveKind::hopf) {
        out.key("omega", line).list(curve.vertices, [](const Vertex& v) { return v.omega; });
        out.key("l1", line).list(curve.vertices, [](const Vertex& v) { return v.l1; });
    }
    if (!curve.stable_side.empty())
        out.key("stable_side", line).list(curve.stable_side, std::identity());
    out.key("unstable", line).list(curve.vertices, [](const Vertex& v) { return v.unstable; }).raw("}");
}

void write_region(Writer& out, const Diagram& diagram, const Region& region) {
    out.raw("{\"stable\": ")
        .value(region.stable)
        .key("zero")
        .list(region.zero, std::identity())
        .key("variant")
        .value(region.variant);
    out.key("outlines")
        .raw("[")
        .each(region.outlines, ", ",
              [&](const auto& outline) {
                  out.named(diagram.parameters, ", ", [&](auto k) {
                      out.list(outline, [&](const auto& point) { return point.at(k); });
                  });
              })
        .raw("]}");
}

} // namespace

std::string diagram_json(const Diagram& diagram) {
    Writer out;
    out.raw("{\n  \"format\": 1").key("name", "\n  ").value(diagram.name);
    out.key("model", "\n  ").raw(diagram.model.empty() ? "{}" : diagram.model);
    if (!diagram.ranges.empty())
        out.key("ranges", "\n  ").named(diagram.parameters, ", ", [&](auto k) {
            const Range& range = diagram.ranges.at(k);
            out.raw("{\"from\": ").value(range.from).key("to").value(range.to);
            out.key("scale").value(range.logarithmic ? "log" : "linear").raw("}");
        });
    if (diagram.start) {
        out.key("start", "\n  ").raw("{\"parameters\": ");
        write_place(out, diagram, *diagram.start).raw("}");
    }
    out.key("points", "\n  ").lines(diagram.points, [&](const SpecialPoint& point) {
        write_point(out, diagram, point);
    });
    out.key("curves", "\n  ").lines(diagram.curves, [&](const Curve& curve) {
        write_curve(out, diagram, curve);
    });
    if (diagram.cycles)
        out.key("orbits", "\n  ").lines(diagram.orbits, [&](const Orbit& orbit) {
            write_orbit(out, diagram, orbit);
        });
    if (!diagram.regions.empty())
        out.key("regions", "\n  ").lines(diagram.regions, [&](const Region& region) {
            write_region(out, diagram, region);
        });
    return out.notes(diagram.notes).closing(diagram.complete, diagram.warnings).take();
}

std::string solution_json(const Solution& solution) {
    const auto itself = [](double value) { return value; };
    Writer out;
    out.raw("{\n  \"format\": 1").key("name", "\n  ").value(solution.name);
    out.key("model", "\n  ").raw(solution.model.empty() ? "null" : solution.model);
    out.key("t", "\n  ").list(solution.t, itself);
    out.key("state", "\n  ").named(solution.variables, ",\n    ", [&](auto i) {
        out.list(solution.state.at(i), itself);
    });
    out.key("behaviour", "\n  ").value(behaviour_keys.at(static_cast<int>(solution.behaviour)));
    out.key("period").value(solution.period).key("lag").value(solution.lag);
    return out.notes(solution.notes).closing(solution.complete, solution.warnings).take();
}

std::string findings_json(const Findings& findings) {
    constexpr std::string_view line = "\n  ";
    Writer out;
    const auto text = [&](const std::string& one) { out.value(one); };
    out.raw("{\n  \"format\": 1")
        .key("variables", line)
        .lines(findings.variables, [&](const Findings::Variable& variable) {
            out.raw("{\"name\": ").value(variable.name).key("class").value(variable.kind);
            out.key("delayed").raw(variable.delayed ? "true}" : "false}");
        });
    if (!findings.memory.empty()) {
        out.key("point_delays", line).list(findings.point_delays, std::identity());
        out.key("distributed_delays", line)
            .value(findings.distributed_delays)
            .key("memory", line)
            .value(findings.memory);
    }
    out.key("equations", line).lines(findings.equations, text).key("notes", line).lines(findings.notes, text);
    return out.key("grid", line).value(findings.grid).closing(findings.complete, findings.warnings).take();
}

std::string roots_json(const Roots& roots) {
    Writer out;
    out.raw("{\n  \"format\": 1").key("name", "\n  ").value(roots.name);
    out.key("state", "\n  ").named(roots.variables, ", ", [&](auto i) { out.value(roots.state.at(i)); });
    out.key("unstable", "\n  ").value(roots.unstable);
    out.key("roots", "\n  ").lines(roots.roots, [&](const CharacteristicRoot& root) {
        out.raw("{\"re\": ")
            .value(root.value.real())
            .key("im")
            .value(root.value.imag())
            .key("error")
            .value(root.error)
            .raw("}");
    });
    return out.notes(roots.notes).closing(roots.complete, roots.warnings).take();
}

} // namespace lagcont
