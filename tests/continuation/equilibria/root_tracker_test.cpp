// On x' = -p x(t - 1), whose pairs cross at p = omega = pi/2 + 2 k pi with the speed omega / (1 + omega^2).
#include "continuation/equilibria/root_tracker.hpp"
#include "models/file/model_reader.hpp"
#include "models/prepared_model.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

struct Scalar {
    Problem problem =
        prepare(read_model(model_text({"x' = -p*x(t - 1)"}, sweep_p(1, 0, 100)), "test")).problem;
    Workspace workspace{problem};

    Modes advance(RootTracker& tracker, double from, double to) {
        const Modes first = tracker.begin({0, from});
        REQUIRE(workspace.move_to({0, to}));
        return tracker.advance(first, Step({{0, from}, {0, 1}}, {{0, to}, {0, 1}}, {1, 1}));
    }
};

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE_FIXTURE(Scalar, "the tracker sees each pair cross, with its speed, and finds it within the step") {
    RootTracker tracker(workspace, 0);
    for (int k = 0; k < 3; ++k) {
        const double omega = pi / 2 + 2 * pi * k;
        const Modes modes = advance(tracker, omega - 0.01, omega + 0.01);
        CHECK(modes.stability.unstable == 2 * k + 2);
        const auto crosses = [](const Track& track) { return track.crossing() != 0; };
        CHECK(std::count_if(modes.tracks.begin(), modes.tracks.end(), crosses) == 1);
        CHECK(modes.tracks.at(0).crossing() == 1);
        CHECK(modes.tracks[0].way() == Way::pair);
        CHECK(modes.tracks[0].velocity.real() == near(omega / (1 + omega * omega), 1e-3));
        REQUIRE(workspace.move_to({0, omega}));
        CHECK(std::abs(tracker.between(modes, 0.5, {0, omega})[0].value - Complex(0, omega)) < 1e-13);
    }
}

TEST_CASE_FIXTURE(Scalar,
                  "the tracker leaves out the critical roots, and stops counting far above the limit") {
    const double omega = 2.5 * pi;
    RootTracker on_curve(workspace, 1, [&](const Reals&, RootList& roots) {
        roots.push_back({.value = {0, omega}, .pair = true, .critical = true});
    });
    const Modes modes = on_curve.begin({0, omega});
    CHECK(modes.stability.unstable == 2);
    CHECK(!modes.has_neutral());

    RootTracker tracker(workspace, 0);
    CHECK(tracker.begin({0, omega}).has_neutral());
    const Modes many = tracker.begin({0, 90});
    CHECK(!many.stability.unstable);
    CHECK(many.parity == 0);
    CHECK(tracker.zero_modes({0, 0}, 1e-7) == 1);
    CHECK(tracker.zero_modes({0, 1}, 1e-7) == 0);
}
