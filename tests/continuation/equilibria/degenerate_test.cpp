// Points and branches at which the generic theory does not hold, and starts that are poor.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr const char* x_positive = R"("bounds": {"x": [0, null]})";

std::string from(const std::string& start, double p, double low, double high, const std::string& more = "") {
    return fmt::format(R"("parameters": {{"p": {}}}, "start": {{{}}}, "vary": {{"p": [{}, {}]}}, {})", p,
                       start, low, high, more);
}

/// The counts at the vertices with this value of the first variable, strictly between two values of p.
std::vector<int> counts_at(const Diagram& diagram, double x, double low, double high) {
    std::vector<int> counts;
    for (const Curve& curve : diagram.curves)
        for (const Vertex& v : curve.vertices)
            if (v.state[0] == near(x) && v.parameters[0] > low && v.parameters[0] < high)
                counts.push_back(v.unstable.value_or(-1));
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    return counts;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the zero root of agents that follow each other is simple, and not unstable") {
    // In (z + a)(z + b) = a b exp(-z T), the left side is the larger for Re z >= 0, except at 0.
    Dice dice(8);
    for (int trial = 0; trial < 20; ++trial) {
        const auto follow = [&](const char* who, const char* whom) {
            const double gain = dice.logarithmic(0.1, 3);
            return fmt::format("{0}' = {2}*({1}(t - {3}) - {0})", who, whom, gain, dice.logarithmic(0.2, 5));
        };
        const Roots found =
            roots(model_text({follow("x", "y"), follow("y", "x")}, R"("start": {"x": 0, "y": 0})"));
        CHECK(found.unstable == 0);
        REQUIRE(found.roots.size() > 1);
        CHECK(std::abs(found.roots[0].value) < 1e-12);
        CHECK(found.roots[1].value.real() < -1e-4);
    }
}

TEST_CASE("a line of equilibria leads to every branch that meets it") {
    const Diagram diagram =
        run(model_text({"x' = p*x*(x - 2)*(30 - x)"}, from(R"("x": 2)", 1, 0, 3, x_positive)));
    check_points(diagram, PointKind::branch_point, {0, 0, 0});
    CHECK(counts_at(diagram, 0, 0, 3) == std::vector{0});
    CHECK(counts_at(diagram, 2, 0, 3) == std::vector{1});
    CHECK(counts_at(diagram, 30, 0, 3) == std::vector{0});
}

TEST_CASE("a point that two branches meet is listed once") {
    const Diagram diagram = run(
        model_text({"x' = p*x*(1 - x/3) - x*y", "y' = y*(x - 2)"},
                   from(R"("x": 2, "y": 0.3)", 1, 0, 2, R"("bounds": {"x": [0, null], "y": [0, null]})")));
    check_points(diagram, PointKind::branch_point, {0, 0, 0});
    CHECK(diagram.points.size() == 3);
}

TEST_CASE("an isolated equilibrium with a permanent zero root is swept") {
    const Diagram diagram =
        run(model_text({"x' = -x^3", "y' = -p*y(t - 2) + x^2"}, from(R"("x": 0, "y": 0)", 0.2, 0.1, 2)));
    check_points(diagram, PointKind::hopf, {pi / 4});
    REQUIRE(diagram.points.size() == 1);
    CHECK(!diagram.points[0].at.l1);
}

TEST_CASE("l1 is 0 at a centre") {
    // At p = 0 this is a pendulum.
    const Diagram diagram =
        run(model_text({"x' = y", "y' = p*y + 0.3 - sin(x)"}, from(R"("x": 0.3, "y": 0)", -0.2, -1, 1)));
    check_points(diagram, PointKind::hopf, {0});
    CHECK(diagram.points.at(0).at.l1 == 0.0);
}

TEST_CASE("a Hopf point on a branch point hides no branch") {
    const Diagram diagram = run(model_text({"x' = x*(p - 2*x)", "y' = (p - 4*y^2)*y - z", "z' = y + p*z"},
                                           from(R"("x": 0.25, "y": 0, "z": 0)", 0.5, -0.5, 0.9, x_positive)));
    check_points(diagram, PointKind::branch_point, {0});
    CHECK(counts_at(diagram, 0, -0.5, -0.01) == std::vector{0});
    CHECK(counts_at(diagram, 0, 0.01, 0.9) == std::vector{3});
}

TEST_CASE("nothing crosses where a delayed gain reaches 0") {
    // The gain never exceeds the pair's real part.
    const Diagram diagram =
        run(model_text({"x' = 40*x - 120*y + p*x(t - 3)", "y' = 120*x + 40*y + p*y(t - 3)"},
                       from(R"("x": 0, "y": 0)", 5, 0, 5)));
    CHECK(diagram.points.empty());
    CHECK(counts_at(diagram, 0, -1, 6) == std::vector{2});
}

TEST_CASE("a pole is no branch point, and a division by zero ends in time") {
    const Diagram pole =
        run(model_text({"x' = -x(t - 2)/(3 - p)"}, sweep_p(0, 0, 5, R"("max_unstable": 0)")));
    check_points(pole, PointKind::hopf, {3 - 4 / pi});
    CHECK(pole.points.size() == 1);

    const Diagram removable =
        Model::parse(model_text({"x' = -x + (x(t - p) - x(t - 2))/(p - 2)/9"}, sweep_p(1, 0, 4))).run();
    CHECK(removable.points.empty());
    CHECK(counts_at(removable, 0, 0, 1.9) == std::vector{0});
}

