// Branches of periodic orbits beside closed forms, normal forms and simulation.
#include "common/format.hpp"
#include "tests/support.hpp"

#include <numeric>

using namespace lagcont;
using namespace lagcont::test;

namespace {

std::vector<Curve> branches_of(const Diagram& diagram) {
    std::vector<Curve> branches = diagram.curves;
    std::erase_if(branches, [](const Curve& curve) { return curve.kind != CurveKind::cycle; });
    return branches;
}

using Ends = std::vector<std::string>;

/// r' = r g(r^2), turning at the rate 1.
std::vector<std::string> radial(const std::string& g) {
    return {fmt::format("x' = ({})*x - y", g), fmt::format("y' = ({})*y + x", g)};
}

std::string plane(const std::string& parameters, const std::string& more) {
    return fmt::format(
        R"("parameters": {{{}}}, "define": {{"R": "x^2 + y^2"}}, "start": {{"x": 0, "y": 0}}, {})",
        parameters, more);
}

bool has_multiplier(const Orbit& orbit, Complex value, double tolerance = 1e-7) {
    return std::any_of(orbit.multipliers.begin(), orbit.multipliers.end(), [&](Complex other) {
        return std::abs(other - value) < tolerance * std::max(1.0, std::abs(value));
    });
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a branch that joins two Hopf points is listed once, with its multiplier") {
    const Diagram diagram =
        run(model_text(radial("p*(2 - p) - R"),
                       plane(R"("p": -1)", R"("vary": {"p": [-1, 3]}, "cycles": {"at": [0.1, 1.9999]})")));
    const std::vector<Curve> branches = branches_of(diagram);
    REQUIRE(branches.size() == 1);
    CHECK(branches[0].ends == Ends{"hopf", "hopf"});
    CHECK(branches[0].vertices.back().parameters[0] == near(2, 1e-12));
    for (const Vertex& vertex : branches[0].vertices) {
        CHECK(std::abs(square(vertex.max[0]) - vertex.parameters[0] * (2 - vertex.parameters[0])) < 1e-8);
        CHECK(vertex.unstable == 0);
    }
    REQUIRE(diagram.orbits.size() == 2);
    for (const Orbit& orbit : diagram.orbits) {
        const double radius_squared = orbit.at.parameters[0] * (2 - orbit.at.parameters[0]);
        CHECK(orbit.error < 1e-8);
        CHECK(orbit.at.min[1] == near(-std::sqrt(radius_squared), orbit.error));
        CHECK(*orbit.at.period == near(2 * pi, orbit.error));
        CHECK(has_multiplier(orbit, std::exp(-4 * pi * radius_squared)));
    }
}

TEST_CASE("folds of cycles, and their curve from a generalized Hopf point") {
    // Orbits have p + q R - R^2 = 0, and so fold where p = -q^2/4.
    for (const double q : {1.0, -0.5}) {
        const Diagram diagram = run(model_text(
            radial("p + q*R - R^2"), plane(fmt::format(R"("p": -1, "q": {})", q),
                                           R"("vary": {"p": [-1, 1], "q": [-1, 1.5]}, "cycles": true)")));
        check_points(diagram, PointKind::cycle_fold, q > 0 ? Reals{-0.25} : Reals{}, 1e-11);
        REQUIRE(curves_of(diagram, CurveKind::cycle_fold) == 1);
        const Curve& folds = diagram.curves.back();
        CHECK(folds.ends == Ends{"hopf", "range"});
        for (const Vertex& vertex : folds.vertices)
            CHECK(std::abs(vertex.parameters[0] + square(vertex.parameters[1]) / 4) < 1e-8);
    }
}

TEST_CASE("period doublings and torus points of a mode that an orbit carries") {
    // In a frame that turns at half the orbit's rate, (u, v) grows like exp((p - 1) t) and exp(-t).
    std::vector<std::string> equations = radial("1 - R");
    equations.insert(equations.end(), {"u' = (p/2 - 1 - u^2 - v^2)*u - v/2 + p/2*(x*u + y*v)",
                                       "v' = (p/2 - 1 - u^2 - v^2)*v + u/2 + p/2*(y*u - x*v)",
                                       "a' = (p - q*R)*a - 0.3*b", "b' = (p - q*R)*b + 0.3*a"});
    const Diagram diagram =
        run(model_text(equations, R"("parameters": {"p": 0.5, "q": 1.3}, "define": {"R": "x^2 + y^2"},
        "start": {"x": 0, "y": 0, "u": 0, "v": 0, "a": 0, "b": 0}, "history": {"x": 0.5}, "vary": {"p": [0.2, 1.5], "q": [1.1, 1.4]},
        "cycles": {"at": 1.2})"));
    const std::vector<Curve> branches = branches_of(diagram);
    REQUIRE(branches.size() == 2);
    CHECK(branches[1].ends == Ends{"period_doubling", "range"});
    check_points(diagram, PointKind::period_doubling, {1}, 1e-10);
    check_points(diagram, PointKind::torus, {1.3, 1.3}, 1e-10);
    REQUIRE(diagram.orbits.size() == 2);
    CHECK(diagram.orbits[0].at.unstable == 1);
    CHECK(has_multiplier(diagram.orbits[0], -std::exp(2 * pi * 0.2)));
    CHECK(has_multiplier(diagram.orbits[0], std::exp(2 * pi * Complex(-0.1, 0.3))));
    CHECK(*diagram.orbits[1].at.period == near(4 * pi));
    CHECK(diagram.orbits[1].at.max[2] == near(std::sqrt(0.2), 1e-8));
    CHECK(diagram.orbits[1].at.unstable == 0);
    for (const Curve& curve : diagram.curves)
        for (const Vertex& vertex : curve.vertices)
            if (curve.kind == CurveKind::torus || curve.kind == CurveKind::period_doubling)
                CHECK(vertex.parameters[0] ==
                      near(curve.kind == CurveKind::torus ? vertex.parameters[1] : 1, 1e-7));
    CHECK(curves_of(diagram, CurveKind::torus) == 2);
    CHECK(curves_of(diagram, CurveKind::period_doubling) == 1);
}

TEST_CASE("branches of orbits cross, as a pitchfork and transcritically") {
    for (const int power : {2, 3}) {
        std::vector<std::string> equations = radial("p - R");
        equations.push_back(fmt::format("z' = (R - 1)*z - z^{}", power));
        const Diagram diagram =
            run(model_text(equations, R"("parameters": {"p": -1}, "define": {"R": "x^2 + y^2"},
            "start": {"x": 0, "y": 0, "z": 0}, "vary": {"p": [-1, 2]}, "bounds": {"z": [-0.9, null]}, "search": "sweep", "cycles": {"at": 1.25})"));
        check_points(diagram, PointKind::cycle_branch_point, {1});
        CHECK(branches_of(diagram).size() == 2);
        REQUIRE(count(diagram.orbits) == power);
        CHECK(diagram.orbits[0].at.unstable == 1);
        CHECK(std::abs(diagram.orbits[1].at.state[2]) == near(power == 2 ? 0.25 : 0.5));
        CHECK(diagram.orbits[1].at.unstable == 0);
    }
}

TEST_CASE("an isola of orbits is found from the history, and closed") {
    const Diagram diagram =
        run(model_text(radial("0.1*(0.25 - p^2 - (R - 1)^2)"),
                       plane(R"("p": 0)", R"("history": {"x": 1}, "vary": {"p": [-1, 1]}, "cycles": true)")));
    const std::vector<Curve> branches = branches_of(diagram);
    REQUIRE(branches.size() == 1);
    CHECK(branches[0].ends == Ends{"closed", "closed"});
    check_points(diagram, PointKind::cycle_fold, {-0.5, 0.5});
    REQUIRE(diagram.orbits.size() == 2);
    for (const Orbit& orbit : diagram.orbits)
        CHECK(square(orbit.at.max[0]) == near(orbit.at.unstable == 0 ? 1.5 : 0.5));
}

TEST_CASE("the quadratic renewal equation has a sine for its orbit") {
    const Diagram diagram = run(model_text(
        {"x = p/2*integral(x(t-s)*(1 - x(t-s)), s, 1, 3)"},
        R"("parameters": {"p": 3}, "start": {"x": 0.66}, "bounds": {"x": [0.01, null]}, "vary": {"p": [2, 4.2]}, "cycles": {"at": 4})"));
    REQUIRE(diagram.orbits.size() == 1);
    const Orbit& orbit = diagram.orbits[0];
    const double mean = 0.5 + pi / 16;
    CHECK(*orbit.at.period == near(4, orbit.error));
    CHECK(orbit.at.max[0] == near(mean + std::sqrt(2 * mean * (0.75 - mean)), orbit.error));
}

TEST_CASE("a branch ends in a homoclinic orbit at its exact parameter") {
    // The level H = p - 1/6 of the energy is an orbit, and H = 0 is the saddle's loop.
    const Diagram diagram = run(model_text(
        {"x' = y", "y' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 + 1/6 - p)"},
        R"("parameters": {"p": -0.1}, "start": {"x": 1, "y": 0}, "vary": {"p": [-0.1, 0.3]}, "search": "sweep", "cycles": true)"));
    const std::vector<Curve> branches = branches_of(diagram);
    REQUIRE(branches.size() == 1);
    CHECK(branches[0].ends == Ends{"hopf", "homoclinic"});
    CHECK(branches[0].vertices.back().parameters[0] == near(1.0 / 6, 1e-7));
    for (const Vertex& vertex : branches[0].vertices)
        CHECK(vertex.unstable.value_or(0) == 0);
}

TEST_CASE("a canard explosion has no false bifurcation") {
    // The van der Pol oscillator has at most one orbit, which is stable.
    const Diagram diagram = run(model_text(
        {"x' = 50*(y + x - x^3/3)", "y' = p - x"},
        R"("parameters": {"p": 1.2}, "start": {"x": 1.2, "y": -0.6}, "vary": {"p": [0.9, 1.2]}, "cycles": true)"));
    CHECK(diagram.points.size() == 1);
    const std::vector<Curve> branches = branches_of(diagram);
    REQUIRE(branches.size() == 1);
    CHECK(branches[0].vertices.back().max[0] > 2);
    for (const Vertex& vertex : branches[0].vertices)
        CHECK(vertex.unstable.value_or(0) == 0);
}

TEST_CASE("Stuart-Landau's rotating waves match their closed form, for any kernel") {
    // With K the kernel's transform, sqrt(rho) exp(i W t) is an orbit if
    // i W = p + i w - (1 + i c) rho + k K(i W).
    Dice dice(15);
    for (int trial = 0; trial < 7; ++trial) {
        const double c = dice.uniform(-1, 1);
        const double k = dice.uniform(0.05, 0.2);
        const double tau = dice.uniform(0.5, 2);
        const double shape = dice.uniform(0.6, 4);
        const std::array<std::pair<std::string, std::function<Complex(Complex)>>, 4> kernels{
            {{"u(t - tau)", [&](Complex s) { return std::exp(-s * tau); }},
             {"integral(u(t - s), s, 0, tau)/tau",
              [&](Complex s) { return (1.0 - std::exp(-s * tau)) / (s * tau); }},
             {"integral(gamma_pdf(s, m, m/tau)*u(t - s), s, 0, inf)",
              [&](Complex s) { return std::pow(1.0 + s * tau / shape, -shape); }},
             {"integral(exp(-s/40)*u(t - s), s, 0, inf)/40",
              [&](Complex s) { return 1.0 / (1.0 + 40.0 * s); }}}};
        const auto& kernel = kernels.at(trial % kernels.size());
        // The slow kernel reaches over hundreds of periods, so its branch is kept short.
        const double p = trial % kernels.size() == 3 ? 1e-4 : 0.5;
        const auto of = [&](char name) {
            std::string text = kernel.first;
            text[text.find("u(t")] = name;
            return text;
        };
        const Diagram diagram = run(model_text(
            {"x' = p*x - 2*y - (x - c*y)*R + k*" + of('x'), "y' = 2*x + p*y - (y + c*x)*R + k*" + of('y')},
            plane(fmt::format(R"("p": -1, "c": {}, "k": {}, "tau": {}, "m": {})", c, k, tau, shape),
                  fmt::format(R"("vary": {{"p": [-1, {0}]}}, "max_unstable": 0, "cycles": {{"at": {0}}})",
                              p))));
        INFO(diagram.model);
        REQUIRE(diagram.orbits.size() == 1);
        const auto rho = [&](double W) { return p + k * kernel.second({0, W}).real(); };
        const double W =
            bisect([&](double w) { return 2 - c * rho(w) + k * kernel.second({0, w}).imag() - w; }, 0.5, 4);
        const Orbit& orbit = diagram.orbits[0];
        CHECK(orbit.error < 1.1e-8);
        CHECK(*orbit.at.period == near(2 * pi / W, orbit.error));
        CHECK(orbit.at.max[0] == near(std::sqrt(rho(W)), orbit.error));
        for (const Complex multiplier : orbit.multipliers) {
            // Its exponents solve f(+) f(-) = (1 + c^2) rho^2, for one of the logarithms.
            double miss = infinity;
            for (int turns = -8; turns <= 8; ++turns) {
                const Complex lambda = (std::log(multiplier) + Complex(0, 2 * pi * turns)) / *orbit.at.period;
                const auto f = [&](double side) {
                    const Complex turning(0, side * W);
                    return lambda + Complex(1, side * c) * rho(W) -
                           k * (kernel.second(lambda + turning) - kernel.second(turning));
                };
                miss = std::min(miss, std::abs(f(1) * f(-1) - (1 + c * c) * square(rho(W))));
            }
            CHECK(miss < 1e-4);
        }
    }
}

TEST_CASE("near a Hopf point the amplitude follows l1") {
    Dice dice(16);
    for (int trial = 0; trial < 6; ++trial) {
        const std::string equation =
            fmt::format("x' = -p*x(t - 1) + ({})*x*x(t - 1) + ({})*x(t - 0.5)^2 + ({})*x^3",
                        dice.uniform(-1, 1), dice.uniform(-1, 1), dice.uniform(-1, 1));
        constexpr double offset = 1e-5;
        const Diagram diagram = run(
            model_text({equation}, sweep_p(1.56, 1.56, 1.58,
                                           fmt::format(R"("search": "sweep", "cycles": {{"at": [{}, {}]}})",
                                                       pi / 2 - offset, pi / 2 + offset))));
        INFO(equation);
        const double l1 = *points_of(diagram, PointKind::hopf).at(0).at.l1;
        REQUIRE(!diagram.orbits.empty());
        const Orbit& orbit = diagram.orbits[0];
        // The root crosses at this speed, and x = 2 Re z, with |z|^2 = -Re lambda / (omega l1).
        const double speed = (pi / 2) / (1 + square(pi / 2));
        const double radius_squared = -speed * (orbit.at.parameters[0] - pi / 2) / (pi / 2 * l1);
        CHECK(square((orbit.at.max[0] - orbit.at.min[0]) / 4) == near(radius_squared, 1e-2));
        CHECK(orbit.at.unstable == (l1 < 0 ? 0 : 1));
    }
}

TEST_CASE("a stable orbit is what a simulation settles on") {
    Dice dice(17);
    for (const char* equation :
         {"x' = -x + 2*x(t - p)/(1 + x(t - p)^10)", "x' = -x + 2/(1 + x(t - p*(1 + x)/2)^10)",
          "x' = -x + integral(exp(-integral(x(t - u), u, 0, s)/9)*2/(1 + x(t - s)^10), s, p, p + 0.3)/0.3"}) {
        const double p = dice.uniform(0.9, 1.1);
        const Model model = Model::parse(
            model_text({equation},
                       fmt::format(R"("parameters": {{"p": {}}}, "start": {{"x": 1}}, "history": {{"x": 0.8}},
            "vary": {{"p": [0.1, 1.1]}}, "search": "sweep", "cycles": true)",
                                   p)));
        INFO(equation);
        const Diagram diagram = model.run();
        REQUIRE(diagram.orbits.size() == 1);
        const Orbit& orbit = diagram.orbits[0];
        CHECK(orbit.at.unstable == 0);
        SimulateOptions options{.to = 160};
        constexpr int samples = 400;
        for (int k = 0; k <= samples; ++k)
            options.at.push_back(150 + *orbit.at.period * k / samples);
        const Reals x = model.simulate(options).state[0];
        CHECK(x.front() == near(x.back(), 1e-7));
        CHECK(std::accumulate(x.begin() + 1, x.end(), 0.0) / samples == near(orbit.at.state[0], 1e-7));
        CHECK(*std::max_element(x.begin(), x.end()) == near(orbit.at.max[0], 1e-4));
    }
}

TEST_CASE("the mesh follows the kinks of an equation") {
    // While |x| < 1 the equation is linear, with the period 4. Beyond, its orbit has x(t + 2) = -x(t), and
    // for p >= 2 it is made of lines and parabolas, with the peak p - 1/2.
    const Diagram diagram = run(model_text({"x' = -p*max(-1, min(1, x(t - 1)))"},
                                           sweep_p(2.5, 2.4, 2.5, R"("history": {"x": 1}, "cycles": true)")));
    REQUIRE(diagram.orbits.size() == 1);
    CHECK(*diagram.orbits[0].at.period == near(4, 1e-7));
    CHECK(diagram.orbits[0].at.max[0] == near(2, 1e-7));
}

TEST_CASE("orbits are refused by name where they cannot be followed") {
    CHECK(mentions(
        refusal(model_text({"x' = -p*x(t - 1) + x'(t - 1)/2"}, sweep_p(1, 0, 2, R"("cycles": true)"))),
        "neutral"));
    CHECK(mentions(refusal(model_text({"x' = -x"}, R"("cycles": true)")), "vary"));
    CHECK(mentions(refusal(model_text({"x' = -p*x"}, sweep_p(1, 1, 2, R"("cycles": {"doublings": 99})"))),
                   "doublings"));
    CHECK(mentions(refusal(model_text({"x' = -p*x"}, sweep_p(1, 1, 2, R"("cycles": "yes")"))), "true"));
}

TEST_CASE("orbits do not depend on the threads, survive a file, and change nothing else") {
    Model model = Model::example("mackey_glass");
    const Diagram plain = model.run();
    model.set_cycles({10}, 0);
    Diagram diagram = model.run({.threads = 1});
    CHECK(to_json(diagram) == to_json(model.run({.threads = 3})));
    const Scratch scratch;
    write(diagram, scratch.path());
    CHECK(to_json(read_result(scratch.path())) == to_json(diagram));
    REQUIRE(diagram.orbits.size() == 1);
    diagram.curves.resize(plain.curves.size());
    diagram.points.resize(plain.points.size());
    diagram.model = plain.model;
    diagram.cycles = false;
    CHECK(to_json(diagram) == to_json(plain));
}

TEST_SUITE_END();
