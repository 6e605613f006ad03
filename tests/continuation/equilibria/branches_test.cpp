// Diagrams in one parameter that are known by construction.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

std::string scalar(const std::string& right, double x, double p, double from, double to,
                   const std::string& more = "") {
    return model_text(
        {"x' = " + right},
        fmt::format(
            R"("parameters": {{"p": {}}}, "start": {{"x": {}}}, "vary": [{{"name": "p", "from": {}, "to": {}}}], {})",
            p, x, from, to, more));
}

bool ends_with(const Diagram& diagram, const std::string& end) {
    return std::any_of(diagram.curves.begin(), diagram.curves.end(),
                       [&](const Curve& c) { return c.ends[0] == end || c.ends[1] == end; });
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a fold has its coefficient, and is no branch point") {
    const Diagram diagram = run(scalar("p - 3*x(t - 0.1)^2", 1, 3, -1, 4));
    REQUIRE(diagram.points.size() == 1);
    check_points(diagram, PointKind::fold, {0});
    CHECK(diagram.points[0].quadratic.value_or(0) == near(-3));
    CHECK(diagram.curves.size() == 1);
}

TEST_CASE("a narrow S is not jumped") {
    for (const double width : {1e-1, 1e-2, 1e-3}) {
        const Diagram diagram =
            run(scalar(fmt::format("p - (x - 2)^3 + 3*{}^2*(x - 2)", width), 0, -8, -9, 20));
        check_points(diagram, PointKind::fold, {-2 * std::pow(width, 3), 2 * std::pow(width, 3)}, 1e-6);
    }
}

TEST_CASE("a narrow gap between two branches is not taken for a crossing") {
    for (const double gap : {1e-2, 1e-5, 1e-9}) {
        const Diagram diagram = run(scalar(fmt::format("x*(p - x) + {}", gap), 0.01, -1, -1, 1));
        CHECK(diagram.points.empty());
        CHECK(diagram.curves.at(0).vertices.back().state[0] == near((1 + std::sqrt(1 + 4 * gap)) / 2));
    }
}

TEST_CASE("a fold and a branch point close together are both found") {
    for (const double gap : {0.1, 0.03, 0.01, 1e-3, 1e-4})
        for (const double start : {1.1, 1.37, 1.9}) {
            const Diagram diagram = run(model_text(
                {"x' = p - 1 - x^2", fmt::format("y' = y*(x - {} - y)", gap)},
                fmt::format(
                    R"("parameters": {{"p": {}}}, "start": {{"x": 1, "y": 0}}, "bounds": {{"y": [0, null]}},
                               "vary": [{{"name": "p", "from": 0, "to": 2}}])",
                    start)));
            check_points(diagram, PointKind::fold, {1});
            check_points(diagram, PointKind::branch_point, {1 + gap * gap});
        }
}

TEST_CASE("algebraic equations have folds too") {
    check_points(run(model_text({"x = p - x^3 + 2*x"}, sweep_p(0, -2, 2))), PointKind::fold,
                 {-2 / std::sqrt(27), 2 / std::sqrt(27)});
}

TEST_CASE("a double zero root of three like cells has its three branches, whatever the steps") {
    Dice dice(9);
    for (int trial = 0; trial < 20; ++trial) {
        const Diagram diagram = run(model_text(
            {"x' = p/(1 + y^4 + z^4) - x", "y' = p/(1 + z^4 + x^4) - y", "z' = p/(1 + x^4 + y^4) - z"},
            fmt::format(R"("parameters": {{"p": {}}}, "vary": [{{"name": "p", "from": 0.5, "to": {}}}])",
                        dice.uniform(0.6, 1.2), dice.uniform(2, 4))));
        check_points(diagram, PointKind::branch_point, {std::pow(2, 0.75)});
        CHECK(diagram.points.at(0).multiplicity == 2);
        CHECK(points_of(diagram, PointKind::fold).size() == 3);
    }
}