TEST_CASE("the error at a branch point allows for a fractional power") {
    for (const double power : {1.3, 1.6, 2.5}) {
        const Diagram diagram =
            Model::parse(model_text({fmt::format("x' = p*x(t-1)/(1 + x(t-1)^{}) - 2*x", power)},
                                    from(R"("x": 1)", 4, 0, 5, x_positive)))
                .run();
        const std::vector<SpecialPoint> points = points_of(diagram, PointKind::branch_point);
        REQUIRE(points.size() == 1);
        CHECK(std::abs(points[0].at.parameters[0] - 2) <= 10 * points[0].error.value_or(0) + 1e-15);
    }
}

TEST_CASE("the equilibrium nearest the start is taken") {
    for (int k = -300; k <= 300; ++k) {
        const double start = 0.0791 * k;
        INFO(start);
        CHECK(roots(model_text({"x' = sin(x)"}, fmt::format(R"("start": {{"x": {}}})", start))).state.at(0) ==
              near(pi * std::round(start / pi)));
    }
}

TEST_CASE("an exact start value is kept while another is guessed") {
    const Roots found = roots(model_text({"N' = g*N", "g = 1 - N(t - 1)/700"}, R"("start": {"N": 700})"));
    CHECK(found.state.at(0) == near(700));
}

TEST_CASE("a first equilibrium far from the start is warned of") {
    const auto warnings = [](double x) {
        return run(model_text({"x' = -p*x - x^3"}, from(fmt::format(R"("x": {})", x), 1, 1, 2))).warnings;
    };
    CHECK(warns(warnings(5), "far from"));
    CHECK(warnings(0).empty());
}

TEST_CASE("a kernel of infinite mean is swept") {
    // The transform of (1 + s)^-1.5 / 2, by the trapezoidal rule along a ray on which exp(-i omega s) decays.
    const auto transform = [](double omega) {
        Complex sum = 0;
        for (int k = -800; k < 200; ++k) {
            const double r = std::exp(k / 20.0);
            sum += std::exp(-omega * r) * std::pow(Complex(1, -r), -1.5) * Complex(0, -r) / 40.0;
        }
        return sum;
    };
    const double omega =
        bisect([&](double w) { return (transform(w) * std::polar(1.0, -w)).real(); }, 0.3, 1.5);
    const Diagram diagram =
        run(model_text({"x' = -p*integral(x(t - 1 - s)/(2*(1 + s)^1.5), s, 0, inf)"}, sweep_p(1, 0.2, 4)));
    check_points(diagram, PointKind::hopf, {omega / std::abs(transform(omega))}, 1e-8);
    CHECK(!diagram.warnings.empty());
}

TEST_CASE("a sparse system without an equilibrium is refused") {
    std::vector<std::string> equations{"x' = p - x"};
    equations.reserve(151);
    for (int k = 0; k < 150; ++k)
        equations.push_back(fmt::format("u{}' = 2", k));
    CHECK(refusal(model_text(equations, sweep_p(1, 0, 2))).starts_with("run: no equilibrium"));
}

TEST_CASE("only a true invariant is named") {
    const auto message = [](const char* recovered) {
        return refusal(model_text({fmt::format("S' = -p*S*I + {}", recovered), "I' = p*S*I - I"},
                                  from(R"("S": 0.5)", 2, 1, 3)));
    };
    CHECK(mentions(message("I"), "S + I"));
    CHECK(mentions(message("I(t - 1)"), "not isolated"));
    CHECK(!mentions(message("I(t - 1)"), "S + I"));
}

TEST_CASE("a root that passes through infinity is no branch point") {
    const Diagram diagram = run(model_text({"x' = -x/p"}, sweep_p(0.5, -1, 2)));
    CHECK(diagram.points.empty());
    CHECK(counts_at(diagram, 0, -1, -0.01) == std::vector{1});
    CHECK(!diagram.warnings.empty());
}

TEST_CASE("a branch that meets another at no angle has its branch point") {
    for (const double power : {0.3, 0.5, 0.7}) {
        const Diagram diagram = run(model_text({fmt::format("x' = x*(p - 1 - x^{})", power)},
                                               from(R"("x": 1)", 2, 0, 4, x_positive)));
        check_points(diagram, PointKind::branch_point, {1});
        CHECK(counts_at(diagram, 0, 1.01, 4) == std::vector{1});
    }
}

TEST_CASE("a multiple equilibrium is swept, though it is found only roughly") {
    for (const char* multiple :
         {"x' = -(x - 1)^3", "x' = 3*x^2 - x^3 - 3*x + 1",
          "x' = 2*integral(gamma_pdf(s, 2.3, 5*p)*x(t-s)^2/(1 + x(t-s)^2), s, 0, inf) - x"}) {
        const Diagram diagram =
            run(model_text({multiple, "y' = x - p*y(t - 1)"}, from(R"("x": 1.1, "y": 1)", 1, 0.5, 3)));
        check_points(diagram, PointKind::hopf, {pi / 2});
        CHECK(diagram.points.size() == 1);
        CHECK(warns(diagram.warnings, "degenerate"));
    }
}

TEST_CASE("a start on a family of equilibria stays where it is") {
    const Roots found = roots(
        model_text({"x' = integral(gamma_pdf(s, 2.5, 1)*x(t-s), s, 0, inf) - x"}, R"("start": {"x": 3})"));
    CHECK(found.state.at(0) == near(3));
    CHECK(found.unstable == 0);
}

TEST_CASE("a kernel that vanishes when its mean is 0 leaves the count sure") {
    const Diagram diagram =
        run(model_text({"y' = -y", "x = integral(gamma_pdf(s, 1, 1/p)*x(t-s), s, 0, inf)/2"},
                       from(R"("y": 0, "x": 0)", 1, 0, 2)));
    CHECK(diagram.warnings.empty());
}
