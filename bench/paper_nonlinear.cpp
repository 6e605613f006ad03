// The Beretta-Breda and blowflies diagrams at fixed N, on the paper's grid: extrema with their own
// quadrature.
#include "api/analysis.hpp"
#include "bench/paper.hpp"
#include "common/format.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/pictures/pictures.hpp"
#include "models/file/overrides.hpp"

namespace lagcont::paper {
namespace {

struct Family {
    std::string example;
    std::string rho;
    std::string second; ///< The parameter that is not swept.
};

/// N = 0 is the default, with no fixed grid. With a value for the second parameter, only the sweep is run.
Diagram diagram_of(const Family& family, int N, std::optional<double> second = {}) {
    ModelFile model = example_model(family.example);
    if (second) {
        set_value(model, family.second, given_quantity(fmt::format("{}", *second), ""));
        model.vary.resize(1);
    }
    if (N > 0)
        model.discretization = {.N = N, .nodes_quadrature = true, .rho = Formula{family.rho, {}}};
    return run_model(model, {});
}

/// A point of the delay equation itself, from its closed form.
struct Target {
    std::string name;
    PointKind kind;
    double parameter;
    double omega = 0;
};

/// The relative errors of the parameter and of the frequency; NaN if the diagram has no such point.
std::pair<double, double> errors_in(const Diagram& diagram, const Target& target) {
    std::pair errors{not_a_number, not_a_number};
    for (const SpecialPoint& point : diagram.points)
        if (const double error = std::abs(point.at.parameters[0] / target.parameter - 1);
            point.kind == target.kind && !(error >= errors.first))
            errors = {error, point.at.omega ? std::abs(*point.at.omega / target.omega - 1) : not_a_number};
    return errors;
}

Target beretta_breda_hopf(const char* name, double m, double tau_guess) {
    const auto frequency = [&](double tau) {
        return zero_near(
                   [&](Complex w) {
                       return std::atan(2 * w.real()) + m * std::atan(w.real() / (1 + m / tau)) - pi;
                   },
                   1)
            .real();
    };
    const auto excess = [&](Complex z) {
        const double omega = frequency(z.real());
        return std::log(700) - m * std::log1p(z.real() / m) - 1 -
               std::hypot(1, 2 * omega) * std::pow(std::hypot(1, omega / (1 + m / z.real())), m);
    };
    const double tau = zero_near(excess, tau_guess).real();
    return {name, PointKind::hopf, tau, frequency(tau)};
}

Target blowflies_hopf(double mu) {
    const double omega = zero_near([&](Complex w) { return w * std::cos(w) + mu * std::sin(w); }, 2.4).real();
    return {"Hopf point", PointKind::hopf, std::exp(1 - 1 / std::cos(omega)), omega};
}

Chart convergence(const Family& family, double second, const std::vector<Target>& targets) {
    const std::string title = fmt::format("{} = {}", family.second, second);
    Chart chart = error_chart(title);
    for (int k = 0; k < count(targets); ++k)
        chart.lines.insert(chart.lines.end(), {{{}, {palette[k], 2.4 - k}, targets[k].name},
                                               {{}, {palette[k], 2.4 - k, "2 3"}, "dotted: frequency"}});
    for (int N = 4; N <= 70; N += 1 + N / 8) {
        const Diagram diagram = diagram_of(family, N, second);
        for (int k = 0; k < count(targets); ++k) {
            const auto [parameter, omega] = errors_in(diagram, targets[k]);
            chart.lines[2 * k].points.push_back(error_point(N, parameter));
            chart.lines[2 * k + 1].points.push_back(error_point(N, omega));
        }
    }
    for (const Target& target : targets) {
        fmt::print("| {}, {}, {} |", family.example, title, target.name);
        for (const int N : {5, 10, 20, 50, 0}) {
            const double error = errors_in(diagram_of(family, N, second), target).first;
            fmt::print(" {} |", std::isnan(error) ? "missed" : fmt::format("{:.0e}", error));
        }
        fmt::print("\n");
    }
    return chart;
}

std::string overlay(const Family& family, const std::vector<int>& sizes, const AxisOptions& x,
                    const AxisOptions& y) {
    std::vector<Diagram> diagrams;
    diagrams.reserve(sizes.size());
    std::vector<NamedDiagram> named;
    named.reserve(sizes.size());
    for (const int N : sizes)
        named.push_back({&diagrams.emplace_back(diagram_of(family, N)),
                         N > 0 ? fmt::format("N = {}", N) : "delay equation"});
    return chart_svg(diagram_chart(named, x, y));
}

} // namespace

void nonlinear_tests(const std::filesystem::path& folder) {
    const Family beretta_breda{"beretta_breda", "(deltaJ + m/tau)/4", "m"};
    const Family blowflies{"blowflies", "mu/2", "mu"};
    fmt::print("| point | N = 5 | N = 10 | N = 20 | N = 50 | default |\n|---|---|---|---|---|---|\n");
    std::vector<Chart> charts;
    for (const double m : {6.5, 7.0, 7.5})
        charts.push_back(convergence(beretta_breda, m,
                                     {beretta_breda_hopf("first Hopf point", m, 1.5),
                                      beretta_breda_hopf("second Hopf point", m, 3.2)}));
    write_file(folder / "beretta-breda-errors.svg", charts_svg(charts, 3));
    charts.clear();
    for (const double mu : {2.0, 4.0})
        charts.push_back(
            convergence(blowflies, mu, {blowflies_hopf(mu), {"branch point", PointKind::branch_point, 1}}));
    write_file(folder / "blowflies-errors.svg", charts_svg(charts, 2));
    write_file(folder / "beretta-breda-by-N.svg",
               overlay(beretta_breda, {5, 10, 20}, {"tau", 0, 6}, {"m", 4, 12}));
    write_file(folder / "blowflies-by-N.svg",
               overlay(blowflies, {10, 20, 0}, {"mu", 0.5, 5}, {"eta", 0, 50}));
}

} // namespace lagcont::paper
