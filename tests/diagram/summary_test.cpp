#include "diagram/formats/summary.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("diagram");

TEST_CASE("the summary says where a branch is stable") {
    const auto text = [](const char* equation) {
        const Diagram diagram = run(model_text({equation}, sweep_p(0.2, 0, 4)));
        return stability_text(diagram, diagram.curves.at(0));
    };
    CHECK(text("x' = -(1 + p)*x") == "stable for all p");
    CHECK(text("x' = (1 + p)*x") == "unstable");
    CHECK(text("x' = -(pi/2 + (p - 1)*(p - 2)*(p - 3.25)/10)*x(t - 1)") ==
          "stable for p < 1 and 2 < p < 3.25");
    CHECK(text("x' = -(pi/2 + (1 - p)/10)*x(t - 1)") == "stable for p > 1");
}
