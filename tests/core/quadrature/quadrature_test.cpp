#include "core/kernels/kernel.hpp"
#include "core/quadrature/panel_rule.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// The kernel with density f on [0, inf), on a rule adapted to it.
Kernel adapted(const std::function<double(double)>& f) {
    PanelRule rule(true);
    RuleReview review;
    Reals values;
    RuleReview::Verdict verdict = RuleReview::Verdict::changed;
    while (verdict == RuleReview::Verdict::changed) {
        values.clear();
        for (const double x : rule.nodes())
            values.push_back(f(x));
        review.begin(rule, 1e-13);
        review.integrand(values);
        verdict = review.finish(rule);
    }
    REQUIRE(verdict == RuleReview::Verdict::adequate);
    Kernel kernel;
    kernel.reset({.truncated = true});
    for (int p = 0; p < rule.panels(); ++p) {
        const double width = rule.edges()[p + 1] - rule.edges()[p];
        kernel.add_panel(rule.edges()[p], width, width / 2,
                         &values[static_cast<std::size_t>(p) * panel_size]);
    }
    kernel.finish();
    return kernel;
}

} // namespace

TEST_SUITE_BEGIN("core");

TEST_CASE("the Gauss and Gauss-Radau rules integrate polynomials up to their degree") {
    for (const NodeFamily family : {NodeFamily::zeros, NodeFamily::extrema})
        for (const int N : {1, 2, 7, 40, 300}) {
            const Quadrature rule = laguerre_quadrature(N, family);
            const int degree = std::min(family == NodeFamily::zeros ? 2 * N - 1 : 2 * N, 20);
            double sum = 0;
            for (int j = 0; j < count(rule.nodes); ++j)
                sum += rule.weights[j] * std::exp(-rule.nodes[j]) * std::pow(rule.nodes[j], degree);
            CHECK(sum == near(std::tgamma(degree + 1), 1e-12));
        }
}

TEST_CASE("a gamma kernel's transform and its slope are exact at every frequency, and below their bound") {
    for (const double shape : {0.2, 0.5, 1.0, pi, 30.0}) {
        const Kernel kernel =
            adapted([&](double s) { return std::exp((shape - 1) * std::log(s) - s - std::lgamma(shape)); });
        for (double omega = 1e-7; omega < 1e5; omega *= 1.37)
            for (const double re : {0.0, 0.6 * omega, -0.02}) {
                const Complex lambda(re, omega);
                const Complex exact = std::pow(1.0 + lambda, -shape);
                const Transform transform = kernel.transform(lambda);
                INFO("shape ", shape, ", omega ", omega, ", re ", re);
                CHECK(std::abs(transform.value - exact) < 1e-12);
                CHECK(std::abs(transform.slope + shape * exact / (1.0 + lambda)) < 1e-10);
                CHECK((re < 0 || std::abs(exact) <= kernel.bound(omega)));
                // Next to a singularity the bound falls like the transform itself.
                CHECK((shape > 1 || re != 0 || kernel.bound(omega) < 4 * std::abs(exact)));
            }
    }
}

TEST_CASE("the rule finds the scale of its integrand") {
    for (const double rate : {1e-9, 1e-3, 1e3})
        CHECK(adapted([&](double s) { return rate * std::exp(-rate * s); }).transform(rate).value.real() ==
              near(0.5, 1e-13));
}
