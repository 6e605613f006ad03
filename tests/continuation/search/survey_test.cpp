// The search of the box: curves that the sweep does not lead to.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

using Pair = std::array<double, 2>;

std::string box(const Pair& start, const Pair& p, const Pair& q,
                const std::string& more = R"("start": {"x": 0})") {
    return fmt::format(R"("parameters": {{"p": {}, "q": {}}}, "vary": {{"p": [{}, {}], "q": [{}, {}]}}, {})",
                       start[0], start[1], p[0], p[1], q[0], q[1], more);
}

/// A vertex's place in the unit square, with p across.
Pair shares(const Diagram& diagram, const Vertex& vertex) {
    Pair place{};
    for (const int k : {0, 1})
        place[diagram.parameters[k] == "p" ? 0 : 1] =
            (vertex.parameters[k] - diagram.ranges[k].from) / (diagram.ranges[k].to - diagram.ranges[k].from);
    return place;
}

double distance_to_curves(const Diagram& diagram, CurveKind kind, const Pair& place) {
    double least = infinity;
    for (const Curve& curve : diagram.curves)
        for (int k = 1; k < count(curve.vertices) && curve.kind == kind; ++k) {
            const Pair a = shares(diagram, curve.vertices[k - 1]);
            const Pair b = shares(diagram, curve.vertices[k]);
            const Complex chord(b[0] - a[0], b[1] - a[1]);
            const Complex offset(place[0] - a[0], place[1] - a[1]);
            const double along = chord == 0.0 ? 0 : std::clamp((offset / chord).real(), 0.0, 1.0);
            least = std::min(least, std::abs(offset - along * chord));
        }
    return least;
}

/// The farthest that a vertex in two parameters of one diagram is from the other's curves.
double farthest(const Diagram& from, const Diagram& to) {
    double most = 0;
    for (const Curve& curve : from.curves)
        for (const Vertex& vertex : curve.vertices)
            if (curve.kind != CurveKind::equilibrium)
                most = std::max(most, distance_to_curves(to, curve.kind, shares(from, vertex)));
    return most;
}

/// The largest of |residual| over the vertices of the curves of a kind, of which there must be some.
double worst(const Diagram& diagram, CurveKind kind, const std::function<double(const Vertex&)>& residual) {
    REQUIRE(curves_of(diagram, kind) > 0);
    double most = 0;
    for (const Curve& curve : diagram.curves)
        for (const Vertex& vertex : curve.vertices)
            if (curve.kind == kind)
                most = std::max(most, std::abs(residual(vertex)));
    return most;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a boundary that misses the sweep is found, unless only the sweep is asked for") {
    const auto model = [](const char* search) {
        return model_text({"x' = -p*tanh(x(t - q))"},
                          box({1, 0.5}, {0.2, 2}, {0, 3}, fmt::format(R"("start": {{"x": 0}}{})", search)));
    };
    const Diagram diagram = run(model(""));
    CHECK(diagram.points.empty());
    CHECK(curves_of(diagram, CurveKind::equilibrium) == 1);
    CHECK(curves_of(diagram, CurveKind::hopf) == 1);
    CHECK(worst(diagram, CurveKind::hopf,
                [](const Vertex& v) { return v.parameters[0] * v.parameters[1] - pi / 2; }) < 1e-9);
    CHECK(run(model(R"(, "search": "sweep")")).curves.size() == 1);
}

