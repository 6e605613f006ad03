// Each class of equation and of kernel, against its Laplace transform in closed form.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

using Laplace = std::function<Complex(Complex)>;

/// x' = -p * memory has its first Hopf point where i omega + p K(i omega) = 0. `memory` has no quadratic
/// part, and its cubic part is that of tanh, so c1 = p K / Delta'. Returns the diagram.
Diagram check_first_hopf(const std::string& memory, const Laplace& K, double highest_omega,
                         const std::string& more = "") {
    INFO(memory);
    const double omega =
        bisect([&](double w) { return K({0, w}).real(); }, 1e-3 * highest_omega, highest_omega);
    const double gain = -omega / K({0, omega}).imag();
    Diagram diagram = run(model_text({"x' = -p*" + memory}, sweep_p(gain / 3, gain / 4, 1.3 * gain, more)));
    check_points(diagram, PointKind::hopf, {gain});
    const double h = 1e-5 * omega;
    const Complex slope = 1.0 + gain * (K({0, omega + h}) - K({0, omega - h})) / Complex(0, 2 * h);
    if (!diagram.points.empty())
        CHECK(diagram.points[0].at.l1.value_or(0) ==
              near((gain * K({0, omega}) / slope).real() / omega, 1e-7));
    return diagram;
}

void check_kernel(const std::string& kernel, const Laplace& K, double highest_omega) {
    check_first_hopf("integral((" + kernel + ")*tanh(x(t-s)), s, 0, inf)", K, highest_omega);
}

Laplace gamma_transform(double shape, double rate, double delay = 0) {
    return [=](Complex z) { return std::exp(-shape * std::log(1.0 + z / rate) - z * delay); };
}

Complex window(Complex z, double from, double to) {
    return (std::exp(-z * from) - std::exp(-z * to)) / z;
}

/// The transform of a density by Simpson's rule in u, where s = place(u).
Laplace by_simpson(const std::function<double(double)>& weight, const std::function<double(double)>& place,
                   double from, double to) {
    return [=](Complex z) {
        constexpr int steps = 3000;
        Complex sum;
        for (int k = 0; k <= steps; ++k) {
            const double u = std::lerp(from, to, 1.0 * k / steps);
            sum += (k % steps == 0 ? 1.0 : 2.0 + 2 * (k % 2)) * weight(u) * std::exp(-z * place(u));
        }
        return sum * (to - from) / (3.0 * steps);
    };
}

} // namespace

TEST_SUITE_BEGIN("models");

TEST_CASE("kernels that are singular at an end") {
    for (const double shape : {0.1, 0.5, 1.5})
        check_kernel(fmt::format("gamma_pdf(s - 2, {}, 1.5)", shape), gamma_transform(shape, 1.5, 2), 1);
    const Laplace arcsine = [](Complex z) { return std::exp(-z) * std::cyl_bessel_j(0, z.imag()); };
    check_first_hopf("integral(tanh(x(t-s))/(pi*sqrt(s)*sqrt(2 - s)), s, 0, 2)", arcsine, 2);
    check_kernel("beta_pdf(s/2, 0.5, 0.5)/2", arcsine, 2);
}

TEST_CASE("kernels that are narrow, or far from zero") {
    for (const double shape : {400.0, 5000.0, 1e7})
        check_kernel(fmt::format("gamma_pdf(s, {0}, {0}/7)", shape), gamma_transform(shape, shape / 7), 0.4);
    const Laplace bell = [](Complex z) { return std::exp(-3000.0 * z + square(0.02) * z * z / 2.0); };
    check_kernel("normal_pdf(s, 3000, 0.02)", bell, 1e-3);
    check_kernel("exp(-(s - 3000)^2/0.0008)/sqrt(0.0008*pi)", bell, 1e-3);
    // Exactly 0 in floating point up to s = 40, and again after a gap. Smoothing a window multiplies its
    // transform by u / sin u.
    const Laplace late = [](Complex z) {
        return window(z, 49, 51) * (pi * z / 4.0) / std::sin(pi * z / 4.0);
    };
    check_kernel("(tanh(2*(s - 49)) - tanh(2*(s - 51)))/2", late, 0.05);
    check_kernel(
        "(tanh(2*(s - 49)) - tanh(2*(s - 51)))/2 + 20*exp(-40*s)",
        [&](Complex z) { return late(z) + 20.0 / (z + 40.0); }, 0.05);
    // A spike on a broad background, which no node of a coarse rule would touch.
    check_kernel(
        "0.5*exp(-s) + 0.5*normal_pdf(s, 3.3, 1e-4)",
        [](Complex z) { return 0.5 / (1.0 + z) + 0.5 * std::exp(-3.3 * z + 5e-9 * z * z); }, 0.9);
}

