#include "continuation/equilibria/equilibrium_kind.hpp"
#include "continuation/equilibria/fold_kind.hpp"
#include "continuation/equilibria/hopf_kind.hpp"
#include "core/linear_algebra/eigenvalues.hpp"
#include "models/file/model_reader.hpp"
#include "models/prepared_model.hpp"
#include "models/symbolic/elementary.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

void check_jacobian(CurveSystem& system, const Reals& x) {
    const int n = count(x);
    const auto residual_at = [&](const Reals& point, std::vector<Entry<double>>& jacobian) {
        Reals residual(n - 1);
        REQUIRE(system.evaluate(point, residual, jacobian));
        return residual;
    };
    std::vector<Entry<double>> entries;
    std::vector<Entry<double>> unused;
    residual_at(x, entries);
    DenseMatrix jacobian(n - 1, n);
    for (const Entry<double>& entry : entries)
        jacobian(entry.row, entry.column) += entry.value;
    constexpr double h = 1e-5;
    for (int j = 0; j < n; ++j) {
        const Reals above = residual_at(along(x, h, unit_direction(n, j)), unused);
        const Reals below = residual_at(along(x, -h, unit_direction(n, j)), unused);
        for (int i = 0; i + 1 < n; ++i) {
            INFO("row ", i, ", column ", j);
            CHECK(jacobian(i, j) == doctest::Approx((above[i] - below[i]) / (2 * h)).epsilon(1e-7));
        }
    }
}

} // namespace

TEST_SUITE_BEGIN("models");

TEST_CASE("each elementary function's derivatives agree with differences") {
    for (const Elementary& function : elementary_functions())
        for (const double x : {0.37, 1.9, 23.1}) {
            constexpr double h = 1e-6;
            for (int order = 1; order <= 3 && std::isfinite(function.series(x)[0]); ++order) {
                INFO(function.name, " at ", x, ", order ", order);
                const double difference =
                    (function.series(x + h)[order - 1] - function.series(x - h)[order - 1]) / (2 * h);
                CHECK(function.series(x)[order] == doctest::Approx(difference).epsilon(1e-7));
            }
        }
}

TEST_CASE("the Jacobians of the equilibrium, Hopf and fold equations agree with differences") {
    const std::vector<std::string> equations{
        "x = q*integral(gamma_pdf(s - p, 1.5*q, 2)*exp(-integral(y(t-u)^2, u, 0, s))*x(t-s)^p, s, 0, inf)",
        "y' = sin(x(t - p*y)) - integral(min(s, q)*y(t-s)/(1 + s*x(t-s)), s, p/2, 1 + y) - y*q^p"};
    for (const std::string grid : {"", R"("discretization": {"N": 7, "rho": "p + q/2"},)",
                                   R"("discretization": {"N": 7, "rho": "p*q", "nodes": "zeros"},)"}) {
        INFO(grid);
        const Problem problem =
            prepare(read_model(model_text(equations, grid + R"("parameters": {"p": 0.7, "q": 1.2},
            "vary": [{"name": "p", "from": 0, "to": 2}, {"name": "q", "from": 1, "to": 2}])"),
                               "test"))
                .problem;
        Workspace workspace(problem);
        const Reals point{0.6, 0.8, 0.7, 1.2};
        const Reals with_omega{0.6, 0.8, 0.7, 1.2, 1.3};
        const auto check = [&](const std::unique_ptr<Kind>& kind, const Reals& x) {
            REQUIRE(workspace.move_to(x));
            REQUIRE(kind->begin(x, Reals(x.size(), 1.0)));
            check_jacobian(*kind, x);
        };
        check(std::make_unique<EquilibriumKind>(workspace, Slice::along(problem, 0, point)), point);
        check(fold_kind(workspace), point);
        check(hopf_kind(workspace, 1), with_omega);
    }
}
