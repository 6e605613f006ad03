#include "core/collocation/breaking_points.hpp"
#include "core/collocation/radau.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("core");

TEST_CASE("an interval's polynomials reproduce the powers up to their degree") {
    const Radau& radau = Radau::tables();
    for (const bool renewal : {false, true}) {
        const int degree = renewal ? stages - 1 : stages;
        StageValues values{};
        for (int j = 0; j <= stages; ++j)
            values[j] = j == 0 && renewal ? 99 : std::pow(radau.nodes()[j] + 1, degree);
        const StageValues coefficients = radau.coefficients(values, renewal);
        for (const double x : {0.0, 0.37, 1.0}) {
            CHECK(value_of(coefficients, x) == near(std::pow(x + 1, degree), 1e-11));
            CHECK(slope_of(coefficients, x) == near(degree * std::pow(x + 1, degree - 1), 1e-9));
        }
    }
}

TEST_CASE("breaking points are the sums of the lags, each once") {
    BreakingPoints breaks({0.3, 0.2, 0.2, 0}, false);
    double time = 0;
    for (const double expected : {0.2, 0.3, 0.4, 0.5, 0.6, 0.7})
        CHECK((time = breaks.after(time)) == near(expected));
    CHECK(breaks.after(100) == infinity);
    CHECK(BreakingPoints({0.5}, true).after(100.2) == near(100.5));
}