TEST_CASE("a ring of six has the twelve branches that its symmetry gives it") {
    std::vector<std::string> ring;
    for (const char* cells : {"xyw", "yzx", "zuy", "uvz", "vwu", "wxv"})
        ring.push_back(fmt::format("{0}' = -{0} + 0.2*tanh({0}) + p*(tanh({1}(t-1)) + tanh({2}(t-1)))",
                                   cells[0], cells[1], cells[2]));
    const Diagram diagram = run(model_text(
        ring, R"("parameters": {"p": 0.5}, "start": {"x": 0, "y": 0, "z": 0, "u": 0, "v": 0, "w": 0},
                                                    "vary": [{"name": "p", "from": 0.5, "to": 0.9}], "max_unstable": 0)"));
    check_points(diagram, PointKind::branch_point, {0.8});
    CHECK(diagram.curves.size() == 1 + 12 / 2);
}

TEST_CASE("an odd ring of five has twenty half-branches, which rounding hides near the point") {
    std::vector<std::string> ring;
    for (const char* cells : {"xyv", "yzx", "zuy", "uvz", "vxu"})
        ring.push_back(fmt::format("{0}' = -{0} + 0.2*tanh({0}) + p*(tanh({1}) + tanh({2}))", cells[0],
                                   cells[1], cells[2]));
    const std::string rest = R"("start": {"x": 0, "y": 0, "z": 0, "u": 0, "v": 0}, "parameters": {"p": 0},
        "vary": [{"name": "p", "from": -1.2, "to": 0.3}])";
    const Diagram diagram = Model::parse(model_text(ring, rest)).run();
    check_points(diagram, PointKind::branch_point, {0.4 / std::cos(0.8 * pi)});
    CHECK(diagram.curves.size() == 1 + 20);
    CHECK(ends_with(diagram, "branch_point"));
    CHECK(!diagram.complete);
}

TEST_CASE("the sizes of the states are found where the determinant misleads") {
    // Periodic in x; independent of y; and with the nonlinearity switched off at the start.
    const double omega = bisect([](double w) { return w + std::tan(w); }, 1.6, 3);
    check_points(run(model_text({"x' = -x - p*sin(x(t-1))"}, sweep_p(0.5, 0, 3))), PointKind::hopf,
                 {std::hypot(1, omega)});
    // Away from 0 too: at a Hopf point of x' = -x - p sin(x(t-1) - 0.3), p cos(x - 0.3) is that same gain.
    for (const double p : {0.1, 0.2, 0.3, 0.4}) {
        const Vertex at =
            run(model_text({"x' = -x - p*sin(x(t-1) - 0.3)"}, sweep_p(p, 0, 3))).points.at(0).at;
        CHECK(at.parameters[0] * std::cos(at.state[0] - 0.3) == near(std::hypot(1, omega), 1e-12));
    }
    check_points(run(model_text({"x' = 1 - (p + 1)*x + x^2*y", "y' = p*x - x^2*y"},
                                R"("parameters": {"p": 1}, "vary": [{"name": "p", "from": 0, "to": 9}])")),
                 PointKind::hopf, {2});
    const Diagram ignition = run(model_text({"x' = p*exp(x) - x"}, sweep_p(0, 0, 1)));
    check_points(ignition, PointKind::fold, {std::exp(-1)});
    CHECK(ignition.points.size() == 1);
    CHECK(ends_with(ignition, "infinity"));
}

TEST_CASE("a closed curve is traced once") {
    const Diagram diagram = run(scalar("1 - x^2 - (p - 3)^2", 0.9, 3.2, 0, 9));
    check_points(diagram, PointKind::fold, {2, 4});
    REQUIRE(diagram.curves.size() == 1);
    CHECK(diagram.curves[0].ends == std::vector<std::string>{"closed", "closed"});
}

TEST_CASE("a pitchfork is one branch point, from whichever side it is met, however flat") {
    for (const char* power : {"3", "5", "11"})
        for (const double x : {0.0, 1.0}) {
            const Diagram diagram = run(scalar(fmt::format("(p - 2)*x - x^{}", power), x, 3, 1, 4));
            REQUIRE(diagram.points.size() == 1);
            check_points(diagram, PointKind::branch_point, {2});
            CHECK(diagram.points[0].type == "pitchfork");
            CHECK(diagram.points[0].at.unstable == 0);
            CHECK(diagram.curves.size() == 2);
        }
}

TEST_CASE("a branch point is found at the edge of the equations' domain") {
    for (const char* bounds : {"", R"("bounds": {"x": [0, null]})"})
        for (const char* right : {"p*x/(1 + x^9.65) - x", "x*(p - 1 - x - x^2.5)"})
            for (const double x : {0.0, 1.0}) {
                INFO(bounds, " from x = ", x);
                const Diagram diagram = run(scalar(right, x, 2, 0.5, 3, bounds));
                check_points(diagram, PointKind::branch_point, {1});
                CHECK(diagram.points.size() == 1);
                CHECK(diagram.curves.size() == 2);
            }
}

