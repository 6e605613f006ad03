#include "continuation/search/raster.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

using Outlines = std::vector<std::vector<PlanePoint>>;

bool inside(const Outlines& outlines, const PlanePoint& point) {
    bool odd = false;
    for (const std::vector<PlanePoint>& outline : outlines)
        for (int k = 0; k < count(outline); ++k) {
            const PlanePoint& a = outline[k];
            const PlanePoint& b = outline[(k + 1) % outline.size()];
            if ((a[1] > point[1]) != (b[1] > point[1]) &&
                point[0] < std::lerp(a[0], b[0], (point[1] - a[1]) / (b[1] - a[1])))
                odd = !odd;
        }
    return odd;
}

Region region_at(const Diagram& diagram, const PlanePoint& point) {
    std::vector<Region> found = diagram.regions;
    std::erase_if(found, [&](const Region& region) { return !inside(region.outlines, point); });
    REQUIRE(found.size() == 1);
    return found[0];
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a circle cuts the square into a disc and a face with a hole") {
    Raster raster;
    const auto on_circle = [](double turns, double radius) {
        return PlanePoint{0.4 + radius * std::cos(2 * pi * turns), 0.5 + radius * std::sin(2 * pi * turns)};
    };
    for (int k = 0; k < 200; ++k)
        raster.cut(on_circle(k / 200.0, 0.25), on_circle((k + 1) % 200 / 200.0, 0.25));
    REQUIRE(raster.find_faces() == 2);
    const std::vector<Outlines> outlines = raster.outlines(2);
    const int disc = raster.face_at({0.4, 0.5}).value_or(0);
    CHECK(outlines[disc].size() == 1);
    CHECK(outlines[1 - disc].size() == 2);
    // Far closer to the circle than the grid's spacing.
    for (int k = 0; k < 37; ++k) {
        CHECK(inside(outlines[disc], on_circle(k / 37.0, 0.249)));
        CHECK(inside(outlines[1 - disc], on_circle(k / 37.0, 0.251)));
    }
}

TEST_CASE("regions count the stable equilibria") {
    const Diagram diagram = run(model_text(
        {"x' = p + q*x - x^3"},
        R"("parameters": {"p": 0, "q": -0.5}, "start": {"x": 0}, "vary": {"p": [-3, 3], "q": [-1, 4]})"));
    CHECK(diagram.regions.size() == 2);
    Dice dice(3);
    for (int trial = 0; trial < 200; ++trial) {
        const PlanePoint at{dice.uniform(-2.9, 2.9), dice.uniform(-0.9, 3.9)};
        const double discriminant = 4 * at[1] * at[1] * at[1] - 27 * at[0] * at[0];
        if (std::abs(discriminant) > 2)
            CHECK(region_at(diagram, at).stable == (discriminant > 0 ? 2 : 1));
    }
}

TEST_CASE("regions are told apart where stability passes to another branch") {
    // x = 0 is stable for p < 0, and x = p for 0 < p q < pi / 2.
    const Diagram diagram =
        run(model_text({"x' = x*(p - x(t - q))"},
                       R"("parameters": {"p": 1, "q": 1}, "start": {"x": 1}, "bounds": {"x": [0, null]},
                          "vary": {"p": [-1, 2], "q": [0, 3]})"));
    CHECK(region_at(diagram, {-0.5, 2}).stable == 1);
    CHECK(region_at(diagram, {-0.5, 2}).zero == std::vector<std::string>{"x"});
    CHECK(region_at(diagram, {0.7, 2}).stable == 1);
    CHECK(region_at(diagram, {0.7, 2}).zero.empty());
    CHECK(region_at(diagram, {0.9, 2}).stable == 0);
}