TEST_CASE("the curves depend neither on the start nor on which parameter is swept") {
    Dice dice(11);
    for (int trial = 0; trial < 12; ++trial) {
        const double a = dice.uniform(0.2, 0.9);
        const double b = dice.uniform(0.5, 2);
        const std::vector<std::pair<std::vector<std::string>, std::string>> families = {
            {{fmt::format("x' = -{}*x - p*tanh(x(t - q)) - {}*x(t - 1)", a, b)}, R"("start": {"x": 0})"},
            {{fmt::format("x' = {} - x + p*tanh(x) - {}*integral(gamma_pdf(s, 3, 3/q)*x(t-s), s, 0, inf)",
                          a / 4, b)},
             R"("start": {"x": 1})"},
            {{fmt::format("x' = x*(1 - x(t - q)) - {}*x*y", a), fmt::format("y' = y*(p*x - {} - y)", b)},
             R"("start": {"x": 1, "y": 0}, "bounds": {"x": [0.01, null], "y": [0, null]})"}};
        const auto& [equations, members] = families[trial % 3];
        const auto from_anywhere = [&](const char* vary) {
            const double p = dice.uniform(0.3, 4);
            const double q = dice.uniform(0.2, 4);
            return run(model_text(
                equations,
                fmt::format(R"("parameters": {{"p": {}, "q": {}}}, "vary": {}, "max_unstable": 0, {})", p, q,
                            vary, members)));
        };
        const Diagram first = from_anywhere(R"({"p": [0.3, 4], "q": [0.2, 4]})");
        INFO(first.model);
        CHECK(curves_of(first, CurveKind::hopf) > 0);
        for (const char* vary : {R"({"p": [0.3, 4], "q": [0.2, 4]})", R"({"q": [0.2, 4], "p": [0.3, 4]})"}) {
            const Diagram other = from_anywhere(vary);
            INFO(other.model);
            CHECK(farthest(first, other) < 2e-3);
            CHECK(farthest(other, first) < 2e-3);
        }
    }
}

TEST_CASE("the box is searched from a start on any of its edges") {
    for (const Pair start : {Pair{0.1, 0}, Pair{0.1, 1}, Pair{0.2, 1}, Pair{0.3, 30}, Pair{0.4, 30}}) {
        const Diagram diagram = run(
            model_text({"x' = -p*tanh(x(t - q))"}, box(start, {0.1, 0.4}, {std::min(start[1], 1.0), 30})));
        CHECK(curves_of(diagram, CurveKind::hopf) == 2);
    }
}

TEST_CASE("the box is searched from a branch that reaches no edge") {
    const Diagram diagram = run(model_text({"x' = x*(p - 1)*(2 - p) - 1", "y' = -q*tanh(y(t - 1))"},
                                           box({1.5, 1}, {0, 3}, {0.5, 2}, R"("start": {"x": 4, "y": 0})")));
    CHECK(worst(diagram, CurveKind::hopf, [](const Vertex& v) { return v.parameters[1] - pi / 2; }) < 1e-9);
}

TEST_CASE("a closed curve that touches no line of the search is found") {
    Dice dice(5);
    for (int trial = 0; trial < 6; ++trial) {
        const Pair centre{dice.uniform(0.1, 0.9), dice.uniform(0.1, 0.9)};
        const Diagram diagram =
            run(model_text({fmt::format("x' = -(pi/2 + 0.02^2 - (p - {})^2 - (q - {})^2)*sin(x(t-1))",
                                        centre[0], centre[1])},
                           box({0.5, 0.02}, {0, 1}, {0, 1})));
        CHECK(worst(diagram, CurveKind::hopf, [&](const Vertex& v) {
                  return std::hypot(v.parameters[0] - centre[0], v.parameters[1] - centre[1]) - 0.02;
              }) < 1e-7);
        CHECK(diagram.curves.back().ends[0] == "closed");
    }
}

TEST_CASE("a Hopf curve leaves the zero-Hopf point at which a predator invades") {
    const Diagram diagram = run(model_text(
        {"x' = q*x*(1 - x(t-1)) - x*y", "y' = y*(p*x - 1)"},
        box({0.7, 1}, {0.5, 1.4}, {0.5, 2.5},
            R"("start": {"x": 1, "y": 0}, "bounds": {"x": [0.01, null], "y": [0, null]}, "max_unstable": 0)")));
    check_only_point(diagram, PointKind::zero_hopf, 1, pi / 2);
    CHECK(curves_of(diagram, CurveKind::hopf) == 2);
    // At any equilibrium, with lambda = i omega: (lambda + q x exp(-lambda)) (lambda - p x + 1) + p x y = 0.
    CHECK(worst(diagram, CurveKind::hopf, [](const Vertex& v) {
              const Complex lambda(0, v.omega.value_or(0));
              const double px = v.parameters[0] * v.state[0];
              return std::abs((lambda + v.parameters[1] * v.state[0] * std::exp(-lambda)) *
                                  (lambda - px + 1.0) +
                              px * v.state[1]);
          }) < 1e-8);
}

