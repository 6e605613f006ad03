#include "continuation/tracing/end_point.hpp"

namespace lagcont {
namespace {

/// The error of a linear extrapolation, as a share of its length.
constexpr double extrapolation_error = 0.01;
/// A curve whose unit tangent has a larger component along its parameter is not about to turn.
constexpr double largest_turning_slope = 1e-4;

} // namespace

std::optional<Event> event_at_end(const Rules& rules, const Station& last, const Observation& there,
                                  double remainder, const Reals& end, const Reals& scale) {
    double miss = 0;
    const auto vanishes = [&](double value, double slope, bool singular) {
        const double gap = std::abs(-value / slope - remainder);
        const bool there_too =
            gap < (singular ? same_singular_point : coincidence) + extrapolation_error * remainder;
        miss = there_too ? std::max(miss, gap) : miss;
        return there_too;
    };
    Event event{.x = end,
                .tangent = last.tangent,
                .scale = scale,
                .multiplicity = 0,
                .unstable = there.modes.stability.unstable};
    bool real = false;
    for (const Track& track : there.modes.tracks) {
        const Meaning* meaning = rules.meaning_of(track.way());
        if (meaning == nullptr || track.last_side == 0 ||
            !vanishes(track.now.value.real(), track.velocity.real(), track.real()) ||
            (event.multiplicity > 0 && meaning->kind != event.kind()))
            continue;
        event.meaning = *meaning;
        real = track.real();
        ++event.multiplicity;
        event.crossing_omega = track.now.value.imag();
        event.speed = modulus(track.velocity);
        if (event.unstable && track.now.side() > 0)
            *event.unstable -= track.now.weight();
    }
    // A real mode vanishes at a turn and at a branching alike; the tangent tells them apart.
    const int parameter = rules.parameters.back();
    if (const std::optional<int> branching = rules.test_in(TestFunction::Role::branching);
        branching && real && std::abs(last.tangent[parameter]) > largest_turning_slope * scale[parameter])
        event.meaning = rules.tests[*branching].meaning;
    for (int test = 0; test < count(there.test_slopes); ++test) {
        // The turning test adds nothing here, since a real mode vanishes with it.
        const TestFunction& function = rules.tests[test];
        if (function.role != TestFunction::Role::turning &&
            vanishes(there.readings.tests[test].value, there.test_slopes[test], function.singular) &&
            there.readings.tests[test].side() != 0) {
            event.meaning = function.meaning;
            event.multiplicity = std::max(event.multiplicity, 1);
        }
    }
    event.blur = solve_accuracy + 3 * miss;
    for (const int i : rules.parameters)
        event.error =
            std::max(event.error, event.blur * std::abs(last.tangent[i]) + epsilon * std::abs(end[i]));
    for (int i = 0; i < count(end); ++i)
        if (std::abs(end[i]) < event.blur * scale[i])
            event.x[i] = 0;
    return event.multiplicity > 0 && rules.reports(event) ? std::optional(event) : std::nullopt;
}

} // namespace lagcont
