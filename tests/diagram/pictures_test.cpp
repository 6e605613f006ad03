#include "diagram/pictures/label_placer.hpp"
#include "diagram/pictures/markup.hpp"
#include "diagram/pictures/pictures.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

std::vector<std::string> tick_texts(const AxisOptions& options, const Reals& data) {
    std::vector<std::string> texts;
    for (const Tick& tick : AxisScale(options, data).ticks())
        if (!tick.text.empty())
            texts.push_back(tick.text + (tick.exponent.empty() ? "" : "^" + tick.exponent));
    return texts;
}

} // namespace

TEST_SUITE_BEGIN("diagram");

TEST_CASE("ticks are round, and names are typeset") {
    using Texts = std::vector<std::string>;
    CHECK(tick_texts({}, {-0.31, 0.83}) == Texts{"−0.2", "0.0", "0.2", "0.4", "0.6", "0.8"});
    CHECK(tick_texts({}, {0, 4.1e9}) == Texts{"0", "1×10^9", "2×10^9", "3×10^9", "4×10^9"});
    CHECK(tick_texts({.logarithmic = true}, {0.2, 5000, -1}) == Texts{"1", "10", "100", "1000"});
    CHECK_THROWS_AS(AxisScale({.low = 2, .high = 1}, {}), InputError);
    const auto shown = [](const char* name) { return typeset(name).base + "|" + typeset(name).subscript; };
    CHECK(shown("tau") + shown("deltaA") + shown("x12") + shown("k_on") + shown("mutation") + shown("S") ==
          "τ|δ|Ax|12k|onmutation|S|");
    CHECK(shown("theta[1,2]") == "θ|1,2");
}

TEST_CASE("labels of crowded points do not collide") {
    LabelPlacer placer({0, 0, 300, 200});
    std::vector<Box> placed;
    for (int k = 0; k < 8; ++k) {
        const Box box = placer.place({150.0 + k, 100}, 24, 12).value_or(Box{0, 0, 300, 200});
        CHECK(std::none_of(placed.begin(), placed.end(), [&](const Box& other) { return other.meets(box); }));
        placed.push_back(box);
    }
}

TEST_CASE("pictures show stability, criticality and the stable side") {
    const Diagram diagram = Model::example("beretta_breda").run();
    for (const Line& line : diagram_chart({{&diagram, ""}}, {"tau"}, {"y"}).lines) {
        const Xy middle = line.points[line.points.size() / 2];
        const bool unstable = middle.y > 0 ? middle.x > 1.552 && middle.x < 3.13 : middle.x < 10.84;
        CHECK(line.stroke.dashes.empty() == !unstable);
    }
    const Chart chart = diagram_chart({{&diagram, ""}}, {}, {});
    const std::string plane = chart_svg(chart);
    for (const char* text : {">τ<", "Hopf, supercritical", "no stable equilibrium", "1 stable equilibrium"})
        CHECK(mentions(plane, text));
    CHECK(AxisScale(chart.y, {7}).share(1) == near(0));
    CHECK(!mentions(plane, ">H1<"));
    CHECK(mentions(chart_svg(diagram_chart({{&diagram, ""}}, {}, {}, true)), ">H1<"));

    Diagram without_regions = diagram;
    without_regions.regions.clear();
    CHECK(mentions(chart_svg(diagram_chart({{&without_regions, ""}}, {}, {})), "stable side"));
    CHECK_THROWS_AS(diagram_chart({{&diagram, ""}}, {"nothing"}, {}), InputError);
}
