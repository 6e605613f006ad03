// Random equations whose roots are known in closed form.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// `exact` must hold every root right of `complete_from`. Any root reported further left must be in it too.
void check_against(const std::vector<std::string>& equations, const Complexes& exact, double complete_from) {
    INFO(equations[0]);
    const Roots found = roots(model_text(equations, R"("start": {"x": 0})"));
    CHECK(found.unstable ==
          std::count_if(exact.begin(), exact.end(), [](Complex z) { return z.real() > 0; }));
    Complexes left = exact;
    for (const CharacteristicRoot& root : found.roots) {
        REQUIRE(!left.empty());
        const auto nearest = std::min_element(left.begin(), left.end(), [&](Complex a, Complex b) {
            return square(a - root.value) < square(b - root.value);
        });
        INFO("root ", root.value.real(), " + ", root.value.imag(), "i");
        CHECK(std::abs(*nearest - root.value) <=
              10 * root.error.value_or(0) + 1e-14 * (1 + std::abs(root.value)));
        CHECK((root.value.real() < 0 || root.error < 1e-9));
        left.erase(nearest);
    }
    // Nothing that was left out is further right than something that was listed.
    const double last =
        found.roots.empty() ? complete_from : std::max(found.roots.back().value.real(), complete_from);
    for (const Complex z : left)
        CHECK(z.real() <= last + 1e-9);
}

/// Branch k of Lambert's W, by Halley's method.
Complex lambert(double x, int k) {
    const Complex log_x = std::log(Complex(x, 0)) + Complex(0, 2 * pi * k);
    Complex w = log_x - std::log(log_x);
    if (x < 0 && x > -1.5 && (k == 0 || k == -1) && (k == 0 || x < -0.2))
        w = -1.0 + (k == 0 ? 1.0 : -1.0) * std::sqrt(Complex(2 * (std::numbers::e * x + 1), 0));
    else if (k == 0 && x > 0)
        w = std::log1p(x);
    else if (k == -1 && x < 0 && x >= -0.2)
        w = std::log(-x) - std::log(-std::log(-x));
    for (int iteration = 0; iteration < 60; ++iteration) {
        const Complex miss = w * std::exp(w) - x;
        w -= miss / (std::exp(w) * (w + 1.0) - (w + 2.0) * miss / (2.0 * w + 2.0));
    }
    return w;
}