TEST_CASE("special points at the start or at the end of the range are found") {
    for (const auto& [start, from] : {std::pair(1.0, 0.0), {1.0, 1.0}, {2.0, 1.0}}) {
        INFO("start ", start, ", from ", from);
        check_points(run(scalar("x*(p - 1 - x)", 0, start, from, 3)), PointKind::branch_point, {1});
        check_points(run(scalar("-p*pi/2*tanh(x(t-1))", 0, start, std::max(from, 0.1), 3)), PointKind::hopf,
                     {1});
        check_points(run(scalar("p - 1 - x^2", std::sqrt(start - 1), start, from, 3)), PointKind::fold, {1});
    }
}

TEST_CASE("all the branches through a symmetric branch point are followed") {
    // Uncoupled cells: each is at 0 or at +-sqrt(p - 1), which makes 3^n equilibria on (3^n + 1) / 2 curves.
    const std::string start =
        R"("parameters": {"p": 0}, "start": {"x": 0, "y": 0}, "vary": [{"name": "p", "from": 0, "to": 2}])";
    const Diagram two = run(model_text({"x' = (p - 1)*x - x^3", "y' = (p - 1)*y - y^3"}, start));
    check_points(two, PointKind::branch_point, {1});
    CHECK(two.points.at(0).multiplicity == 2);
    CHECK(two.curves.size() == 5);
    CHECK(run(model_text({"x' = (p - 1)*x - x^3", "y' = (p - 1)*y - y^3", "z' = (p - 1)*z - z^3"}, start))
              .curves.size() == 14);
    CHECK(run(model_text({"x' = x*(p - 1 - x - y/2)", "y' = y*(p - 1 - y - x/2)"}, start)).curves.size() ==
          4);
}

TEST_CASE("curves end cleanly, and say why") {
    CHECK(ends_with(run(scalar("-x(t - p) + 1", 1, 0.5, -1, 1)), "domain"));
    CHECK(ends_with(run(scalar("p - sqrt(x)", 1, 1, -1, 2)), "domain"));
    CHECK(ends_with(run(scalar("1 - p*x", 1, 1, -1, 2)), "infinity"));
    CHECK(ends_with(run(scalar("p*x - x(t - 0.1)", 0, 0.5, 0, 2)), "infinity"));
    const Diagram bounded = run(scalar("p - x^3", 1, 1, 0, 20, R"("bounds": {"x": [0.5, 2]})"));
    CHECK(bounded.curves.at(0).ends == std::vector<std::string>{"bound", "bound"});
    CHECK(bounded.curves[0].vertices.back().state[0] == 2);
    CHECK(bounded.curves[0].vertices.back().parameters[0] == near(8));
    CHECK(bounded.curves[0].vertices.front().parameters[0] == near(0.125));
}

TEST_CASE("a corner is passed, and a break in the branch is reported as a stall") {
    const Diagram corner = run(scalar("p - x - 3*max(x - 1, 0)", 0, 0, -1, 5));
    CHECK(corner.curves.at(0).vertices.back().state[0] == near(2));
    const Diagram broken = Model::parse(scalar("p - x - heaviside(x - 1)", 0, 0, -1, 5)).run();
    CHECK(!broken.complete);
    CHECK(ends_with(broken, "stalled"));
    CHECK(warns(broken.warnings, "stalls"));
}

TEST_CASE("a start is found from a guess that is poor, missing, or on a kink, and is carried into range") {
    const auto first_state = [](const std::string& model) {
        return run(model).curves.at(0).vertices.at(0).state[0];
    };
    CHECK(first_state(scalar("x^3 - 2*x + 2 + 0*p", 0, 1, 0, 2)) ==
          near(-1.7692923542386314)); // Newton cycles here.
    CHECK(first_state(scalar("p - sqrt(abs(x))", 0, 2, 2, 3, R"("bounds": {"x": [0, null]})")) == near(4));
    CHECK(first_state(scalar("p - atan(x - 1000)", 0, 0, 0, 1)) == near(1000));
    CHECK(first_state(model_text({"x' = 1e-14*p - x^2"},
                                 R"("parameters": {"p": 1}, "vary": [{"name": "p", "from": 1, "to": 2}])")) ==
          near(1e-7));
    CHECK(first_state(scalar("p - x^2", -1, 1, 100, 200)) == near(-10));
}

