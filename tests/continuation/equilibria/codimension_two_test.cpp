#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// Varies p and q, each given as its value and its range.
std::string plane(const std::vector<std::string>& equations, const Reals& p, const Reals& q,
                  const std::string& start) {
    return model_text(equations, fmt::format(R"("parameters": {{"p": {}, "q": {}}}, "start": {{{}}},
        "vary": [{{"name": "p", "from": {}, "to": {}}}, {{"name": "q", "from": {}, "to": {}}}])",
                                             p[0], q[0], start, p[1], p[2], q[1], q[2]));
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a cusp joins two folds in one curve") {
    const Diagram diagram =
        run(plane({"x' = p - 1 + (q - 2)*x - x^3"}, {0, -2, 4}, {3, 0, 4}, R"("x": -1.3)"));
    check_only_point(diagram, PointKind::cusp, 1, 2);
    REQUIRE(curves_of(diagram, CurveKind::fold) == 1);
    for (const Vertex& vertex : diagram.curves.back().vertices)
        CHECK(std::abs(27 * square(vertex.parameters[0] - 1) - 4 * std::pow(vertex.parameters[1] - 2, 3)) <
              1e-11);
}

TEST_CASE("a Hopf curve ends at its Bogdanov-Takens point, and is born there") {
    // The sweep meets the Hopf curve for q < 1, and only the fold for q > 1.
    for (const double q : {0.5, 1.5}) {
        const Diagram diagram = run(plane({"x' = y", "y' = p - 2 + (q - 1)*x + x^2 - x*y"}, {1, 0, 3},
                                          {q, 0, 2}, R"("x": -1, "y": 0)"));
        check_only_point(diagram, PointKind::bogdanov_takens, 2, 1);
        CHECK(curves_of(diagram, CurveKind::fold) == 1);
        REQUIRE(curves_of(diagram, CurveKind::hopf) == 1);
        for (const Curve& curve : diagram.curves)
            if (curve.kind == CurveKind::hopf)
                CHECK(std::count(curve.ends.begin(), curve.ends.end(), "bogdanov_takens") == 1);
    }
}

TEST_CASE("Bogdanov-Takens points on trivial branches, of delay and of renewal equations") {
    // Delta(0) = Delta'(0) = 0: p + q = 0 and 1 + q = 0; and for the windows p + q = 1 and p + 3 q = 0.
    check_only_point(run(plane({"x' = p*x + q*x(t-1) - x^2"}, {0, -1, 2}, {-0.5, -1.4, 0}, R"("x": 0)")),
                     PointKind::bogdanov_takens, 1, -1);
    const Diagram renewal = run(
        plane({"x = p*integral(x(t-s), s, 0, 1) + q*integral(x(t-s), s, 1, 2) - integral(x(t-s), s, 0, 1)^3"},
              {0.5, 0, 1.9}, {-0.2, -0.8, 0}, R"("x": 0)"));
    check_only_point(renewal, PointKind::bogdanov_takens, 1.5, -0.5);
}

TEST_CASE(
    "each branch through a symmetric Bogdanov-Takens point has its Hopf curve, wherever the run starts") {
    for (const double p : {-0.83, -0.2, 5.8e-4, 0.4}) {
        const Diagram diagram = run(plane({"x' = y", "y' = p*x + q*y - x^3 - x^2*y"}, {p, -1, 2},
                                          {-0.5, -1, 1.25}, R"("x": 0, "y": 0)"));
        check_only_point(diagram, PointKind::bogdanov_takens, 0, 0);
        CHECK(curves_of(diagram, CurveKind::hopf) == 3);
        CHECK(curves_of(diagram, CurveKind::fold) == 0);
    }
}

TEST_CASE("a generalized Hopf point, with l1 as the normal form has it") {
    const Diagram diagram = run(plane({"x' = (p - q^2)*x - 2*y + (q - 0.3)*x*(x^2 + y^2)",
                                       "y' = 2*x + (p - q^2)*y + (q - 0.3)*y*(x^2 + y^2)"},
                                      {-1, -1, 2}, {1, -1, 1.2}, R"("x": 0, "y": 0)"));
    check_only_point(diagram, PointKind::generalized_hopf, 0.09, 0.3);
    // With a unit eigenvector x^2 + y^2 = 2 |z|^2, so c1 = 2 (q - 0.3), and omega = 2.
    CHECK(points_of(diagram, PointKind::hopf).at(0).at.l1.value_or(0) == near(0.7));
}

TEST_CASE("a pole of l1 is a zero-Hopf point and no generalized Hopf point") {
    const std::vector<std::string> pair{"x' = (p + z)*x - y", "y' = x + (p + z)*y"};
    for (const char* zero : {"z' = q - z^2 + x^2 + y^2", "z' = q*z - z^2 + x^2 + y^2"}) {
        const Diagram diagram =
            run(plane({pair[0], pair[1], zero}, {-2, -2, 2}, {1, -1, 1.5}, R"("x": 0, "y": 0, "z": 1)"));
        check_only_point(diagram, PointKind::zero_hopf, 0, 0);
        CHECK(points_of(diagram, PointKind::generalized_hopf).empty());
    }
}

