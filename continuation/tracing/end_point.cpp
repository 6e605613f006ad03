#include "continuation/tracing/end_point.hpp"

namespace lagcont {
namespace {

/// The error of a linear extrapolation, as a share of its length.
constexpr double extrapolation_error = 0.01;
/// A curve whose unit tangent has a larger component along its parameter is not about to turn.
constexpr double largest_turning_slope = 1e-4;

class EndSearch {
public:
    EndSearch(const Rules& rules, const Driver& driver, const Observation& there, const Reals& scale)
        : rules_(rules), driver_(driver), there_(there),
          blank_{.x = driver.last_point(),
                 .tangent = driver.station().tangent,
                 .scale = scale,
                 .multiplicity = 0,
                 .unstable = there.modes.stability.unstable,
                 .on_neutral_curve = there.modes.stays_neutral()} {}

    std::vector<Event> run() {
        for (const Track& track : there_.modes.tracks)
            add_mode(track);
        for (int test = 0; test < count(there_.test_slopes); ++test)
            add_test(test);
        if (real_.multiplicity > 0)
            others_.insert(others_.begin(), real_);
        for (Event& event : others_)
            finish(event);
        return std::move(others_);
    }

private:
    bool vanishes(double value, double slope, bool singular) {
        const double gap = std::abs(-value / slope - driver_.remainder());
        const bool there_too =
            gap < (singular ? same_singular_point : coincidence) + extrapolation_error * driver_.remainder();
        miss_ = there_too ? std::max(miss_, gap) : miss_;
        return there_too;
    }

    void add_mode(const Track& track) {
        const Meaning* meaning = rules_.meaning_of(track.way());
        if (meaning == nullptr || track.last_side == 0 ||
            !vanishes(track.now.value.real(), track.velocity.real(), track.real()))
            return;
        const double omega = track.now.value.imag();
        const auto same = std::find_if(others_.begin(), others_.end(), [&](const Event& other) {
            return std::abs(other.crossing_omega - omega) < same_singular_point * omega;
        });
        Event& event = track.real() ? real_ : (same != others_.end() ? *same : others_.emplace_back(blank_));
        event.meaning = *meaning;
        ++event.multiplicity;
        event.crossing_omega = omega;
        event.speed = modulus(track.velocity);
        turning_stable_ += track.now.side() > 0 ? track.now.weight() : 0;
        // A real mode vanishes at a turn and at a branching alike; the tangent tells them apart.
        const int parameter = rules_.parameters.back();
        if (const std::optional<int> branching = rules_.test_in(TestFunction::Role::branching);
            branching && track.real() &&
            std::abs(event.tangent[parameter]) > largest_turning_slope * event.scale[parameter])
            event.meaning = rules_.tests[*branching].meaning;
    }

    void add_test(int test) {
        // The turning test adds nothing here, since a real mode vanishes with it.
        const TestFunction& function = rules_.tests[test];
        const Measured& reading = there_.readings.tests[test];
        if (function.role == TestFunction::Role::turning || function.role == TestFunction::Role::touching ||
            reading.side() == 0 || !vanishes(reading.value, there_.test_slopes[test], function.singular))
            return;
        Event& event = function.meaning.zero_mode ? real_ : others_.emplace_back(blank_);
        event.meaning = function.meaning;
        event.multiplicity = std::max(event.multiplicity, 1);
    }

    void finish(Event& event) const {
        if (event.unstable)
            *event.unstable -= turning_stable_;
        const double along = solve_accuracy + 3 * miss_;
        event.blur = along + driver_.end_error();
        for (const int i : rules_.parameters)
            event.error = std::max(event.error, along * std::abs(event.tangent[i]) +
                                                    driver_.end_error() * event.scale[i] +
                                                    epsilon * std::abs(event.x[i]));
        for (int i = 0; i < count(event.x); ++i)
            if (std::abs(event.x[i]) < along * event.scale[i])
                event.x[i] = 0;
    }

    const Rules& rules_;
    const Driver& driver_;
    const Observation& there_;
    Event blank_;
    Event real_ = blank_; ///< All that says that a real mode is 0.
    std::vector<Event> others_;
    double miss_ = 0;
    int turning_stable_ = 0;
};

} // namespace

std::vector<Event> events_at_end(Kind& kind, const Rules& rules, const Driver& driver,
                                 const Observation& there, const Reals& scale) {
    // Where the equations are undefined, much tends to 0 and nothing happens.
    if (driver.end_is_singular())
        return {};
    std::vector<Event> events = EndSearch(rules, driver, there, scale).run();
    std::erase_if(events, [&](const Event& event) { return !rules.reports(event) || !kind.admits(event); });
    return events;
}

} // namespace lagcont
