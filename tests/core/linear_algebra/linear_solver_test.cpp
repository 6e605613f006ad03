#include "core/linear_algebra/linear_solver.hpp"
#include "core/linear_algebra/log_product.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("core");

TEST_CASE("the solver handles the matrix and its transpose, with rows of any size and entries that add up") {
    constexpr int n = 120;
    for (const Storage storage : {Storage::dense, Storage::sparse}) {
        Dice dice(3);
        std::vector<Entry<Complex>> entries;
        Complexes x;
        Complexes y;
        for (int i = 0; i < n; ++i) {
            const double size = dice.logarithmic(1e-30, 1e30);
            for (const int j : {i, i, dice.whole(0, n - 1)})
                entries.push_back({i, (j + 1) % n, size * Complex(j == i ? 2 : 0, dice.uniform(-1, 1))});
            x.emplace_back(dice.uniform(1, 2), 1);
            y.push_back(x.back() / size);
        }
        Complexes b(n);
        Complexes c(n);
        for (const Entry<Complex>& entry : entries) {
            b[entry.row] += entry.value * x[entry.column];
            c[entry.column] += entry.value * y[entry.row];
        }
        LinearSolver<Complex> solver(storage);
        REQUIRE(solver.factor(n, entries));
        solver.solve(b);
        solver.solve_transposed(c);
        for (int i = 0; i < n; ++i)
            CHECK(std::abs(b[i] / x[i] - 1.0) + std::abs(c[i] / y[i] - 1.0) < 1e-12);
    }
}

TEST_CASE("the determinant has its sign and any size, and a singular or infinite matrix is refused") {
    for (const Storage storage : {Storage::dense, Storage::sparse})
        for (const int n : {100, 101}) {
            // The second-difference matrix times 1e9 has the determinant (-1e9)^n (n + 1).
            std::vector<Entry<double>> entries;
            for (int i = 0; i < n; ++i)
                for (int j = std::max(i - 1, 0); j <= std::min(i + 1, n - 1); ++j)
                    entries.push_back({i, j, i == j ? -2e9 : 1e9});
            LinearSolver<double> solver(storage);
            REQUIRE(solver.factor(n, entries));
            CHECK(solver.determinant().sign == (n % 2 == 0 ? 1 : -1));
            CHECK(solver.determinant().log_size == near(n * std::log(1e9) + std::log(n + 1), 1e-13));
            CHECK(!solver.factor(2, {{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 1}}));
            CHECK(!solver.factor(1, {{0, 0, infinity}}));
        }
}

TEST_CASE("a long product neither overflows nor underflows") {
    for (const double size : {1e-40, 1e40}) {
        LogProduct product;
        for (int k = 0; k < 1001; ++k)
            product.multiply({0, size});
        CHECK(product.log().real() == near(1001 * std::log(size), 1e-13));
        CHECK(product.log().imag() == near(pi / 2));
    }
}
