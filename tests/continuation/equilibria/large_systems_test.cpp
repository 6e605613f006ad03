#include "continuation/plan/compute.hpp"
#include "models/file/model_reader.hpp"
#include "models/prepared_model.hpp"
#include "tests/support.hpp"

#include <fmt/format.h>

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr double diffusivity = 0.02;

/// The diffusive logistic equation with a gamma-distributed past, on a line with no-flux ends or on a ring.
std::string logistic(int cells, bool ring, double highest) {
    std::vector<std::string> equations;
    equations.reserve(cells);
    const auto neighbour = [&](int i) { return ring ? (i + cells) % cells : std::clamp(i, 0, cells - 1); };
    for (int i = 0; i < cells; ++i)
        equations.push_back(fmt::format("u{0}' = {3}*(u{1} - 2*u{0} + u{2}) + r*u{0}*(1 - "
                                        "integral(gamma_pdf(s, 4, 4)*u{0}(t-s), s, 0, inf))",
                                        i, neighbour(i - 1), neighbour(i + 1), diffusivity * cells * cells));
    return model_text(
        equations,
        fmt::format(R"("parameters": {{"r": 1}}, "vary": [{{"name": "r", "from": 1, "to": {}}}])", highest));
}

/// The mode of this wave number has the characteristic equation lambda + damping + r (1 + lambda / 4)^-4 = 0.
double mode_hopf(int cells, double wave_number) {
    const double damping = diffusivity * square(2 * cells * std::sin(wave_number / (2 * cells)));
    const double omega =
        bisect([&](double w) { return std::atan2(w, damping) + 4 * std::atan(w / 4) - pi; }, 1e-9, 100);
    return std::hypot(omega, damping) * square(1 + square(omega / 4));
}

Diagram stored_as(const std::string& model, Storage storage) {
    Problem problem = prepare(read_model(model, "test")).problem;
    problem.storage = storage;
    Diagram diagram = compute_diagram(problem, {});
    CHECK(diagram.complete);
    return diagram;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("dense and sparse storage find the Hopf points of each diffusive mode") {
    for (const Storage storage : {Storage::dense, Storage::sparse}) {
        const Diagram diagram = stored_as(logistic(12, false, 4.5), storage);
        check_points(diagram, PointKind::hopf, {mode_hopf(12, 0), mode_hopf(12, pi), mode_hopf(12, 2 * pi)});
        CHECK(points_of(diagram, PointKind::hopf).at(0).at.l1 < 0);
    }
    check_points(run(logistic(400, false, 4.5)), PointKind::hopf,
                 {mode_hopf(400, 0), mode_hopf(400, pi), mode_hopf(400, 2 * pi)});
}

TEST_CASE("double roots on a large ring are counted") {
    for (int cells = 60; cells <= 200; cells += 20) {
        const Diagram diagram = run(logistic(cells, true, 4.5));
        check_points(diagram, PointKind::hopf, {mode_hopf(cells, 0), mode_hopf(cells, 2 * pi)});
        CHECK(points_of(diagram, PointKind::hopf).at(1).multiplicity == 2);
    }
    Model model = Model::parse(logistic(120, true, 4.5));
    model.set("r", (mode_hopf(120, 4 * pi) + mode_hopf(120, 6 * pi)) / 2);
    const Roots found = model.roots();
    CHECK(found.complete);
    CHECK(found.unstable == 10);
}

TEST_CASE("sparse storage follows folds, branch points and their curves") {
    const std::string model =
        model_text({"x' = y", "y' = p - 2 + (q - 1)*x + x^2 - x*y(t - 0.01)", "z' = z*(x + 0.9 - z)"},
                   R"("parameters": {"p": 1, "q": 0.5}, "start": {"x": -1, "y": 0, "z": 0},
                                            "vary": [{"name": "p", "from": 0, "to": 3}, {"name": "q", "from": 0, "to": 2}])");
    const Diagram dense = stored_as(model, Storage::dense);
    const Diagram sparse = stored_as(model, Storage::sparse);
    CHECK(sparse.curves.size() == dense.curves.size());
    check_points(sparse, PointKind::bogdanov_takens, {2, 2});
    check_points(sparse, PointKind::branch_point, {2 - 0.45 - 0.81});
}

TEST_CASE("ten thousand equations") {
    constexpr int cells = 10000;
    std::vector<std::string> equations{"x = 0"};
    for (int i = 1; i < cells; ++i)
        equations.push_back(fmt::format("x{0}' = -x{0} + 0.3*tanh(x{1}(t - 1)) + p*{2}", i,
                                        i + 1 < cells ? i + 1 : 1, i == 1 ? 1 : 0));
    const Diagram diagram = run(model_text(equations, sweep_p(0, 0, 1)));
    CHECK(diagram.points.empty());
    CHECK(diagram.curves.at(0).vertices.back().state[1] == near(1));
    CHECK(diagram.curves[0].vertices.back().unstable == 0);
}

TEST_CASE("the first of a crowd of Hopf points is found") {
    // The uniform mode has i omega + 8/9 + p exp(-i omega) = 0, and the modes beside it cross a little
    // earlier.
    constexpr int cells = 60;
    double first = infinity;
    for (int mode = 0; mode < cells; ++mode) {
        const Complex rate = 1.0 - std::polar(1.0 / 9, 2 * pi * mode / cells);
        const auto gain = [&](double omega) { return -(rate + Complex(0, omega)) * std::polar(1.0, omega); };
        first = std::min(first, gain(bisect([&](double omega) { return gain(omega).imag(); }, 1, 3)).real());
    }
    const Diagram diagram = run(model_text(
        {fmt::format("u[i]' = u[mod(i, {0}) + 1]/9 - u[i] - p u[i](t - 1) for i = 1..{0}", cells)},
        R"("parameters": {"p": 0.1}, "start": {"u": 0}, "vary": {"p": [0, 3]}, "max_unstable": 0)"));
    check_points(diagram, PointKind::hopf, {first});
}
