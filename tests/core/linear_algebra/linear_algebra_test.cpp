#include "core/linear_algebra/eigenvalues.hpp"
#include "core/linear_algebra/newton.hpp"
#include "core/linear_algebra/pattern_lu.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("core");

TEST_CASE("sparse and dense elimination give one determinant, and entries of a true inverse") {
    constexpr int n = 30;
    Dice dice(1);
    std::vector<std::pair<int, int>> places;
    for (int i = 0; i < n; ++i)
        places.insert(places.end(), {{i, i}, {i, (i + 1) % n}, {dice.whole(0, n - 1), i}});
    PatternLu sparse(n, places, true);
    PatternLu dense(n, places, false);
    Complexes entries;
    for (const auto& [i, j] : places) {
        entries.emplace_back(dice.uniform(-1, 1), dice.uniform(-1, 1));
        sparse.values()[sparse.slot(i, j)] += entries.back();
        dense.values()[dense.slot(i, j)] += entries.back();
    }
    CHECK(std::abs(std::exp(sparse.invert() - dense.invert()) - 1.0) < 1e-11);
    Complexes diagonal(n); // Of the matrix times its inverse.
    for (int k = 0; k < count(places); ++k) {
        const auto [i, j] = places[k];
        diagonal[i] += entries[k] * sparse.values()[sparse.slot(j, i)];
        CHECK(std::abs(sparse.values()[sparse.slot(j, i)] - dense.values()[dense.slot(j, i)]) < 1e-10);
    }
    for (const Complex value : diagonal)
        CHECK(std::abs(value - 1.0) < 1e-11);
}

TEST_CASE("eigenvalues do not suffer from bad scaling") {
    // Similar to the second-difference matrix, whose eigenvalues are 2 - 2 cos(k pi / 5).
    DenseMatrix matrix(4, 4);
    for (int i = 0; i < 4; ++i)
        matrix(i, i) = 2;
    for (int i = 0; i < 3; ++i) {
        matrix(i, i + 1) = -1e8;
        matrix(i + 1, i) = -1e-8;
    }
    Reals found;
    for (const Complex value : eigenvalues(matrix))
        found.push_back(value.real());
    std::sort(found.begin(), found.end());
    REQUIRE(found.size() == 4);
    for (int k = 1; k <= 4; ++k)
        CHECK(found[k - 1] == near(2 - 2 * std::cos(k * pi / 5), 1e-13));
}

TEST_CASE("Newton's method reaches a far root, and reports no success where there is none") {
    struct Logarithm : NonlinearSystem {
        double target = 0;
        bool evaluate(std::span<const double> x, std::span<double> residual,
                      std::vector<Entry<double>>& jacobian) override {
            residual[0] = std::log(x[0]) - target;
            jacobian.push_back({0, 0, 1 / x[0]});
            return true;
        }
    } system;
    Newton newton(1, Storage::automatic);
    const auto solve = [&](double target, Reals& x) {
        system.target = target;
        return newton.solve(system, x, {1}, {.iterations = 40, .line_search = true}).status;
    };
    Reals x{1};
    CHECK(solve(5, x) == NewtonOutcome::converged);
    CHECK(x[0] == near(std::exp(5), 1e-14));
    CHECK(solve(-3, x) == NewtonOutcome::converged); // The full step would make the logarithm NaN.
    CHECK(x[0] == near(std::exp(-3), 1e-13));
    CHECK(solve(not_a_number, x) == NewtonOutcome::undefined);
}
