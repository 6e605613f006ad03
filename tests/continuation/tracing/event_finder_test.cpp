#include "tests/continuation/tracing/toy_kind.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr PointKind by_pair{100};
constexpr PointKind by_real{101};
constexpr PointKind by_test{102};

ModeFormula pair_at(double place, double omega) {
    return [=](double p) { return Root{.value = {p - place, omega}, .pair = true, .error = epsilon}; };
}

ModeFormula real_at(double place) {
    return [=](double p) { return Root{.value = p - place, .error = epsilon}; };
}

Rules crossing_rules(int max_unstable) {
    return {.crossings = {{Way::pair, {.kind = by_pair, .limited = true}}, {Way::real, {by_real}}},
            .max_unstable = max_unstable};
}

/// What the finder makes of one step from p = 0.2 to 0.5.
StepFindings in_one_step(Parabola kind, const Limit* crossed = nullptr) {
    const Rules rules = kind.rules();
    Corrector corrector(kind, Storage::automatic);
    const Reals scale{1, 1};
    const auto station = [&](double p) { return corrector.correct({p, p * p}, {1, 0}, scale, {}).value(); };
    const Step step(station(0.2), station(0.5), scale);
    const Observation from{kind.stability().begin(step.from().x), kind.read(step.from(), scale)};
    const Observation to{kind.stability().advance(from.modes, step), kind.read(step.to(), scale)};
    return find_events({{kind, rules, corrector}, step, from, to, false}, crossed, {});
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the events of a step come in order, each with its multiplicity and the count before it") {
    Rules rules = crossing_rules(10);
    rules.tests = {{"none", {by_test}}, {"also none", {by_test}}, {"third", {by_test}}};
    const auto never = [](double) { return 1.0; };
    const StepFindings findings =
        in_one_step({rules,
                     {pair_at(0.45, 3), real_at(0.35), pair_at(0.25, 2), pair_at(0.25, 2)},
                     {never, never, [](double p) { return p * p - 0.16; }}});
    CHECK(!findings.failure);
    REQUIRE(findings.events.size() == 4);
    const std::array kinds{by_pair, by_real, by_test, by_pair};
    const std::array places{0.25, 0.35, 0.4, 0.45};
    const std::array counts{0, 4, 5, 5};
    for (int k = 0; k < 4; ++k) {
        const Event& event = findings.events[k];
        CHECK(event.kind() == kinds[k]);
        CHECK(std::abs(event.x[0] - places[k]) <= event.error);
        CHECK(event.error < 1e-10);
        CHECK(event.unstable == counts[k]);
        CHECK(event.multiplicity == (k == 0 ? 2 : 1));
    }
    CHECK(findings.events[3].crossing_omega == near(3));
}

TEST_CASE("a limited point is left out where too much is unstable, and still changes the count") {
    const StepFindings findings =
        in_one_step({crossing_rules(0), {pair_at(0.25, 1), pair_at(0.3, 2), real_at(0.4)}, {}});
    REQUIRE(findings.events.size() == 2);
    CHECK(findings.events[1].kind() == by_real);
    CHECK(findings.events[1].unstable == 4);
}

TEST_CASE("a pole of a test function is no event, and does not hide a zero beside it") {
    Rules rules = crossing_rules(10);
    rules.tests = {{.name = "ratio", .meaning = {by_test}, .pole_at_real_crossing = true}};
    const StepFindings findings =
        in_one_step({rules, {real_at(0.3)}, {[](double p) { return (p - 0.4) / (p - 0.3); }}});
    REQUIRE(findings.events.size() == 2);
    CHECK(findings.events[1].kind() == by_test);
    CHECK(findings.events[1].x[0] == near(0.4));
}

TEST_CASE("a step over a limit ends on it, and what lies beyond is dropped") {
    const Limit limit{1, 0.16, 1, ends::bound, true};
    const StepFindings findings =
        in_one_step({crossing_rules(10), {pair_at(0.3, 1), pair_at(0.45, 2)}, {}}, &limit);
    CHECK(findings.events.size() == 1);
    REQUIRE(findings.end.has_value());
    CHECK(findings.end.value().x[0] == near(0.4));
    CHECK(findings.end.value().unstable == 2);
}

TEST_CASE("a mode that crosses and returns over a short stretch is seen, and so is a point at the very end") {
    const ModeFormula brief = [](double p) {
        return Root{.value = {1e-8 - square(p - 1), 1}, .pair = true, .error = epsilon};
    };
    const TracedCurve curve = traced(parabola_seed([&] {
        return std::make_unique<Parabola>(crossing_rules(10), std::vector{brief, real_at(2)},
                                          std::vector<std::function<double(double)>>());
    }));
    REQUIRE(curve.events.size() == 3);
    CHECK(curve.events[0].x[0] == near(1 - 1e-4));
    CHECK(curve.events[1].x[0] == near(1 + 1e-4));
    CHECK(curve.events[2].x[0] == 2);
}