TEST_CASE("the cusp of an epidemic's backward bifurcation is located to all but the last digits") {
    // Infection sets in at p = 0.173 + q + 0.272, and turns backward where p^2 = 0.173 * 0.272 * 33.9.
    const Diagram diagram = run(
        model_text({"x' = 0.173*(1 - x) - p*x*y", "y' = p*x*y - (0.173 + q)*y - 0.272*y/(1 + 33.9*y)"},
                   box({3.08, 0.561}, {0.45, 24}, {0.3, 4.8},
                       R"("start": {"x": 0.252, "y": 0.167}, "bounds": {"x": [0, null], "y": [0, null]})")));
    const std::vector<SpecialPoint> cusps = points_of(diagram, PointKind::cusp);
    REQUIRE(cusps.size() == 1);
    CHECK(std::abs(cusps[0].at.parameters[0] - std::sqrt(0.173 * 0.272 * 33.9)) < 1e-11);
}

TEST_CASE("a fold curve leaves the cusp at which a bifurcation turns backward") {
    const Diagram diagram =
        run(model_text({"x' = x*(p - 1 + q*x - 2*x^2)"},
                       box({0.5, -1}, {0, 2}, {-2, 2}, R"("start": {"x": 0}, "bounds": {"x": [0, null]})")));
    check_only_point(diagram, PointKind::cusp, 1, 0);
    CHECK(worst(diagram, CurveKind::fold, [](const Vertex& v) {
              return v.parameters[0] - 1 + v.parameters[1] * v.parameters[1] / 8;
          }) < 1e-9);
}

TEST_CASE("curves end cleanly where a kernel's width or mean reaches 0") {
    const Diagram width = run(
        model_text({"x' = -p*integral(x(t-s), s, 1 - q, 1 + q)/(2*q)"}, box({1, 0.5}, {0.5, 3}, {0, 0.9})));
    CHECK(worst(width, CurveKind::hopf, [](const Vertex& v) {
              const double half = pi / 2 * v.parameters[1];
              return v.parameters[0] * (half > 0 ? std::sin(half) / half : 1) - pi / 2;
          }) < 1e-7);
    CHECK(distance_to_curves(width, CurveKind::hopf, {(pi / 2 - 0.5) / 2.5, 0}) < 1e-3);

    const Diagram mean =
        run(model_text({"x = p + integral(exp(-s/q)/q*x(t-s), s, 0, inf)^2"}, box({0, 1}, {-1, 1}, {0, 2})));
    CHECK(mean.points.size() == 1);
    CHECK(worst(mean, CurveKind::fold, [](const Vertex& v) { return v.parameters[0] - 0.25; }) < 1e-9);
    CHECK(distance_to_curves(mean, CurveKind::fold, {0.625, 0}) < 1e-3);
}

TEST_CASE("equilibria that are not connected to the start are named, or followed") {
    const auto model = [](const char* search) {
        return model_text({"x' = (1 - x)*(p - (x - 5)^2)"},
                          sweep_p(0.5, -1, 1, fmt::format(R"("search": "{}")", search)));
    };
    const Diagram noted = run(model("box"));
    CHECK(noted.points.empty());
    CHECK(warns(noted.warnings, "--search all"));
    check_points(run(model("all")), PointKind::fold, {0});
    CHECK(run(model("sweep")).warnings.empty());

    const Diagram no_start = run(
        model_text({"N' = 2*N*(1 - N(t - p)/500)"}, R"("parameters": {"p": 0.2}, "vary": {"p": [0.1, 2]})"));
    check_points(no_start, PointKind::hopf, {pi / 4});
}

