// The tracer takes a kind of curve that is defined here alone, with its own points, stability and unknowns.
#include "continuation/tracing/tracer.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr CurveKind orbit_of_map{100};
constexpr PointKind flip{100};
constexpr PointKind superstable{101};

/// The fixed point y = 1 - 1/r of the logistic map has the multiplier 2 - r.
class MultiplierTracker final : public StabilityTracker {
public:
    Modes begin(const Reals& x) override {
        const RootList now = between({}, 0, x);
        return {
            .tracks = {{.now = now[0]}}, .stability = {count_unstable(now)}, .parity = count_unstable(now)};
    }
    Modes advance(const Modes& from, const Step& step) override {
        Modes modes = begin(step.to().x);
        modes.length = step.length();
        const Root& before = from.tracks[0].now;
        Track& track = modes.tracks[0];
        track = {track.now, before, (track.now.value - before.value) / step.length(), before.side()};
        return modes;
    }
    RootList between(const Modes& /*to*/, double /*share*/, const Reals& x) override {
        // Small multipliers are of no interest, and have no logarithm at 0.
        const double multiplier = x[0] * (1 - 2 * x[1]);
        return {{.value = {std::log(std::max(std::abs(multiplier), 0.5)), pi}, .error = epsilon}};
    }
};

/// The unknowns are r and n copies of y, each the image of the one before. n grows at every fifth step.
class FixedPoints final : public Kind {
public:
    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        residual[0] = x[0] * (1 - x[1]) - 1;
        jacobian.insert(jacobian.end(), {{0, 0, 1 - x[1]}, {0, 1, -x[0]}});
        for (int k = 1; k < count(residual); ++k) {
            residual[k] = x[0] * x[k] * (1 - x[k]) - x[k + 1];
            jacobian.insert(jacobian.end(),
                            {{k, 0, x[k] * (1 - x[k])}, {k, k, x[0] * (1 - 2 * x[k])}, {k, k + 1, -1}});
        }
        return true;
    }
    [[nodiscard]] Rules rules() const override {
        return {.parameters = {0},
                .limits = {{0, 1.6, -1}, {0, 3.5, 1}},
                .tests = {{"multiplier", {superstable}}},
                .crossings = {{Way::flip, {flip}}},
                .tolerance = 1e-10};
    }
    StabilityTracker& stability() override { return tracker_; }
    [[nodiscard]] std::string place_text(const Reals& x) const override { return std::to_string(x[0]); }
    Readings read(const Station& station, const Reals& /*scale*/) override {
        return {{{1 - 2 * station.x[1], 1e-14}}};
    }
    void describe(Event& event, Traits& /*traits*/) override {
        event.type = event.kind() == flip ? "flip" : "flat";
    }

    Transfer remesh(const Station& /*station*/, Metric& metric) override {
        if (++steps_ % 5 != 0)
            return {};
        metric.add_fixed(1);
        return [](Reals x) {
            x.push_back(x[1]);
            return x;
        };
    }
    [[nodiscard]] std::optional<TracedCurve> aligned(const TracedCurve& curve,
                                                     const Reals& x) const override {
        TracedCurve same = curve;
        same.metric.truncate(count(x));
        for (TracedVertex& vertex : same.vertices) {
            vertex.x.resize(x.size());
            vertex.tangent.resize(x.size());
        }
        return same;
    }

private:
    MultiplierTracker tracker_;
    int steps_ = 0;
};

Seed seed_at(double r) {
    Seed seed{
        .kind = orbit_of_map, .make = [] { return std::make_unique<FixedPoints>(); }, .x = {r, 1 - 1 / r}};
    seed.metric.add_parameter({1.6, 3.5});
    seed.metric.add_relative(1);
    return seed;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("a new kind of curve is traced with its special points, its multiplier and a changing mesh") {
    const TracedCurve curve =
        Tracer(seed_at(2.4)).trace({.interrupt = [](int) { return std::optional<End>(); }});
    CHECK(curve.warnings.empty());
    CHECK(curve.vertices.front().x[0] == 1.6);
    CHECK(curve.vertices.back().x[0] == 3.5);
    CHECK(curve.vertices.front().x.size() > curve.vertices.back().x.size());
    CHECK(curve.vertices.back().x.size() > 2);
    for (const TracedVertex& vertex : curve.vertices) {
        CHECK(vertex.x.back() == near(1 - 1 / vertex.x[0], 1e-12));
        CHECK(vertex.unstable == (vertex.x[0] > 3 + 1e-9 ? 1 : 0));
    }
    REQUIRE(curve.events.size() == 2);
    CHECK(curve.events[0].kind() == superstable);
    CHECK(curve.events[0].x[0] == near(2, 1e-12));
    CHECK(curve.events[1].type == "flip");
    CHECK(curve.events[1].x[0] == near(3, 1e-12));
    CHECK(curve.vertices[curve.events[1].vertex].x == curve.events[1].x);
    CHECK(Tracer(seed_at(3.3)).lies_on(curve));
}
