// Changes to a model that must not change its special points.
#include "common/format.hpp"
#include "models/examples/examples.hpp"
#include "models/file/model_reader.hpp"
#include "models/file/model_writer.hpp"
#include "models/source/model_file.hpp"
#include "models/syntax/parser.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// Every point of `expected` is in `found`, and, if `only`, nothing else is.
void check_same_points(const Diagram& found, const Diagram& expected, bool only = true) {
    CHECK((!only || found.points.size() == expected.points.size()));
    for (const SpecialPoint& point : expected.points) {
        const auto same = [&](const SpecialPoint& other) {
            bool equal = other.kind == point.kind && other.multiplicity == point.multiplicity &&
                         other.at.unstable == point.at.unstable;
            for (int k = 0; k < count(point.at.parameters); ++k)
                equal = equal && other.at.parameters[k] ==
                                     doctest::Approx(point.at.parameters[k]).epsilon(1e-8).scale(1e-2);
            return equal;
        };
        INFO(point.label, " at ", point.at.parameters[0], " in\n", found.model);
        CHECK(std::any_of(found.points.begin(), found.points.end(), same));
    }
}

/// The model in terms of variable k divided by `unit`. The old variable lives on as a definition.
ModelFile in_other_units(ModelFile model, int k, double unit) {
    const std::string name = parse_equation(model.equations[k]).left.text;
    std::string& text = model.equations[k].text;
    const std::size_t equals = text.find('=');
    text = fmt::format("scaled{} = ({})/{}", mentions(text.substr(0, equals), "'") ? "'" : "",
                       text.substr(equals + 1), unit);
    model.definitions.push_back({{name}, {fmt::format("{}*scaled", unit)}});
    const auto rescale = [&](Quantity& value) {
        value = {std::nullopt, {fmt::format("({})/{}", value.formula.text, unit)}};
    };
    for (NamedQuantity& entry : model.starts[0])
        if (entry.name == name) {
            entry.name = "scaled";
            rescale(entry.value);
        }
    for (BoundEntry& entry : model.bounds)
        if (entry.name == name) {
            entry.name = "scaled";
            for (std::optional<Quantity>* limit : {&entry.low, &entry.high})
                if (*limit)
                    rescale(**limit);
        }
    return model;
}

ModelFile started_at(ModelFile model, const Diagram& diagram, const Vertex& vertex) {
    for (NamedQuantity& parameter : model.parameters)
        if (parameter.name == diagram.parameters[0])
            parameter.value.number = vertex.parameters[0];
    model.starts = {{}};
    for (int i = 0; i < count(vertex.state); ++i)
        model.starts[0].push_back({diagram.variables[i], {vertex.state[i], {}}});
    return model;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the examples' special points do not depend on the start, the ranges, the order or the units") {
    Dice dice(7);
    for (const std::string& name : example_names()) {
        INFO(name);
        const ModelFile model = read_model(example_text(name), name);
        // The changes below are written for plain left sides, and another start would change a total.
        const auto plain = [&](const Formula& equation) {
            return equation.text.find('[') == std::string::npos &&
                   parse_equation(equation).left.kind == Syntax::name;
        };
        const Diagram expected = run(write_model(model));
        if (!expected.notes.empty() || !std::all_of(model.equations.begin(), model.equations.end(), plain))
            continue;
        CHECK(!expected.points.empty());
        for (int trial = 0; trial < 3; ++trial) {
            const Curve& curve =
                expected.curves[dice.whole(0, curves_of(expected, CurveKind::equilibrium) - 1)];
            check_same_points(
                run(write_model(
                    started_at(model, expected, curve.vertices[dice.whole(0, count(curve.vertices) - 1)]))),
                expected);
        }

        ModelFile reordered = model;
        std::reverse(reordered.equations.begin(), reordered.equations.end());
        for (VaryEntry& entry : reordered.vary)
            std::swap(entry.from, entry.to);
        check_same_points(run(write_model(reordered)), expected);

        ModelFile widened = model;
        widened.vary[0].to.number = widened.vary[0].to.number.value_or(0) * dice.uniform(1.2, 2);
        check_same_points(run(write_model(widened)), expected, false);

        for (const double unit : {1e-6, 1e6})
            check_same_points(
                run(write_model(in_other_units(model, dice.whole(0, count(model.equations) - 1), unit))),
                expected);
    }
}

TEST_CASE("the unit of time changes no count and no special point") {
    const auto in_unit = [](double unit) {
        return run(model_text(
            {"b = p*S*integral(gamma_pdf(s, 3.5, 2/T)*b(t - q*T - s), s, 0, inf)",
             "S' = (S*(1 - S) - b(t - T/3))/T"},
            fmt::format(
                R"("parameters": {{"p": 0.5, "q": 1, "T": {}}}, "start": {{"b": 0, "S": 1}}, "bounds": {{"b": [0, null], "S": [0.01, 2]}},
                                 "vary": [{{"name": "p", "from": 0.5, "to": 12}}, {{"name": "q", "from": 0, "to": 3}}])",
                unit)));
    };
    const Diagram expected = in_unit(1);
    CHECK(expected.points.size() >= 3);
    for (const double unit : {1e-6, 1e6})
        check_same_points(in_unit(unit), expected);
}