TEST_CASE("a logarithmic range is resolved in every decade") {
    const Diagram diagram =
        run(model_text({"x' = -p*x(t - q) - x^3"},
                       R"("parameters": {"p": 1, "q": 1}, "start": {"x": 0}, "max_unstable": 0,
           "vary": [{"name": "p", "from": 0.01, "to": 5, "scale": "log"}, {"name": "q", "from": 0.01, "to": 1000}])"));
    CHECK(diagram.ranges[0].logarithmic);
    CHECK(diagram.ranges[1].logarithmic);
    REQUIRE(curves_of(diagram, CurveKind::hopf) == 1);
    CHECK(worst(diagram, CurveKind::hopf,
                [](const Vertex& v) { return v.parameters[0] * v.parameters[1] - pi / 2; }) < 1e-9);
    const std::vector<Vertex>& sweep = diagram.curves[0].vertices;
    for (int k = 1; k < count(sweep); ++k)
        CHECK(std::abs(std::log(sweep[k].parameters[0] / sweep[k - 1].parameters[0])) < 1);
    CHECK(mentions(
        refusal(model_text({"x' = -p*x"}, R"("parameters": {"p": 1}, "vary": {"p": [0, 1, "log"]})")),
        "log"));
}

TEST_CASE("both folds of a sweep are vertices of the one fold curve") {
    const Diagram diagram =
        run(model_text({"x' = p + q*x - x^3"}, box({0, 3}, {-3, 3}, {-1, 4}, R"("start": {"x": 2})")));
    check_points(diagram, PointKind::fold, {-2, 2});
    REQUIRE(curves_of(diagram, CurveKind::fold) == 1);
    const std::vector<Vertex>& vertices = diagram.curves.back().vertices;
    for (const SpecialPoint& point : diagram.points)
        CHECK(std::any_of(vertices.begin(), vertices.end(),
                          [&](const Vertex& vertex) { return vertex.parameters == point.at.parameters; }));
}

TEST_CASE("the error of an integral does not break a line of equilibria into folds") {
    // Two consumers of one resource coexist only where they need the same amount of it. That line has no
    // fold.
    const Diagram diagram =
        run(model_text({"x' = 2.83*x*(1 - x/3.27) - x*y/(1 + 1.21*x) - 0.625*x*z/(1 + 0.721*x)",
                        "y' = 0.468*x*y/(1 + 1.21*x) - 0.227*y",
                        "z' = 0.835*integral(gamma_pdf(s, p, p/q)*exp(-0.179*s)*0.625*x(t-s)*z(t-s)/(1 + "
                        "0.721*x(t-s)), s, 0, inf) - 0.179*z"},
                       box({1.11, 1.78}, {0.74, 3.9}, {1, 5.8}, R"("start": {"x": 1.17, "y": 4.39, "z": 0},
        "bounds": {"x": [0, null], "y": [0, null], "z": [0, null]})")));
    CHECK(curves_of(diagram, CurveKind::fold) == 0);
    CHECK(curves_of(diagram, CurveKind::branch_point) == 2);
}

TEST_CASE("a curve of branch points is not traced again from its zero-Hopf point") {
    // The predator invades x = 1.36 where its births balance p, whatever the prey's memory q.
    const Diagram diagram = run(model_text(
        {"x' = 1.47*x*(1 - integral(gamma_pdf(s, 2, 2/q)*x(t-s), s, 0, inf)/1.36) - 1.73*x*y/(1 + 0.419*x)",
         "y' = 0.577*integral(uniform_pdf(s, 2.17, 2.661)*1.73*x(t-s)*y(t-s)/(1 + 0.419*x(t-s)), s, 0, inf) "
         "- p*y"},
        box({0.82, 3.05}, {0.25, 2.4}, {2, 10},
            R"("start": {"x": 1.25, "y": 0.102}, "bounds": {"x": [0, null], "y": [0, null]})")));
    check_only_point(diagram, PointKind::zero_hopf, 0.577 * 1.73 * 1.36 / (1 + 0.419 * 1.36), 4 / 1.47);
    CHECK(curves_of(diagram, CurveKind::branch_point) == 1);
}