TEST_CASE("kernels that oscillate, or have kinks and steps") {
    check_kernel(
        "s*exp(-s)*(1 + sin(9*s))",
        [](Complex z) {
            const Complex u = z + 1.0;
            return 1.0 / (u * u) + 18.0 * u / ((u * u + 81.0) * (u * u + 81.0));
        },
        2);
    const Laplace tent = [](Complex z) { return std::exp(-z) * window(z, 0, 1) * window(z, 0, 1); };
    check_kernel("max(0, 1 - abs(s - 2))", tent, 1.5);
    check_kernel("heaviside(1 - (s - 2)^2)", [](Complex z) { return window(z, 1, 3); }, 1.5);
    // A step that cannot be solved for, at s = 1.
    check_kernel(
        "heaviside(s*exp(s) - e)*exp(-s)", [](Complex z) { return std::exp(-z - 1.0) / (z + 1.0); }, 1.5);
}

TEST_CASE("a step that moves with a varied parameter") {
    // The window [q, 2 q] has its Hopf curve at omega = pi / (3 q), p = omega^2.
    const Diagram diagram =
        run(model_text({"x' = -p*integral(heaviside(s - q)*heaviside(2*q - s)*tanh(x(t-s)), s, 0, inf)"},
                       R"("parameters": {"p": 0.1, "q": 1}, "start": {"x": 0}, "max_unstable": 0,
                                              "vary": [{"name": "p", "from": 0.05, "to": 3}, {"name": "q", "from": 0.7, "to": 3}])"));
    REQUIRE(curves_of(diagram, CurveKind::hopf) == 1);
    CHECK(diagram.curves.back().ends == std::vector<std::string>{"range", "range"});
    for (const Vertex& vertex : diagram.curves.back().vertices)
        CHECK(vertex.parameters[0] == near(square(pi / (3 * vertex.parameters[1]))));
}

TEST_CASE("kernels with no closed-form transform; heavy tails earn a warning") {
    const auto weibull = [](double u) { return 2 * std::pow(u, 5 / 2.8); }; // With (s / 2)^2.8 = u^5.
    const Diagram light = check_first_hopf(
        "integral(weibull_pdf(s, 2.8, 2)*tanh(x(t-s)), s, 0, inf)",
        by_simpson([](double u) { return 5 * std::pow(u, 4) * std::exp(-std::pow(u, 5)); }, weibull, 0, 2.2),
        1.5);
    CHECK(light.warnings.empty());
    for (const double sd : {0.05, 0.6}) {
        const Diagram heavy =
            check_first_hopf(fmt::format("integral(lognormal_pdf(s, 1, {})*tanh(x(t-s)), s, 0, inf)", sd),
                             by_simpson([](double u) { return std::exp(-u * u / 2) / std::sqrt(2 * pi); },
                                        [&](double u) { return std::exp(1 + sd * u); }, -8, 8),
                             1);
        CHECK(warns(heavy.warnings, "exponential decay"));
    }
    // A power law: the equilibrium is x = p times its integral, 1/2.
    const Diagram power = run(
        model_text({"x' = -x + p*integral((1 + s)^-3*(1 + tanh(x(t-s) - x)), s, 0, inf)"}, sweep_p(1, 1, 2)));
    CHECK(power.curves.at(0).vertices.back().state[0] == near(1));
    CHECK(warns(power.warnings, "exponential decay"));
}

TEST_CASE("one memory written in many nested ways") {
    const Laplace K = gamma_transform(3, 1);
    const std::string inner = R"json("define": {"A": "integral(s*exp(-s)*tanh(x(t-s)), s, 0, inf)"})json";
    check_first_hopf("integral(exp(-s)*A(t-s), s, 0, inf)", K, 1, inner);
    for (const char* memory :
         {"integral(exp(-s)*integral(u*exp(-u)*tanh(x(t-s-u)), u, 0, inf), s, 0, inf)",
          "integral(integral(exp(-(t-u))*(u-w)*exp(-(u-w))*tanh(x(w)), w, -inf, u), u, -inf, t)"})
        check_first_hopf(memory, K, 1);
    // By parts, a running integral against -k' is the signal against k.
    for (const char* memory :
         {"integral((s^2/2 - s)*exp(-s)*integral(tanh(x(t-u)), u, 0, s), s, 0, inf)",
          "integral((s^2/2 - s)*exp(-s)*integral(tanh(x(u)), u, t - s, t), s, 0, inf)",
          "integral((s^2/2 - s)*exp(-s)*integral(tanh(x(t - s + a)), a, 0, s), s, 0, inf)",
          "integral(integral((u^2/2 - u)*exp(-u), u, s, inf)*tanh(x(t-s)), s, 0, inf)",
          "integral(integral(u*exp(-s), u, 0, s)*tanh(x(t-s)), s, 0, inf)",
          // No running integral will do for these.
          "integral(integral(exp(-s*u/(u + 1) - s/(u + 1))*u^2/2*tanh(x(t-u)), u, 0, s), s, 0, inf)",
          "integral(s^5*exp(-s^2)*tanh(x(t - s^2)), s, 0, inf)"})
        check_first_hopf(memory, K, 1);
}

TEST_CASE("a nested integral under a singular kernel") {
    // With G the transform of the gamma density, the inner integral has the transform
    // (G(z) - G(1)) / (1 - z).
    const auto G = [](Complex z) { return std::pow(1.0 + z / 0.7, -0.7); };
    const std::string model = model_text(
        {"x = p*integral(gamma_pdf(s, 0.7, 0.7)*(1 - integral(exp(u - s)*x(t-u), u, 0, s))*x(t-s), s, 0, "
         "inf)"},
        R"("parameters": {"p": 2.5}, "start": {"x": 1.3}, "vary": {"p": [0.5, 2.5]}, "bounds": {"x": [0, null]})");
    check_points(run(model), PointKind::branch_point, {1});
    CHECK(roots(model).state[0] == near((1 - 1 / 2.5) / (1 - G(1).real()), 1e-11));

    const Diagram squared =
        run(model_text({"x = p*integral(gamma_pdf(s, 0.7, 0.7)*exp(-integral(exp(-(s-u)^2)*x(t-u)^2, u, 0, "
                        "s))*x(t-s), s, 0, inf)"},
                       sweep_p(2.1, 0.9, 2.1, R"("bounds": {"x": [0, null]})")));
    CHECK(points_of(squared, PointKind::branch_point).at(0).type == "pitchfork");

    const Diagram linear = run(model_text(
        {"x' = -p*integral(gamma_pdf(s, 0.7, 0.7)*integral(exp(u - s)*x(t-u-1), u, 0, s), s, 0, inf)"},
        sweep_p(1, 1, 4)));
    const auto K = [&](double omega) {
        return (G({0, omega}) - G(1)) / Complex(1, -omega) * std::polar(1.0, -omega);
    };
    const double omega = bisect([&](double w) { return K(w).real(); }, 0.1, 1.5);
    check_points(linear, PointKind::hopf, {-omega / K(omega).imag()}, 1e-11);
}

TEST_CASE("a step inside a running integral") {
    // Survival exp(-s - 2 max(s - 1, 0)) times s, with its kink at s = 1.
    const Laplace K = [](Complex z) {
        const auto tail = [](Complex u) { return std::exp(-u) * (1.0 + u) / (u * u); };
        return 1.0 / ((z + 1.0) * (z + 1.0)) - tail(z + 1.0) + std::exp(2.0) * tail(z + 3.0);
    };
    check_kernel("s*exp(-integral(1 + 2*heaviside(a - 1), a, 0, s))", K, 3);
}

TEST_CASE("l1 of a renewal equation, with an algebraic helper or without") {
    // At omega = pi / 2 the window's transform is -4 / pi, so p K = -1 at p = pi / 4, and c1 = p K / Delta'.
    const Complex slope =
        pi / 4 * (window({0, pi / 2 + 1e-5}, 1, 3) - window({0, pi / 2 - 1e-5}, 1, 3)) / Complex(0, 2e-5);
    const double l1 = (-1.0 / slope).real() / (pi / 2);
    const Diagram plain = run(model_text({"x = -p*integral(tanh(x(t-s)), s, 1, 3)"}, sweep_p(0.5, 0.1, 1)));
    check_points(plain, PointKind::hopf, {pi / 4});
    CHECK(plain.points.at(0).at.l1.value_or(0) == near(l1, 1e-8));
    // The eigenvector (1, 1) is sqrt(2) times as long.
    const Diagram helped = run(
        model_text({"x = -p*integral(u(t-s), s, 0.5, 2.5)", "u = tanh(x(t - 0.5))"}, sweep_p(0.5, 0.1, 1)));
    CHECK(helped.points.at(0).at.l1.value_or(0) == near(l1 / 2, 1e-8));
}

TEST_CASE("delays and limits that depend on the state, present or past") {
    const auto l1_of = [](const std::vector<std::string>& equations) {
        return run(model_text(equations, sweep_p(0.5, 0.1, 2))).points.at(0).at.l1.value_or(0);
    };
    // The midpoint rule on the moving part of the range is exact to third order.
    CHECK(l1_of({"x' = -p*integral(x(t-s), s, 1, 2 + x(t - 0.5))"}) ==
          near(l1_of({"x' = -p*(integral(x(t-s), s, 1, 2) + x(t - 0.5)*x(t - 2 - x(t - 0.5)/2))"}), 1e-8));
    // For x' = -p x(t - 1 - x), working the formula for c1 by hand at omega = p = pi / 2 gives this.
    const double w = pi / 2;
    const Complex i(0, 1);
    const Complex h20 = 2 * w * w / (2.0 * i * w - w);
    const Complex h11 = 2 * w;
    const Complex cubic = -i * w * w * w;
    const Complex c1 = (cubic + h20 * w * w * (1.0 - 2.0 * i) + 2.0 * h11 * w * w) / (2.0 * (1.0 + i * w));
    CHECK(l1_of({"x' = -p*x(t - 1 - x)"}) == near(c1.real() / w, 1e-9));
}