TEST_CASE("a second Hopf curve starts at a Hopf-Hopf point") {
    const Diagram diagram = run(plane({"x' = -p*tanh(x(t-1))", "y' = -q*tanh(y(t-2)) + x^2"}, {1, 0.5, 3},
                                      {0.3, 0.1, 1.5}, R"("x": 0, "y": 0)"));
    check_only_point(diagram, PointKind::hopf_hopf, pi / 2, pi / 4);
    CHECK(curves_of(diagram, CurveKind::hopf) == 2);
    CHECK(points_of(diagram, PointKind::hopf_hopf).at(0).omega2.value_or(0) == near(pi / 2));
}

TEST_CASE("a branch point that does not persist is said not to") {
    const Diagram diagram = run(plane({"x' = x*(p - x) + q"}, {-1, -1, 1}, {0, -1, 1}, R"("x": 0)"));
    check_points(diagram, PointKind::branch_point, {0});
    CHECK(curves_of(diagram, CurveKind::branch_point) == 0);
    CHECK(warns(diagram.warnings, "does not persist"));
}

TEST_CASE("curves of multiple points persist under symmetry, and a turning curve of branch points is whole") {
    const Diagram twins = run(plane({"x' = -p*tanh(x(t-q))", "y' = -p*tanh(y(t-q))"}, {1, 0.5, 3},
                                    {1, 0.7, 2}, R"("x": 0, "y": 0)"));
    REQUIRE(curves_of(twins, CurveKind::hopf) == 1);
    for (const Vertex& vertex : twins.curves.back().vertices)
        CHECK(vertex.parameters[0] * vertex.parameters[1] == near(pi / 2));

    const Diagram ring = run(plane({"x' = x*(1 - p^2 - q^2 - x)"}, {-2, -2, 2}, {0.2, -2, 2}, R"("x": 0)"));
    REQUIRE(curves_of(ring, CurveKind::branch_point) == 1);
    CHECK(ring.curves.back().ends[0] == "closed");
}

TEST_CASE("the codimension-two points of an infinite-delay equation, and of its chain of ODEs") {
    // x' = p + f(x) - q K * g(x). Each curve is known as a function of x, and each point is a zero along one.
    const auto pole = [](int n, double x) {
        return std::tgamma(n + 1) * std::pow(-1, n) / std::pow(Complex(x, -1), n + 1);
    };
    const auto f = [&](int n, double x) {
        return std::array{3 - x, -1.0, 0.0, 0.0}.at(n) - 3 * pole(n, x).imag();
    };
    const auto g = [&](int n, double x) { return std::array{x, 1.0, 0.0, 0.0}.at(n) - pole(n, x).real(); };
    const auto fold_q = [&](double x) { return f(1, x) / g(1, x); };
    const auto hopf_q = [&](double x) { return 2 * square(1 - f(1, x)) / g(1, x); }; // By Routh and Hurwitz.
    const auto lyapunov = [&](double x) {
        const Complex rate(0, std::sqrt(1 - 2 * f(1, x)));
        const auto form = [&](int n, Complex z) {
            return f(n, x) - hopf_q(x) * g(n, x) / ((1.0 + z) * (1.0 + z));
        };
        const auto response = [&](Complex z) { return form(2, z) / (z - form(1, z)); };
        const Complex slope = 1.0 - 2 * hopf_q(x) * g(1, x) / std::pow(1.0 + rate, 3);
        return ((form(3, rate) + form(2, rate) * (response(2.0 * rate) + 2.0 * response(0))) / slope).real();
    };
    using Function = std::function<double(double)>;
    const auto zeros = [&](const Function& test, const Function& q) {
        Reals places;
        for (int k = -500; k < 500; ++k)
            if (const double from = (k + 0.5) / 100; test(from) * test(from + 0.01) < 0) {
                const double x = bisect(test, from, from + 0.01);
                const double p = q(x) * g(0, x) - f(0, x);
                if (p > -1 && p < 3 && q(x) > 0 && q(x) < 4)
                    places.push_back(p);
            }
        REQUIRE(!places.empty());
        return places;
    };

    const std::string local = "x' = p - x + 3*x^2/(1 + x^2) - q*";
    for (const Diagram& diagram :
         {run(plane({local + "integral(gamma_pdf(s, 2, 1)*x(t-s)^3/(1 + x(t-s)^2), s, 0, inf)"}, {0, -1, 3},
                    {0.1, 0, 4}, R"("x": 0)")),
          run(plane({local + "v", "u' = x^3/(1 + x^2) - u", "v' = u - v"}, {0, -1, 3}, {0.1, 0, 4},
                    R"("x": 0, "u": 0, "v": 0)"))}) {
        check_points(diagram, PointKind::bogdanov_takens,
                     zeros([&](double x) { return f(1, x) - 0.5; }, fold_q));
        check_points(diagram, PointKind::cusp,
                     zeros([&](double x) { return f(2, x) - fold_q(x) * g(2, x); }, fold_q));
        check_points(diagram, PointKind::generalized_hopf, zeros(lyapunov, hopf_q));
    }
}