TEST_CASE("a list of guesses gives disconnected branches, each once") {
    const Diagram diagram =
        run(model_text({"x' = (x - p)*(x - p - 0.001)*(x - 9)"},
                       R"("parameters": {"p": 0}, "start": [{"x": -1}, {"x": 0.0011}, {"x": 10}, {"x": -2}],
                                              "vary": [{"name": "p", "from": -1, "to": 1}])"));
    CHECK(diagram.curves.size() == 3);
    CHECK(diagram.points.empty());
}

TEST_CASE("random polynomial systems have the special points that were built into them") {
    Dice dice(6);
    for (int trial = 0; trial < 60; ++trial) {
        // In u the equilibria are a line u = m p + c and a parabola p = p0 + a (u - u0)^2 that it cuts twice.
        // The pair (v, w) has a Hopf point where p = h. The unknowns mix u and v, in arbitrary units.
        const double p0 = dice.uniform(-1.5, -0.5);
        const double a = dice.uniform(0.5, 2);
        const double u0 = dice.uniform(-1, 1);
        const Reals u{u0 - dice.uniform(0.1, 1.1), u0 + dice.uniform(0.2, 1.2)};
        const Reals p{p0 + a * square(u[0] - u0), p0 + a * square(u[1] - u0)};
        const double h = dice.uniform(2.6, 2.9);
        const double slope = (u[1] - u[0]) / (p[1] - p[0]);
        if (std::abs(slope) > 30)
            continue;
        const double mix = dice.uniform(-1, 1);
        const double unit = dice.logarithmic(1e-6, 1e6);
        const std::string members = fmt::format(
            R"json("define": {{"u": "x/{0} - {1}*v", "du": "(u - {2} - {3}*(p - {4}))*(p - {5} - {6}*(u - {7})^2)", "dv": "(p - {8})*v - w - v^3"}},
               "parameters": {{"p": -2}}, "start": {{"x": {9}, "v": 0, "w": 0}}, "vary": [{{"name": "p", "from": -2, "to": 3}}])json",
            unit, mix, u[0], slope, p[0], p0, a, u0, h, unit * (u[0] + slope * (-2 - p[0])));
        const Diagram diagram = run(model_text({fmt::format("x' = {}*(du + {}*dv)", unit, mix), "v' = dv",
                                                fmt::format("w' = v + (p - {})*w", h)},
                                               members));
        check_points(diagram, PointKind::fold, {p0});
        check_points(diagram, PointKind::branch_point, p);
        check_points(diagram, PointKind::hopf, {h, h, h});
        CHECK(diagram.curves.size() == 2);
    }
}

TEST_CASE("pairs that cross together are one point with their multiplicity") {
    // On a ring of five, modes k and 5 - k share the gain g = 3 + 2 cos(2 pi k / 5), and cross where
    // p g = pi / 2.
    std::vector<std::string> ring;
    for (const char* cells : {"xyv", "yzx", "zuy", "uvz", "vxu"})
        ring.push_back(
            fmt::format("{0}' = -p*(3*tanh({0}(t-1)) + {1}(t-1) + {2}(t-1))", cells[0], cells[1], cells[2]));
    const Diagram diagram = run(model_text(ring, sweep_p(0.1, 0.1, 1.5)));
    const auto crossing = [](int k) { return pi / 2 / (3 + 2 * std::cos(2 * pi * k / 5)); };
    check_points(diagram, PointKind::hopf, {crossing(0), crossing(1), crossing(2)});
    const std::vector<SpecialPoint> points = points_of(diagram, PointKind::hopf);
    CHECK(
        (points.at(0).multiplicity == 1 && points.at(1).multiplicity == 2 && points.at(2).multiplicity == 2));
    CHECK(points[2].at.unstable == 6);
    CHECK(!points[1].at.l1.has_value());
}

TEST_CASE("max_unstable limits the Hopf points, and never the branch points") {
    const Diagram diagram =
        run(model_text({"x' = -p*sin(x(t-1))", "y' = y*(p - 90 - y)"},
                       R"("parameters": {"p": 100}, "start": {"x": 0, "y": 0}, "max_unstable": 3,
                                              "vary": [{"name": "p", "from": 1, "to": 100}], "bounds": {"y": [0, 1]})"));
    check_points(diagram, PointKind::hopf, {pi / 2, 5 * pi / 2});
    check_points(diagram, PointKind::branch_point, {90});
}

TEST_CASE("a branch that lands on a branch point at the end of the range leads to the other branch") {
    // At p = 0 the branch x = p / (p / 2.73 + 1.55 y) meets x = 0, y = 1.
    const Diagram diagram =
        run(model_text({"x' = p*x*(1 - x/2.73) - 1.55*x^2*y", "y' = 0.979*y*(1 - y - 0.126*x)"},
                       R"("parameters": {"p": 1.09}, "start": {"x": 0.595, "y": 0.925}, "vary": {"p": [0, 4]},
        "bounds": {"x": [0, null], "y": [0, null]})"));
    check_points(diagram, PointKind::branch_point, {0});
    CHECK(diagram.curves.size() == 2);
}