Reals power_of(const Reals& base, int exponent) {
    Reals result{1};
    for (int k = 0; k < exponent; ++k)
        result = polynomial_product(result, base);
    return result;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("scalar delay equations agree with Lambert's W") {
    Dice dice(2);
    for (int trial = 0; trial < 200; ++trial) {
        const double tau = dice.logarithmic(0.05, 8);
        const double a = dice.uniform(-3, 1.5) / std::max(tau, 1.0);
        const double b = dice.logarithmic(0.1, 90) / tau * (dice.whole(0, 1) == 0 ? -1 : 1);
        Complexes exact;
        for (int k = -40; k <= 40; ++k)
            exact.push_back(a + lambert(b * tau * std::exp(-a * tau), k) / tau);
        check_against({fmt::format("x' = {}*x + {}*x(t - {})", a, b, tau)}, exact, -infinity);
    }
}

TEST_CASE("gamma kernels of whole shape agree with their chain of ODEs") {
    Dice dice(3);
    for (int trial = 0; trial < 120; ++trial) {
        const int shape = dice.whole(1, 9);
        const double rate = dice.logarithmic(0.3, 4);
        const double a = dice.uniform(-2, 0.5);
        const double b = dice.uniform(-1, 0.5) * dice.logarithmic(1, 60);
        // The chain's characteristic polynomial is (lambda - a) (1 + lambda / rate)^shape - b. In u = 1 +
        // lambda / rate:
        Reals polynomial = polynomial_product({-rate - a, rate}, power_of({0, 1}, shape));
        polynomial[0] -= b;
        Complexes exact = polynomial_roots(polynomial);
        for (Complex& z : exact)
            z = rate * (z - 1.0);
        check_against({fmt::format("x' = {}*x + {}*integral(gamma_pdf(s, {}, {})*x(t-s), s, 0, inf)", a, b,
                                   shape, rate)},
                      exact, -0.5 * rate);
    }
}

TEST_CASE("renewal equations with exponential-polynomial kernels agree with polynomial roots") {
    Dice dice(4);
    for (int trial = 0; trial < 120; ++trial) {
        // The kernel sum c_k s^k exp(-rate s) / k! has the transform sum c_k / u^(k+1), with u = lambda +
        // rate.
        const int terms = dice.whole(1, 5);
        const double rate = dice.logarithmic(0.2, 3);
        Reals polynomial(terms + 1, 1.0);
        std::string kernel = "0";
        for (int k = 0; k < terms; ++k) {
            const double c = dice.uniform(-9, 6) * std::pow(rate, k + 1);
            polynomial[terms - 1 - k] = -c;
            kernel += fmt::format(" + {}*s^{}/factorial({})", c, k, k);
        }
        Complexes exact = polynomial_roots(polynomial);
        for (Complex& z : exact)
            z -= rate;
        check_against({fmt::format("x = integral(({})*exp(-{}*s)*x(t-s), s, 0, inf)", kernel, rate)}, exact,
                      -0.5 * rate);
    }
}

TEST_CASE("mixed systems agree with polynomial roots") {
    Dice dice(5);
    for (int trial = 0; trial < 60; ++trial) {
        const double a = dice.uniform(-2, 1);
        const double b = dice.uniform(-30, 10);
        const double c = dice.uniform(-8, 8);
        const double g = dice.uniform(-3, 3);
        // (lambda - a) ((lambda + 1)^2 - c) (1 - g / 2) = b (lambda + 1)^2, with an implicit algebraic
        // equation for u.
        Reals polynomial = polynomial_product({-a, 1}, {1 - c, 2, 1});
        for (int k = 0; k < 3; ++k)
            polynomial[k] -= b / (1 - g / 2) * (k == 1 ? 2 : 1);
        check_against({fmt::format("x' = {}*x + {}*u", a, b),
                       fmt::format("y = x + {}*integral(s*exp(-s)*y(t-s), s, 0, inf)", c),
                       fmt::format("u = y + {}*u/2", g)},
                      polynomial_roots(polynomial), -0.5);
    }
}

TEST_CASE("hundreds of unstable roots are all found") {
    const Roots found = roots(model_text({"x' = -1000*x(t - 1)"}, R"("start": {"x": 0})"));
    // A pair crosses at each gain pi/2 + 2 pi k.
    CHECK(found.unstable == 2 * static_cast<int>((1000 - pi / 2) / (2 * pi) + 1));
}

TEST_CASE("a multiple root is listed as often as it counts, also at a singular equilibrium") {
    const Roots defective =
        roots(model_text({"x' = 6*x - 16*integral(exp(-2*s)*x(t-s), s, 0, inf)"}, R"("start": {"x": 0})"));
    REQUIRE(defective.roots.size() == 2);
    for (const CharacteristicRoot& root : defective.roots)
        CHECK(std::abs(root.value - 2.0) <= std::min(10 * root.error.value_or(0), 1e-6));

    const Roots triple = roots(model_text({"x' = -x(t-1)", "y' = -y(t-1)", "z' = -z(t-1)", "w' = w^2"},
                                          R"("start": {"x": 0, "y": 0, "z": 0, "w": 0})"));
    REQUIRE(triple.roots.size() >= 7);
    CHECK(triple.unstable == 0);
    CHECK(std::abs(triple.roots[0].value) < 1e-14);
    for (int k = 1; k < 7; ++k)
        CHECK(std::abs(Complex(triple.roots[k].value.real(), std::abs(triple.roots[k].value.imag())) -
                       lambert(-1, 0)) < 1e-12);
}

TEST_CASE("a sharp resonance in a slowly decaying kernel is counted") {
    // The transform is 20 / ((lambda + 0.08)^2 + 400): two roots hide beside its poles.
    Reals polynomial = polynomial_product({1, 1}, {400 + 0.0064, 0.16, 1});
    polynomial[0] += 6 * 20;
    check_against({"x' = -x - 6*integral(exp(-0.08*s)*sin(20*s)*x(t-s), s, 0, inf)"},
                  polynomial_roots(polynomial), 0);
}

TEST_CASE("with N fixed the roots are the ODE's, and the error is their distance from the true ones") {
    // The paper's test (b) has the roots +-2i.
    const auto at = [](int N) {
        return roots(
            model_text({"x' = 2*x - 8*integral(exp(-2*s)*x(t-s), s, 0, inf)"},
                       fmt::format(R"("start": {{"x": 0}}, "discretization": {{"N": {}, "rho": 1}})", N)));
    };
    const Roots coarse = at(6);
    REQUIRE(!coarse.roots.empty());
    CHECK(std::abs(coarse.roots[0].value - Complex(0, 2)) > 1e-5);
    CHECK(coarse.roots[0].error.value_or(0) == near(std::abs(coarse.roots[0].value - Complex(0, 2)), 1e-6));
    CHECK(warns(coarse.warnings, "N is too small"));
    CHECK(at(90).warnings.empty());
}
