// Neutral equations against closed forms.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// The k-th crossing of x' + c x'(t - 1) + a x + p x(t - 1) = 0 as p grows, for a > 0: p and omega.
std::pair<double, double> crossing(double a, double c, int k) {
    const double omega = bisect([&](double w) { return c * w + w * std::cos(w) + a * std::sin(w); },
                                2 * pi * k + 1e-9, 2 * pi * k + pi);
    return {omega * std::sin(omega) - a * std::cos(omega), omega};
}

} // namespace

TEST_SUITE_BEGIN("core");

TEST_CASE("scalar neutral equations have the boundary and the count of the closed form") {
    Dice dice(17);
    for (int trial = 0; trial < 20; ++trial) {
        const double a = dice.uniform(0.1, 2);
        const double c = dice.uniform(-0.97, 0.97);
        const double top = (crossing(a, c, 1).first + crossing(a, c, 2).first) / 2;
        const std::string equation = fmt::format("x' + {}*x'(t - 1) + {}*x + p*x(t - 1) = 0", c, a);
        check_points(run(model_text({equation}, sweep_p(0, 0, top))), PointKind::hopf,
                     {crossing(a, c, 0).first, crossing(a, c, 1).first});
        CHECK(roots(model_text({equation}, sweep_p(top, 0, top))).unstable == 4);
    }
}

TEST_CASE("l1 of a neutral equation has the value of the closed form") {
    // With the nonlinearity -x^3, c1 = -3 / Delta'(i omega).
    const double a = 0.7;
    const double c = -0.6;
    const auto [p, omega] = crossing(a, c, 0);
    const Complex lambda(0, omega);
    const Complex slope = 1.0 + (c - c * lambda - p) * std::exp(-lambda);
    const Diagram diagram =
        run(model_text({"(x - 0.6 x(t - 1))' = -0.7 x - p x(t - 1) - x^3"}, sweep_p(0, 0, 3)));
    CHECK(diagram.points.at(0).at.l1.value_or(0) == near((-3.0 / slope).real() / omega));
}

TEST_CASE("a curve ends where strong stability is lost, and has no count there") {
    const auto check_end = [](const std::vector<std::string>& equations, double end) {
        const Curve curve =
            run(model_text(equations, sweep_p(0.1, 0, 2, R"("max_unstable": 0, "search": "sweep")")))
                .curves.at(0);
        CHECK(curve.ends.at(1) == "essential");
        CHECK(curve.vertices.back().parameters[0] == near(end));
        CHECK(!curve.vertices.back().unstable);
    };
    check_end({"x = -p sin(x(t - 1))"}, 1);
    // With two delays their sizes add, whatever their signs.
    check_end({"x = p x(t - 1) - 0.3 x(t - 2)"}, 0.7);
    // The eigenvalues are p (1 +- i), although the absolute values have the radius 2 p.
    check_end({"x = p*(x(t - 1) + y(t - 1))", "y = p*(y(t - 1) - x(t - 1))"}, std::sqrt(0.5));
}

TEST_CASE("a count through a matrix difference operator is that of its scalar factors") {
    // In z = x + i y this is z' + c z'(t - 1) + z + 9 z(t - 1) = 0 with c = 0.6 (1 + i). Its roots are found
    // here by Newton's method along the chain, and the system has their conjugates too.
    const Complex c(0.6, 0.6);
    int unstable = 0;
    for (int k = -60; k <= 60; ++k) {
        Complex lambda(0, (2 * k + 1) * pi);
        for (int iteration = 0; iteration < 200; ++iteration)
            lambda = std::log((c * lambda + 9.0) / (lambda + 1.0)) + Complex(0, (2 * k + 1) * pi);
        unstable += lambda.real() > 0 ? 2 : 0;
    }
    CHECK(unstable > 0);
    CHECK(roots(model_text({"x' + 0.6*(x'(t-1) - y'(t-1)) + x + 9x(t-1) = 0",
                            "y' + 0.6*(x'(t-1) + y'(t-1)) + y + 9y(t-1) = 0"},
                           R"("start": {"x": 0, "y": 0})"))
              .unstable == unstable);
}

TEST_CASE("without strong stability there is no count") {
    const std::string model = model_text({"x' = -x + 2 x'(t - 1) - p x"}, sweep_p(0, 0, 1));
    CHECK(mentions(refusal(model), "not strongly stable"));
    CHECK_THROWS_AS(static_cast<void>(Model::parse(model).roots()), RunError);
}

TEST_CASE("no region is called stable beyond the loss of strong stability") {
    const Diagram diagram = run(model_text(
        {"x' = -(1 + p) x + q x'(t - 1)"},
        R"("parameters": {"p": 0, "q": 0}, "start": {"x": 0}, "vary": {"q": [0, 1.5], "p": [0, 1]})"));
    REQUIRE(diagram.regions.size() == 2);
    for (const Region& region : diagram.regions)
        for (const std::array<double, 2>& corner : region.outlines.at(0))
            CHECK((region.stable == 1 ? corner[0] < 1.001 : corner[0] > 0.999));
}
