#include "continuation/tracing/step_review.hpp"

namespace lagcont {
namespace {

/// A step may go this many times the distance to a predicted zero: past it, but too little to hide a second
/// one. The two differ, and are not round, lest steps land on the zero or on each other.
constexpr double mode_overshoot = 1.53;
constexpr double test_overshoot = 1.57;
/// Approaching a mode that only touches the boundary would take forever without a shortest step. Below it,
/// the parabola through the last three positions decides.
constexpr double shortest_mode_approach = 2.3e-4;
constexpr double shortest_test_approach = 0.011;
/// How far a margin may miss its linear prediction, relative to itself: at most, and as the aim for the next
/// step.
constexpr double largest_stray = 0.8;
constexpr double aimed_stray = 0.5;
/// The relative error of that parabola's extreme value.
constexpr double parabola_doubt = 1e-3;

/// Where, between the last two of three positions on one side, the parabola through them is on the other; or
/// 0.
double dip(const Track& track, const Track& earlier, double earlier_length, double length) {
    const double bend = (track.velocity - earlier.velocity).real() / (earlier_length + length);
    const double slope = track.velocity.real() - bend * length;
    const double turn = -slope / (2 * bend);
    const double start = earlier.now.value.real();
    const double extreme = start + slope * turn / 2;
    const double doubt =
        track.now.blur() + parabola_doubt * std::max(std::abs(start), std::abs(track.now.value.real()));
    return turn > 0 && turn < length && extreme * track.now.side() < -doubt ? turn : 0;
}

/// Whether a mode could cross at a point that would be reported.
bool matters(const Track& track, const Modes& modes, int max_unstable) {
    const int unstable = modes.stability.unstable.value_or(std::numeric_limits<int>::max());
    return track.before && track.now.side() != 0 &&
           (track.real() || track.now.side() > 0 || unstable <= max_unstable);
}

/// The same mode's track over the step before, or null.
const Track* earlier_track(const Modes& from, const Track& track) {
    const auto found = std::find_if(from.tracks.begin(), from.tracks.end(), [&](const Track& other) {
        return other.now.value == track.before->value;
    });
    return found != from.tracks.end() && found->before ? &*found : nullptr;
}

std::optional<Objection> check_count(const Modes& from, const Modes& to, int max_unstable) {
    int change = 0;
    for (const Track& track : to.tracks)
        if (track.before && !(to.length <= corner_length && crosses_receding(from, track)))
            change += track.now.weight() *
                      (static_cast<int>(track.now.side() > 0) - static_cast<int>(track.before->side() > 0));
    if (!from.tracked || !to.tracked)
        return std::nullopt;
    const std::optional<int>& before = from.stability.unstable;
    const std::optional<int>& after = to.stability.unstable;
    if (from.stability.confirmed && to.stability.confirmed &&
        (before && after ? *after - *before != change : (to.parity + from.parity + change) % 2 != 0))
        return Objection{retry_share * to.length,
                         "the roots that cross do not explain the change in the count", true};
    if (!before && after && *after <= max_unstable && to.length > short_step)
        return Objection{retry_share * to.length, "many roots become stable at once"};
    return std::nullopt;
}

void check_paths(const Modes& from, const Modes& to, int max_unstable, bool leaping, Review& review) {
    const auto limit_next = [&](double length) {
        review.longest_next = std::min(review.longest_next, std::max(length, shortest_mode_approach));
    };
    for (const Track& track : to.tracks) {
        if (!matters(track, to, max_unstable))
            continue;
        const double distance = std::abs(track.now.value.real());
        if (const double approach = -track.now.side() * track.velocity.real(); approach > 0)
            limit_next(mode_overshoot * distance / approach);
        const Track* earlier = earlier_track(from, track);
        if (earlier == nullptr || leaping)
            continue;
        const double stray = std::abs((track.velocity - earlier->velocity).real()) * to.length /
                             std::max(distance, std::abs(track.before->value.real()));
        if (stray > largest_stray && to.length > 2 * shortest_mode_approach) {
            review.objection = {to.length / 2, "a root near the axis strays from its path"};
            return;
        }
        limit_next(to.length * std::sqrt(aimed_stray / stray));
        if (const double turn = track.crossing() == 0 ? dip(track, *earlier, from.length, to.length) : 0;
            turn > corner_length) {
            review.objection = {turn, "a root may cross the axis and return"};
            return;
        }
    }
}

/// Where a sharp parabola meets the branch that it leaves, a step can slip from one onto the other with no
/// change of sign in any test. All that shows is a real mode that was about to cross, and has not.
bool may_have_slipped(const Modes& from, const Observation& to, int turning) {
    const Measured& test = to.readings.tests[turning];
    const double before = test.side() * (test.value - to.test_slopes[turning] * to.modes.length);
    // Along the parabola itself, the turning test falls toward its vertex.
    constexpr double clear_fall = 0.9;
    if (to.modes.length < 2 * shortest_mode_approach || before <= 0 ||
        std::abs(test.value) < clear_fall * before)
        return false;
    return std::any_of(to.modes.tracks.begin(), to.modes.tracks.end(), [&](const Track& track) {
        const Track* earlier =
            track.real() && track.before && track.crossing() == 0 ? earlier_track(from, track) : nullptr;
        return earlier != nullptr && earlier->now.side() == track.now.side() &&
               track.now.side() * (earlier->now.value + to.modes.length * earlier->velocity).real() <
                   -track.now.blur();
    });
}

} // namespace

bool crosses_receding(const Modes& from, const Track& track) {
    const Track* earlier = track.crossing() != 0 ? earlier_track(from, track) : nullptr;
    return earlier != nullptr && earlier->crossing() == 0 &&
           (earlier->now.value - earlier->before->value).real() * earlier->now.side() > earlier->now.blur();
}

Review review_step(const Modes& from, const Observation& to, const Rules& rules, bool leaping) {
    Review review{check_count(from, to.modes, rules.max_unstable)};
    if (!review.objection)
        check_paths(from, to.modes, rules.max_unstable, leaping, review);
    if (const std::optional<int> turning = rules.test_in(TestFunction::Role::turning);
        !review.objection && rules.slippery && turning && may_have_slipped(from, to, *turning))
        review.objection = {to.modes.length / 2, "the step may have slipped onto another branch"};
    for (int k = 0; k < count(to.test_slopes); ++k)
        if (const Measured& test = to.readings.tests[k]; test.side() * to.test_slopes[k] < 0 &&
                                                         rules.tests[k].steers &&
                                                         rules.tests[k].role != TestFunction::Role::touching)
            review.longest_next =
                std::min(review.longest_next,
                         std::max(-test_overshoot * test.value / to.test_slopes[k], shortest_test_approach));
    return review;
}

RootList receding_modes(const Modes& from, const Modes& to, int max_unstable) {
    RootList modes;
    for (const Track& track : to.tracks) {
        const Track* earlier = matters(track, to, max_unstable) ? earlier_track(from, track) : nullptr;
        if (earlier == nullptr || track.before->ghost)
            continue;
        const Root& middle = earlier->now;
        const double before = middle.side() * (earlier->before->value - middle.value).real();
        const double after = middle.side() * (track.now.value - middle.value).real();
        if (before > 0 && after >= 0 && std::max(before, after) > middle.blur() + track.now.blur())
            modes.push_back(middle);
    }
    return modes;
}

} // namespace lagcont
