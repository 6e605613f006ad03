#include "continuation/path/locate.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

using Function = std::function<double(double)>;

/// Along the curve x = exp(sigma). Nothing can be computed within `gap` of sigma = 0.1.
Sampler sampler_of(const Function& f, double gap = 0) {
    return [=](double sigma) {
        return std::abs(sigma - 0.1) < gap
                   ? std::nullopt
                   : std::optional(Sample{.test = f(sigma), .values = {std::exp(sigma)}});
    };
}

Bracket bracket_of(const Function& f) {
    return {0, f(0), 0.25, f(0.25)};
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("both locators find a simple zero, with an honest error") {
    const Function f = [](double s) { return std::exp(9 * s) - std::exp(0.9); };
    for (const std::optional<Zero>& zero : {solve_for_zero(sampler_of(f), bracket_of(f), 1e-13),
                                            interpolate_zero(sampler_of(f), bracket_of(f), {1}, 1e-11)}) {
        REQUIRE(zero.has_value());
        CHECK(zero.value().error() < 1e-10);
        CHECK(std::abs(zero.value().sigma - 0.1) <= zero.value().error() + epsilon);
        CHECK(zero.value().values[0] == near(std::exp(0.1), 1e-11));
    }
}

TEST_CASE("interpolation needs no sample near the zero, and leaves a triple zero to the secant method") {
    const Function f = [](double s) { return std::sin(3 * (s - 0.1)); };
    CHECK(!solve_for_zero(sampler_of(f, 1e-4), bracket_of(f), 1e-13));
    CHECK(interpolate_zero(sampler_of(f, 1e-4), bracket_of(f), {1}, 1e-11).value().sigma == near(0.1, 1e-11));

    const Function cubic = [&](double s) { return std::pow(f(s), 3); };
    CHECK(!interpolate_zero(sampler_of(cubic), bracket_of(cubic), {1}, 1e-11));
    const Zero zero = solve_for_zero(sampler_of(cubic), bracket_of(cubic), 1e-6).value();
    CHECK(std::abs(zero.sigma - 0.1) <= 10 * zero.error());
}

TEST_CASE("a pole or a jump is not a zero") {
    for (const Function& f : {Function([](double s) { return 1 / (s - 0.1003); }),
                              Function([](double s) { return s < 0.1003 ? -1.0 : 2.0; })}) {
        CHECK(!solve_for_zero(sampler_of(f), bracket_of(f), 1e-13));
        CHECK(!interpolate_zero(sampler_of(f), bracket_of(f), {1}, 1e-11));
    }
}
