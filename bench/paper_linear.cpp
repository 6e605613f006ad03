// Tests (a1) to (g): the error of an eigenvalue of the ODE, and of its eigenfunction, against N.
#include "api/analysis.hpp"
#include "bench/paper.hpp"
#include "common/format.hpp"
#include "continuation/equilibria/workspace.hpp"
#include "core/pseudospectral/psd_jacobian.hpp"
#include "diagram/formats/files.hpp"

namespace lagcont::paper {
namespace {

struct LinearTest {
    std::string name;
    std::string equation;
    double mu;
    Complex root;
    bool renewal = false;
    bool adaptive = false;

    /// rho is mu / 2 or mu / this.
    [[nodiscard]] int second_divisor() const { return renewal ? 3 : 4; }
};

std::vector<LinearTest> all_tests() {
    const auto exponential = [](const char* name, double a, double k0, Complex root) {
        return LinearTest{name, fmt::format("y' = {}*y + integral({}*exp(-2*s)*y(t-s), s, 0, inf)", a, k0), 2,
                          root};
    };
    const auto gamma = [](const char* name, double shape, bool adaptive) {
        return LinearTest{
            name,  fmt::format("y' = integral(gamma_pdf(s, {}, 4)*y(t-s), s, 0, inf)", shape),
            4,     zero_near([&](Complex z) { return z - std::pow(1.0 + z / 4.0, -shape); }, 0.7),
            false, adaptive};
    };
    const auto wavy = [](const char* name, double mu, double k0, double guess) {
        return LinearTest{
            name, fmt::format("y = integral({}*exp(-{}*s)*(sin(s) + 1)*y(t-s), s, 0, inf)", k0, mu), mu,
            zero_near([&](Complex z) { return k0 / (z + mu) + k0 / ((z + mu) * (z + mu) + 1.0) - 1.0; },
                      guess),
            true};
    };
    return {exponential("(a1)", 3, -6, 0),
            exponential("(a2)", 3, -6, 1),
            exponential("(b)", 2, -8, {0, 2}),
            exponential("(c)", 6, -16, 2),
            gamma("(d)", 2, false),
            gamma("(e)", pi, false),
            gamma("(e), adaptive quadrature", pi, true),
            wavy("(f)", 1, 1, 0.5),
            wavy("(g)", 1.5, 3, 2)};
}

ModelFile model_of(const LinearTest& test) {
    return read_model(fmt::format(R"({{"equations": ["{}"], "start": {{"y": 0}}}})", test.equation),
                      test.name);
}

struct Errors {
    double eigenvalue = infinity;
    double eigenfunction = 0;
};

Errors errors_of(const LinearTest& test, const Profile& profile) {
    ModelFile model = model_of(test);
    model.discretization = {.N = profile.N,
                            .nodes = profile.family,
                            .nodes_quadrature = !test.adaptive,
                            .rho = Formula{fmt::format("{}", profile.rho), {}}};
    const Problem problem = prepare(model).problem;
    Workspace workspace(problem);
    workspace.move_to({0});
    const HistoryGrid grid(profile.N, profile.family, profile.rho, test.renewal ? test.mu : profile.rho);
    Errors errors;
    Complex lambda;
    for (const Complex z :
         eigenvalues(PsdJacobian(problem.equation->variables(), workspace.evaluator().linearization(), grid)
                         .matrix()))
        if (std::abs(z - test.root) < errors.eigenvalue) {
            errors.eigenvalue = std::abs(z - test.root);
            lambda = z;
        }
    // The eigenvector is the collocation profile at the nodes. The paper's norms are the weighted maximum for
    // a differential equation and the weighted integral for a renewal equation.
    const Quadrature rule = laguerre_quadrature(profile.N, profile.family);
    for (int j = 0; j < count(rule.nodes); ++j) {
        const double lag = rule.nodes[j] / (2 * profile.rho);
        const Complex value =
            profile.at(lag, lambda, 0, test.renewal) / profile.at(0, lambda, 0, test.renewal);
        const double miss = std::exp(-(test.renewal ? test.mu : profile.rho) * lag) *
                            std::abs(value - std::exp(-test.root * lag));
        errors.eigenfunction = test.renewal
                                   ? errors.eigenfunction + miss * rule.weights[j] / (2 * profile.rho)
                                   : std::max(errors.eigenfunction, miss);
    }
    return errors;
}

Chart chart_of(const LinearTest& test) {
    Chart chart = error_chart(test.name);
    int series = 0;
    for (const NodeFamily family : {NodeFamily::zeros, NodeFamily::extrema})
        for (const int divisor : {2, test.second_divisor()}) {
            const double width = divisor == 2 ? 2.4 : 1.2;
            const std::string legend =
                fmt::format("{}, ρ = {}", family == NodeFamily::zeros ? "zeros" : "extrema",
                            divisor == 2 ? "μ/2" : "μ/4 (μ/3 in f and g)");
            Line value{{}, {palette[series], width}, legend};
            Line function{{}, {palette[series++], width, "2 3"}, "dotted: eigenfunction"};
            for (int N = 1; N <= 100; N += 1 + N / 8) {
                const Errors errors = errors_of(test, {N, family, test.mu / divisor});
                value.points.push_back(error_point(N, errors.eigenvalue));
                function.points.push_back(error_point(N, errors.eigenfunction));
            }
            chart.lines.insert(chart.lines.end(), {value, function});
        }
    return chart;
}

} // namespace

void linear_tests(const std::filesystem::path& folder) {
    std::vector<Chart> charts;
    fmt::print("| test | N = 5 | N = 10 | N = 20 | N = 40 | N = 80 | default | its estimate "
               "|\n|---|---|---|---|---|---|---|---|\n");
    for (const LinearTest& test : all_tests()) {
        charts.push_back(chart_of(test));
        fmt::print("| {} |", test.name);
        for (const int N : {5, 10, 20, 40, 80})
            fmt::print(" {:.0e} |", errors_of(test, {N, NodeFamily::zeros, test.mu / 2}).eigenvalue);
        const std::vector<CharacteristicRoot> roots = roots_of_model(model_of(test)).roots;
        const CharacteristicRoot& nearest =
            *std::min_element(roots.begin(), roots.end(), [&](const auto& a, const auto& b) {
                return std::abs(a.value - test.root) < std::abs(b.value - test.root);
            });
        fmt::print(" {:.0e} | {:.0e} |\n", std::abs(nearest.value - test.root),
                   nearest.error.value_or(not_a_number));
    }
    write_file(folder / "linear.svg", charts_svg(charts, 3));

    const LinearTest fractional = all_tests()[5];
    for (const NodeFamily family : {NodeFamily::zeros, NodeFamily::extrema})
        fmt::print("\nOrder of (e) from N = 50 to 100 on {}: {:.2f}",
                   family == NodeFamily::zeros ? "zeros" : "extrema",
                   std::log2(errors_of(fractional, {100, family, 2}).eigenvalue /
                             errors_of(fractional, {50, family, 2}).eigenvalue));
    fmt::print("\n\n");
}

} // namespace lagcont::paper
