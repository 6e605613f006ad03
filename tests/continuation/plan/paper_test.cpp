// The two diagrams of Scarabel and Vermiglio, against their closed-form characteristic equations.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

std::string beretta_breda(double m, const std::string& members) {
    return model_text(
        {"y' = -0.5*y + 350*integral(gamma_pdf(s, m, m/tau) * exp(-s - 7*y(t-s)) * y(t-s), s, 0, inf)"},
        fmt::format(
            R"("parameters": {{"tau": 1, "m": {}}}, "start": {{"y": 0.8}}, "bounds": {{"y": [0, null]}}, "max_unstable": 0, {})",
            m, members));
}

/// At the positive equilibrium the characteristic equation is
/// lambda + 1/2 = (1 - 7 y) (1 + lambda / r)^-m / 2, with r = 1 + m / tau. Its phase fixes omega; this is
/// what is then left of its modulus.
double hopf_excess(double tau, double m) {
    const double r = 1 + m / tau;
    const double omega =
        bisect([&](double w) { return std::atan(2 * w) + m * std::atan(w / r) - pi; }, 0, 100);
    const double seven_y = std::log(700) - m * std::log1p(tau / m);
    return seven_y - 1 - std::hypot(1, 2 * omega) * std::pow(std::hypot(1, omega / r), m);
}

Reals hopf_delays(double m) {
    const auto excess = [&](double tau) { return hopf_excess(tau, m); };
    return {bisect(excess, 0.5, 2.2595), bisect(excess, 2.2595, 6)};
}

std::string blowflies(double mu, const std::string& members) {
    return model_text(
        {"y = eta*mu*exp(mu)*A*exp(-A)"},
        fmt::format(
            R"json("parameters": {{"eta": 0.5, "mu": {}}}, "define": {{"A": "integral(y(t-s)*exp(-mu*s), s, 1, inf)"}},
                                     "start": {{"y": 0}}, "bounds": {{"y": [0, null]}}, "max_unstable": 0, {})json",
            mu, members));
}

double blowflies_hopf(double mu) {
    return std::exp(1 -
                    1 / std::cos(bisect([&](double w) { return w + mu * std::tan(w); }, pi / 2 + 1e-9, pi)));
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the Beretta-Breda diagram") {
    const Diagram diagram = Model::example("beretta_breda").run();
    CHECK(diagram.complete);
    CHECK(diagram.warnings.empty());
    check_points(diagram, PointKind::hopf, hopf_delays(7), 1e-11);
    check_points(diagram, PointKind::branch_point, {7 * (std::pow(700, 1.0 / 7) - 1)}, 1e-11);
    for (int k = 0; k < 2; ++k) {
        const SpecialPoint point = points_of(diagram, PointKind::hopf).at(k);
        CHECK(std::abs(point.at.parameters[0] - hopf_delays(7)[k]) <= 10 * point.error.value_or(0));
        CHECK(point.error < 1e-10);
    }
    CHECK(curves_of(diagram, CurveKind::equilibrium) == 2);
    CHECK(curves_of(diagram, CurveKind::branch_point) == 1);
    REQUIRE(curves_of(diagram, CurveKind::hopf) == 1);
    for (const Curve& curve : diagram.curves)
        for (int k = 0; curve.kind == CurveKind::hopf && k + 1 < count(curve.vertices); ++k) {
            const Reals& here = curve.vertices[k].parameters;
            const Reals& next = curve.vertices[k + 1].parameters;
            CHECK(std::abs(hopf_excess(here[0], here[1])) < 1e-10);
            // A little way to the stable side, the feedback is too weak for the pair to cross.
            const double side = 0.01 * curve.stable_side[k];
            CHECK(hopf_excess(here[0] - side * (next[1] - here[1]), here[1] + side * (next[0] - here[0])) <
                  -1e-9);
        }
}

TEST_CASE("two Hopf points are found however close together") {
    // The curve's lowest point is at m = 6.189644497.
    for (const double m : {6.2, 6.18994, 6.189646, 6.1896446}) {
        const Diagram diagram = run(beretta_breda(m, R"("vary": [{"name": "tau", "from": 0.5, "to": 300}])"));
        check_points(diagram, PointKind::hopf, hopf_delays(m));
    }
    CHECK(points_of(run(beretta_breda(6.189644, R"("vary": [{"name": "tau", "from": 0.5, "to": 9}])")),
                    PointKind::hopf)
              .empty());
}

TEST_CASE("the blowflies diagram") {
    const Diagram diagram = Model::example("blowflies").run();
    CHECK(diagram.complete);
    check_points(diagram, PointKind::branch_point, {1}, 1e-12);
    check_points(diagram, PointKind::hopf, {blowflies_hopf(2)}, 1e-11);
    CHECK(points_of(diagram, PointKind::branch_point).at(0).type == "transcritical");
    REQUIRE(diagram.curves.size() == 4);
    for (const Curve& curve : diagram.curves)
        for (const Vertex& vertex : curve.vertices) {
            const double eta = vertex.parameters[0];
            if (curve.kind != CurveKind::equilibrium)
                CHECK(eta == near(curve.kind == CurveKind::hopf ? blowflies_hopf(vertex.parameters[1]) : 1));
            else if (vertex.state[0] > 0)
                CHECK(vertex.unstable == (eta > blowflies_hopf(2) + 1e-9 ? 2 : 0));
        }
}

TEST_CASE("the blowflies with a slow decay, where one Laguerre grid fails") {
    check_points(run(blowflies(0.1, R"("vary": [{"name": "eta", "from": 0.2, "to": 1e8}])")), PointKind::hopf,
                 {blowflies_hopf(0.1)});
}

TEST_CASE("with N fixed the points are the ODE's, with their true error and a warning") {
    // The ODE's Hopf point, from the closed form of the collocation polynomial at 30 digits.
    const double of_ode = 13.141413178209318;
    const std::string grid = R"("discretization": {"N": 10, "rho": "mu/2", "quadrature": "nodes"}, )";
    const Diagram diagram = run(blowflies(
        2,
        grid + R"("vary": [{"name": "eta", "from": 0.2, "to": 20}, {"name": "mu", "from": 1.5, "to": 5}])"));
    check_points(diagram, PointKind::hopf, {of_ode});
    CHECK(points_of(diagram, PointKind::hopf).at(0).error.value_or(0) == near(of_ode - blowflies_hopf(2)));
    CHECK(warns(diagram.warnings, "N is too small"));
    CHECK(curves_of(diagram, CurveKind::hopf) == 1);

    const Diagram fine = run(beretta_breda(
        7,
        R"("discretization": {"N": 60}, "search": "sweep", "vary": [{"name": "tau", "from": 1, "to": 4}])"));
    check_points(fine, PointKind::hopf, hopf_delays(7));
    CHECK(fine.warnings.empty());
}
