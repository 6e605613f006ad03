#include "api/derived_axes.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// The orbits are x + iy = sqrt(p) exp(it). On them `wave` is 3 + 2 sqrt(p) sin(t), and `power` is p.
std::string circles() {
    return model_text({"x' = p*x - y - x*power", "y' = x + p*y - y*power"},
                      R"json("parameters": {"p": -0.5}, "start": {"x": 0, "y": 0}, "vary": {"p": [-1, 2]},
        "cycles": {"at": [0.25, 1]}, "history": {"x": "0.1*cos(t)", "y": "0.1*sin(t)"},
        "define": {"power": "x^2 + y^2", "wave": "3 + integral(x(t - s), s, 0, pi)", "broken": "log(x)"})json");
}

} // namespace

TEST_SUITE_BEGIN("api");

TEST_CASE("named expressions along equilibria and periodic orbits") {
    Diagram diagram = run(circles());
    diagram.orbits.erase(diagram.orbits.begin());
    add_expression(diagram, "wave");
    add_expression(diagram, "power");
    REQUIRE(diagram.variables == std::vector<std::string>{"x", "y", "wave", "power"});
    REQUIRE(curves_of(diagram, CurveKind::cycle) == 1);
    for (const Curve& curve : diagram.curves)
        for (const Vertex& vertex : curve.vertices) {
            const double p = vertex.period ? vertex.parameters[0] : 0;
            CHECK(vertex.state.at(2) == near(3, 1e-6));
            CHECK(std::abs(vertex.state.at(3) - p) < 1e-6);
            CHECK((p < 1e-6 || vertex.max.at(2) == near(3 + 2 * std::sqrt(p), 1e-6)));
        }
    REQUIRE(diagram.orbits.size() == 1);
    for (std::size_t k = 0; k < diagram.orbits[0].t.size(); ++k)
        CHECK(diagram.orbits[0].state.at(2).at(k) == near(3 + 2 * diagram.orbits[0].state[1][k], 1e-7));
}

TEST_CASE("an expression that is not defined along the orbits is not drawn there") {
    Diagram diagram = run(circles());
    CHECK_THROWS_WITH_AS(to_svg({diagram}, {.y = {"broken"}, .view = View::orbits}),
                         "'broken' could not be computed along the orbits", InputError);
    add_expression(diagram, "broken");
    CHECK(std::isnan(diagram.curves.back().vertices.back().max.at(2)));
}

TEST_SUITE_END();
