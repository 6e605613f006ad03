#include "continuation/path/driver.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

struct Circle : CurveSystem {
    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        residual[0] = x[0] * x[0] + x[1] * x[1] - 1;
        jacobian.insert(jacobian.end(), {{0, 0, 2 * x[0]}, {0, 1, 2 * x[1]}});
        return true;
    }
};

/// The stations from (1, 0) counterclockwise, and why they end.
std::pair<std::vector<Reals>, End> around(const std::vector<Limit>& limits) {
    Circle circle;
    Corrector corrector(circle, Storage::automatic);
    Metric metric;
    metric.add_parameter({-1, 1});
    metric.add_parameter({-1, 1});
    std::vector<Reals> points{{1, 0}};
    const std::optional<Station> start = corrector.correct(points[0], {0, 1}, metric.scales(points[0]), {});
    REQUIRE(start.has_value());
    Driver driver(corrector, metric, limits, start.value_or(Station{}));
    while (const std::optional<Driver::Proposal> proposal = driver.propose()) {
        driver.accept(*proposal);
        points.push_back(driver.station().x);
        REQUIRE(points.size() < 1000);
    }
    if (driver.remainder() > 0)
        points.push_back(driver.last_point());
    return {points, driver.end()};
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the driver follows a circle once, with chords close to it") {
    const auto [points, end] = around({});
    CHECK(end == ends::closed);
    double angle = 0;
    for (int k = 1; k < count(points); ++k) {
        const Complex from(points[k - 1][0], points[k - 1][1]);
        const Complex to(points[k][0], points[k][1]);
        CHECK(std::abs(to) == near(1, 1e-14));
        CHECK((1 - std::abs(from + to) / 2) / 2 < 1e-3);
        angle += std::arg(to / from);
    }
    CHECK(angle == near(2 * pi, 1e-12));
}

TEST_CASE("the driver lands exactly on a limit, even one that the curve barely passes") {
    for (const double height : {0.3, 1 - 1e-7}) {
        const auto [points, end] = around({{1, height, 1, ends::range}});
        CHECK(end == ends::range);
        CHECK(points.back()[1] == height);
        CHECK(points.back()[0] == near(std::sqrt(1 - height * height), 1e-8));
    }
}

TEST_CASE("at a kink on a limit, the last tangent is the one from inside") {
    // y = max(x, 0) / 20, whose slope at x = 0 is taken from the left.
    struct Ramp : CurveSystem {
        bool evaluate(std::span<const double> x, std::span<double> residual,
                      std::vector<Entry<double>>& jacobian) override {
            residual[0] = x[1] - std::max(x[0], 0.0) / 20;
            jacobian.insert(jacobian.end(), {{0, 0, x[0] > 0 ? -0.05 : 0}, {0, 1, 1}});
            return true;
        }
    } ramp;
    Corrector corrector(ramp, Storage::automatic);
    Metric metric;
    metric.add_fixed(1);
    metric.add_fixed(1);
    const std::vector<Limit> limits{{0, 0, -1, ends::range}};
    Driver driver(corrector, metric, limits,
                  corrector.correct({1, 0.05}, {-1, 0}, {1, 1}, {}).value_or(Station{}));
    while (const std::optional<Driver::Proposal> proposal = driver.propose())
        driver.accept(*proposal);
    CHECK(driver.station().x[0] == 0);
    CHECK(driver.station().tangent[1] / driver.station().tangent[0] == near(0.05));
}
