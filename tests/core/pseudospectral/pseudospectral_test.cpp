// The theorems of Scarabel and Vermiglio, on the full ODE.
#include "common/format.hpp"
#include "continuation/equilibria/start.hpp"
#include "continuation/path/corrector.hpp"
#include "continuation/path/metric.hpp"
#include "core/pseudospectral/psd_jacobian.hpp"
#include "core/pseudospectral/psd_ode.hpp"
#include "models/file/model_reader.hpp"
#include "models/prepared_model.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr int N = 9;
constexpr double rho = 0.8;

/// Differential, renewal, algebraic, point and state-dependent delays, and a nested integral.
const std::vector<std::string>& mixed_equations() {
    static const std::vector<std::string> equations{
        "b = 3*S*integral(s*exp(-2*s - integral(S(t-u), u, 0, s)/5)*b(t-s), s, 0, inf) + 0.1*A",
        "A = S^2/(1 + S)", "S' = 1 - S(t - 0.5 - 0.1*S) - A*integral(exp(-3*s)*tanh(b(t-s)), s, 0.3, inf)"};
    return equations;
}

struct Setting {
    PreparedModel model;
    Workspace workspace;
    Reals x;

    explicit Setting(const std::string& members)
        : model(prepare(read_model(model_text(mixed_equations(), members), "test"))),
          workspace(model.problem),
          x(find_start(workspace, model.problem.point(model.problem.guesses[0])).x) {
        REQUIRE(workspace.move_to(x));
    }
    [[nodiscard]] const Equation& equation() const { return *model.problem.equation; }
};

double largest_difference(const Reals& a, const Reals& b) {
    REQUIRE(a.size() == b.size());
    double largest = 0;
    for (int k = 0; k < count(a); ++k)
        largest = std::isnan(a[k] - b[k]) ? infinity : std::max(largest, std::abs(a[k] - b[k]));
    return largest;
}

void check_theorems(NodeFamily family, const char* quadrature) {
    Setting setting(
        fmt::format(R"("discretization": {{"N": {}, "rho": {}, "nodes": "{}", "quadrature": "{}"}})", N, rho,
                    family == NodeFamily::zeros ? "zeros" : "extrema", quadrature));
    const HistoryGrid grid(N, family, rho, 1.1 * rho);
    const PsdOde ode(setting.equation(), setting.workspace.evaluator(), grid, setting.x);
    const Reals U = ode.lift(setting.x);
    // An equilibrium, lifted, is an equilibrium of the ODE.
    CHECK(largest_difference(ode.rhs(U), Reals(U.size())) < 1e-11);

    // Linearizing and discretizing commute.
    const DenseMatrix jacobian = ode.jacobian(U);
    const PsdJacobian linear(setting.equation().variables(), setting.workspace.evaluator().linearization(),
                             grid);
    CHECK(largest_difference(jacobian.values, linear.matrix().values) < 1e-9);

    // The Jacobian's eigenvalues are zeros of the small determinant.
    int checked = 0;
    for (const Complex lambda : eigenvalues(jacobian))
        if (lambda.real() > -0.95 * rho) {
            CHECK(root_error(setting.workspace.characteristic(), lambda) < 1e-8);
            ++checked;
        }
    CHECK(checked > 0);
}

} // namespace

TEST_SUITE_BEGIN("core");

TEST_CASE("equilibria lift, linearization commutes, and eigenvalues are zeros of the determinant") {
    for (const NodeFamily family : {NodeFamily::zeros, NodeFamily::extrema})
        for (const char* quadrature : {"adaptive", "nodes"}) {
            INFO(quadrature, " on family ", static_cast<int>(family));
            check_theorems(family, quadrature);
        }
}

TEST_CASE("the ODE's Jacobian agrees with differences away from equilibrium") {
    Setting setting("");
    const PsdOde ode(setting.equation(), setting.workspace.evaluator(), HistoryGrid({6, 1.0, 4, 1.0}),
                     setting.x);
    Reals U = ode.lift(setting.x);
    for (int k = 0; k < count(U); ++k)
        U[k] *= 1 + 1e-3 * std::sin(k);
    const DenseMatrix jacobian = ode.jacobian(U);
    constexpr double h = 1e-7;
    for (int j = 0; j < count(U); ++j) {
        const Reals above = ode.rhs(along(U, h, unit_direction(count(U), j)));
        const Reals below = ode.rhs(along(U, -h, unit_direction(count(U), j)));
        for (int i = 0; i < count(U); ++i)
            CHECK(jacobian(i, j) == doctest::Approx((above[i] - below[i]) / (2 * h)).epsilon(1e-5));
    }
}

TEST_CASE("on extrema the bare grid's spectrum lies on the line Re lambda = -rho") {
    for (const int size : {3, 20, 150}) {
        const DenseMatrix whole = HistoryGrid(size, NodeFamily::extrema, rho, rho).differentiation();
        DenseMatrix reduced(size, size);
        for (int i = 0; i < size; ++i)
            for (int j = 0; j < size; ++j)
                reduced(i, j) = whole(i, j + 1);
        const Complexes spectrum = eigenvalues(reduced);
        CHECK(count(spectrum) == size);
        for (const Complex lambda : spectrum)
            CHECK(lambda.real() == near(-rho, 1e-9));
    }
}

TEST_CASE("shift-and-invert without the matrix finds the matrix's eigenvalues") {
    Setting setting("");
    const Linearization& linearization = setting.workspace.evaluator().linearization();
    const PsdJacobian jacobian(setting.equation().variables(), linearization,
                               HistoryGrid(automatic_layout(linearization, 0)));
    const Complexes all = eigenvalues(jacobian.matrix());
    for (const Complex shift : {Complex(0.2, 0), Complex(0.1, 2)}) {
        const Complex nearest = *std::min_element(all.begin(), all.end(), [&](Complex a, Complex b) {
            return square(a - shift) < square(b - shift);
        });
        const Complexes found = jacobian.eigenvalues_near(shift, 4, Storage::sparse);
        const auto holds = [](const Complexes& list, Complex value) {
            return std::any_of(list.begin(), list.end(),
                               [&](Complex z) { return std::abs(z - value) < 1e-3; });
        };
        CHECK(std::any_of(found.begin(), found.end(), [&](Complex z) {
            return std::abs(z - Complex(nearest.real(), std::abs(nearest.imag()))) < 1e-4;
        }));
        // Further left lies the grid's own multiple eigenvalue, which rounding scatters.
        for (const Complex candidate : found)
            CHECK((candidate.real() < -1 || holds(all, candidate)));
    }
}

TEST_CASE("the composite grid resolves a frequency far above the kernel's decay rate") {
    // The blowflies at their Hopf point for mu = 0.1: omega = -mu tan omega, and 1 - log eta = 1 / cos omega.
    const double omega = bisect([](double w) { return w + 0.1 * std::tan(w); }, 1.58, 3);
    const PreparedModel model =
        prepare(read_model(model_text({fmt::format("y = {}*integral(y(t-s)*exp(-0.1*s), s, 1, inf)",
                                                   0.1 * std::exp(0.1) / std::cos(omega))},
                                      ""),
                           "test"));
    Workspace workspace(model.problem);
    REQUIRE(workspace.move_to({0}));
    const Complexes spectrum =
        eigenvalues(PsdJacobian(model.problem.equation->variables(), workspace.evaluator().linearization(),
                                HistoryGrid({12, 1.0, 3, 0.05}))
                        .matrix());
    CHECK(std::any_of(spectrum.begin(), spectrum.end(),
                      [&](Complex z) { return std::abs(z - Complex(0, omega)) < 1e-9; }));
}
