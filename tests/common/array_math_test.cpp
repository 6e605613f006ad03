#include "common/array_math.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("core");

TEST_CASE("exp and log of arrays agree with the C library's") {
    Dice dice(8);
    Reals x{0, 1, -1, 709.7, 710, -800, 1e-310, 1e300, -1e300, infinity, -infinity, not_a_number};
    for (int k = 0; k < 2000; ++k)
        x.insert(x.end(), {dice.uniform(-700, 700), 1 + dice.uniform(-1, 1) * dice.logarithmic(1e-15, 1),
                           dice.logarithmic(1e-300, 1e300)});
    Reals exps(x.size());
    Reals logs(x.size());
    exp_of_array(x.data(), exps.data(), count(x));
    log_of_array(x.data(), logs.data(), count(x));
    const auto agree = [](double got, double want) {
        return got == want || (std::isnan(got) && std::isnan(want)) ||
               std::abs(got / want - 1) <= 2 * epsilon;
    };
    for (int k = 0; k < count(x); ++k) {
        INFO(x[k]);
        CHECK((agree(exps[k], std::exp(x[k])) && agree(logs[k], std::log(x[k]))));
    }
}

TEST_CASE("cosines and sines of arrays agree with the C library's, at angles of any size") {
    Dice dice(9);
    Reals x{0, 1e300, -1e17};
    for (int k = -1000; k < 1000; ++k)
        x.insert(x.end(), {k * pi / 4, dice.uniform(-1, 1) * dice.logarithmic(1e-3, 1e8)});
    Reals cosines(x.size());
    Reals sines(x.size());
    cos_and_sin_of_array(x.data(), cosines.data(), sines.data(), count(x));
    for (int k = 0; k < count(x); ++k) {
        INFO(x[k]);
        CHECK(std::hypot(cosines[k] - std::cos(x[k]), sines[k] - std::sin(x[k])) <= 2 * epsilon);
    }
}
