#include "common/kind_table.hpp"
#include "common/numbers.hpp"
#include "diagram/formats/result_json.hpp"

#include <lagcont/error.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace lagcont {
namespace {

/// Keeps the order of the members. While it is filled, it does not look for each new key among thousands of
/// others.
template <class Key, class Member, class Less, class Allocator>
struct Members : nlohmann::ordered_map<Key, Member, Less, Allocator> {
    using Base = nlohmann::ordered_map<Key, Member, Less, Allocator>;
    using Base::Base;

    Member& operator[](const Key& key) {
        constexpr std::size_t few = 32;
        return this->size() < few ? Base::operator[](key) : this->emplace_back(key, Member()).second;
    }
};

using Json = nlohmann::basic_json<Members>;

/// The cause, without the source.
struct Malformed : std::runtime_error {
    using std::runtime_error::runtime_error;
};

void check_format(const Json& json) {
    if (json.at("format") != 1)
        throw Malformed("its format is not 1, the only one that this release reads");
}

template <class Number>
std::optional<Number> optional_number(const Json& value) {
    if (value.is_null())
        return std::nullopt;
    if (!value.is_number() ||
        (std::is_integral_v<Number> &&
         (value.get<double>() != std::floor(value.get<double>()) || std::abs(value.get<double>()) > 1e9)))
        throw Malformed("a value is not a number of the expected kind");
    return value.get<Number>();
}

template <class Number>
std::optional<Number> optional_member(const Json& object, const char* key) {
    return object.contains(key) ? optional_number<Number>(object[key]) : std::nullopt;
}

template <class Table>
auto kind_of(const Json& object, const Table& table) {
    for (const auto& entry : table)
        if (object.at("kind").get<std::string>() == entry.key)
            return entry.kind;
    throw Malformed("a 'kind' is unknown");
}

const Json& list_at(const Json& object, const std::string& key) {
    if (!object.at(key).is_array())
        throw Malformed("'" + key + "' is not a list");
    return object[key];
}

/// The member for one of the names. It is usually in the same place.
const Json& member_for(const Json& object, const std::vector<std::string>& names, const std::string& name) {
    const auto& members = object.get_ref<const Json::object_t&>();
    const auto place = &name - names.data();
    return place < std::ssize(members) && members.begin()[place].first == name ? members.begin()[place].second
                                                                               : object.at(name);
}

Reals values_named(const Json& object, const std::vector<std::string>& names) {
    Reals values;
    values.reserve(names.size());
    for (const std::string& name : names)
        values.push_back(member_for(object, names, name));
    return values;
}

Vertex read_place(const Json& json, const Diagram& diagram, bool periodic = false,
                  const char* state = "state") {
    Vertex at{values_named(json.at("parameters"), diagram.parameters),
              values_named(json.at(state), diagram.variables), optional_member<int>(json, "unstable"),
              optional_member<double>(json, "omega"), optional_member<double>(json, "l1")};
    if (periodic) {
        at.period = json.at("period").get<double>();
        at.min = values_named(json.at("min"), diagram.variables);
        at.max = values_named(json.at("max"), diagram.variables);
    }
    return at;
}

Orbit read_orbit(const Json& json, const Diagram& diagram) {
    Orbit orbit{.curve = json.at("curve"),
                .at = read_place(json, diagram, true, "mean"),
                .error = json.at("error"),
                .t = list_at(json, "t")};
    for (const Json& value : list_at(json, "multipliers"))
        orbit.multipliers.emplace_back(value.at("re").get<double>(), value.at("im").get<double>());
    for (const std::string& name : diagram.variables)
        if (orbit.state.emplace_back(list_at(json.at("state"), name).get<Reals>()).size() != orbit.t.size())
            throw Malformed("an orbit does not have one value for each time");
    return orbit;
}

Region read_region(const Json& json, const Diagram& diagram) {
    if (diagram.parameters.size() != 2)
        throw Malformed("it has 'regions', but not two parameters");
    Region region{optional_member<int>(json, "stable"), json.at("zero"),
                  optional_member<int>(json, "variant").value_or(0)};
    if (region.stable.value_or(0) < 0 || region.variant < 0)
        throw Malformed("a region has a negative number");
    for (const Json& outline : list_at(json, "outlines")) {
        const Json& first = list_at(outline, diagram.parameters[0]);
        const Json& second = list_at(outline, diagram.parameters[1]);
        if (first.size() != second.size())
            throw Malformed("the lists of a region's outline differ in length");
        region.outlines.emplace_back();
        for (std::size_t k = 0; k < first.size(); ++k)
            region.outlines.back().push_back({first[k].get<double>(), second[k].get<double>()});
    }
    return region;
}

SpecialPoint read_point(const Json& json, const Diagram& diagram) {
    SpecialPoint point{.label = json.at("label"),
                       .kind = kind_of(json, point_table),
                       .curve = json.at("curve"),
                       .multiplicity = optional_member<int>(json, "multiplicity").value_or(1),
                       .error = optional_member<double>(json, "error"),
                       .omega2 = optional_member<double>(json, "omega2"),
                       .quadratic = optional_member<double>(json, "quadratic"),
                       .type = json.value("type", "")};
    point.at = read_place(json, diagram, entry_of(point.kind).periodic);
    return point;
}

Curve read_curve(const Json& json, const Diagram& diagram) {
    Curve curve{.label = json.at("label"), .kind = kind_of(json, curve_table), .ends = json.at("ends")};
    curve.vertices.resize(list_at(json, "unstable").size());
    const auto column = [&](const Json& object, const std::string& key, auto store) {
        const bool variable = &object != &json && &object != &json.at("parameters");
        const Json& values = variable ? member_for(object, diagram.variables, key) : object.at(key);
        if (!values.is_array() || values.size() != curve.vertices.size())
            throw Malformed("a curve's list '" + key + "' differs in length from the others");
        for (std::size_t k = 0; k < values.size(); ++k)
            store(curve.vertices[k], values[k]);
    };
    for (const std::string& name : diagram.parameters)
        column(json.at("parameters"), name,
               [](Vertex& v, const Json& value) { v.parameters.push_back(value); });
    for (const std::string& name : diagram.variables)
        column(json.at("state"), name, [](Vertex& v, const Json& value) { v.state.push_back(value); });
    column(json, "unstable", [](Vertex& v, const Json& value) { v.unstable = optional_number<int>(value); });
    if (entry_of(curve.kind).periodic) {
        column(json, "period", [](Vertex& v, const Json& value) { v.period = value.get<double>(); });
        for (const std::string& name : diagram.variables) {
            column(json.at("min"), name, [](Vertex& v, const Json& value) { v.min.push_back(value); });
            column(json.at("max"), name, [](Vertex& v, const Json& value) { v.max.push_back(value); });
        }
    }
    if (json.contains("omega"))
        column(json, "omega", [](Vertex& v, const Json& value) { v.omega = optional_number<double>(value); });
    if (json.contains("l1"))
        column(json, "l1", [](Vertex& v, const Json& value) { v.l1 = optional_number<double>(value); });
    if (json.contains("stable_side"))
        column(json, "stable_side", [&](Vertex&, const Json& value) {
            curve.stable_side.push_back(optional_number<int>(value).value_or(0));
        });
    return curve;
}

Diagram read_diagram(const Json& json) {
    if (!json.is_object() || !json.contains("curves"))
        throw Malformed("it has no 'curves'; 'lagcont run' makes a result from a model");
    check_format(json);
    Diagram diagram{.name = json.value("name", ""),
                    .model = json.at("model").dump(),
                    .warnings = json.at("warnings"),
                    .complete = json.value("complete", true),
                    .notes = json.value("notes", std::vector<std::string>())};
    const Json& curves = list_at(json, "curves");
    if (!curves.empty()) {
        for (const auto& member : curves[0].at("parameters").items())
            diagram.parameters.push_back(member.key());
        for (const auto& member : curves[0].at("state").items())
            diagram.variables.push_back(member.key());
    }
    for (const Json& point : list_at(json, "points"))
        diagram.points.push_back(read_point(point, diagram));
    for (const Json& curve : curves)
        diagram.curves.push_back(read_curve(curve, diagram));
    if (json.contains("ranges"))
        for (const std::string& name : diagram.parameters) {
            const Json& range = json["ranges"].at(name);
            diagram.ranges.push_back({range.at("from"), range.at("to"), range.at("scale") == "log"});
        }
    if (json.contains("start"))
        diagram.start = read_place(json["start"], diagram);
    diagram.cycles = json.contains("orbits");
    if (diagram.cycles)
        for (const Json& orbit : list_at(json, "orbits"))
            diagram.orbits.push_back(read_orbit(orbit, diagram));
    if (json.contains("regions"))
        for (const Json& region : list_at(json, "regions"))
            diagram.regions.push_back(read_region(region, diagram));
    return diagram;
}

Solution read_solution(const Json& json) {
    check_format(json);
    const auto* const behaviour =
        std::find(behaviour_keys.begin(), behaviour_keys.end(), json.value("behaviour", ""));
    Solution solution{
        .name = json.value("name", ""),
        .model = json.value("model", Json()).dump(),
        .t = list_at(json, "t"),
        .behaviour = static_cast<Behaviour>((behaviour - behaviour_keys.begin()) % count(behaviour_keys)),
        .period = optional_number<double>(json.value("period", Json())),
        .lag = json.value("lag", 0.0),
        .notes = json.value("notes", std::vector<std::string>()),
        .warnings = json.value("warnings", std::vector<std::string>()),
        .complete = json.value("complete", true)};
    for (const auto& member : json.at("state").items()) {
        solution.variables.push_back(member.key());
        if (solution.state.emplace_back(member.value().get<std::vector<double>>()).size() !=
            solution.t.size())
            throw Malformed("a variable does not have one value for each time");
    }
    if (solution.variables.empty() || !std::is_sorted(solution.t.begin(), solution.t.end()))
        throw Malformed("it has no variable, or its times do not rise");
    return solution;
}

Roots read_roots(const Json& json) {
    check_format(json);
    Roots roots{.name = json.value("name", ""),
                .unstable = optional_member<int>(json, "unstable").value_or(0),
                .warnings = json.at("warnings"),
                .complete = json.value("complete", true),
                .notes = json.value("notes", std::vector<std::string>())};
    for (const auto& member : json.at("state").items()) {
        roots.variables.push_back(member.key());
        roots.state.push_back(member.value());
    }
    for (const Json& root : list_at(json, "roots"))
        roots.roots.push_back({{root.at("re").get<double>(), root.at("im").get<double>()},
                               optional_member<double>(root, "error")});
    return roots;
}

} // namespace

Diagram parse_diagram(std::string_view text, const std::string& source) {
    Result result = parse_result(text, source);
    if (!std::holds_alternative<Diagram>(result))
        throw InputError(source + ": this is a solution in time or a list of roots, not a diagram");
    return std::get<Diagram>(std::move(result));
}

Result parse_result(std::string_view text, const std::string& source) {
    const auto shallow = [](int depth, Json::parse_event_t, Json&) {
        if (depth > 32) // Copying or printing a deep tree would overflow the stack.
            throw Malformed("it is nested too deeply");
        return true;
    };
    std::string cause;
    try {
        const Json json = Json::parse(text, shallow);
        if (json.is_object() && json.contains("t") && !json.contains("curves"))
            return read_solution(json);
        if (json.is_object() && json.contains("roots") && !json.contains("curves"))
            return read_roots(json);
        return read_diagram(json);
    } catch (const Json::exception& error) {
        cause = error.what();
        cause = cause.substr(cause.find(']') + 2, 200);
    } catch (const Malformed& error) {
        cause = error.what();
    }
    throw InputError(source + ": this is not a result of lagcont: " + cause);
}

} // namespace lagcont
