#include "continuation/tracing/tracer.hpp"

#include "continuation/equilibria/problem_limits.hpp"
#include "continuation/equilibria/switching.hpp"
#include "continuation/tracing/landmarks.hpp"

#include <fmt/core.h>

namespace lagcont {
namespace {

std::unique_ptr<Kind> make_kind(Workspace& workspace, const Seed& seed) {
    switch (seed.kind) {
    case CurveKind::hopf: return hopf_kind(workspace, seed.multiplicity);
    case CurveKind::fold: return fold_kind(workspace);
    case CurveKind::branch_point: return branch_point_kind(workspace, seed.multiplicity, seed.sweep);
    case CurveKind::equilibrium: break;
    }
    return equilibrium_kind(workspace, 0, seed.x);
}

/// Turns the direction of travel around.
void reverse(Reals& tangent) {
    for (double& component : tangent)
        component = -component;
}

/// The longest next step that does not overshoot a test function's predicted zero by much, so that two zeros
/// cannot hide in it.
double approach_limit(const Observation& there) {
    double longest = infinity;
    for (int k = 0; k < count(there.test_slopes); ++k) {
        const Measured& test = there.readings.tests[k];
        if (test.side() * there.test_slopes[k] < 0)
            longest = std::min(longest, std::max(-1.57 * test.value / there.test_slopes[k], 0.011));
    }
    return longest;
}

} // namespace

std::string parameters_text(const Problem& problem, const Reals& x) {
    std::string text;
    for (int k = 0; k < count(problem.varied); ++k)
        text +=
            fmt::format("{}{} = {:.10g}", k > 0 ? ", " : "", problem.varied[k].name, x[problem.size() + k]);
    return text;
}

Tracer::Tracer(const Problem& problem, Seed seed)
    : seed_(std::move(seed)), workspace_(problem), kind_(make_kind(workspace_, seed_)),
      corrector_(*kind_, count(seed_.x), problem.storage), tracker_(workspace_, seed_.rate),
      finder_(workspace_, *kind_, corrector_, tracker_, seed_.landmarks), limits_(limits_of(problem)),
      scale_(seed_.metric.scales(seed_.x)),
      curve_{.kind = seed_.kind, .multiplicity = seed_.multiplicity, .metric = seed_.metric} {
    for (const Limit& limit : kind_->limits())
        limits_.push_back(limit);
}

std::optional<Station> Tracer::station_at(const Reals& guess, const Reals& direction) {
    std::optional<Station> station = corrector_.correct(guess, direction, scale_, {.iterations = 15});
    if (station && station->amplification < 1e12 && inside(limits_, station->x, scale_) &&
        scaled_distance(station->x, guess, scale_) < 0.3)
        return station;
    return std::nullopt;
}

/// The nearest point at which one parameter differs from the seed's by `distance`.
std::optional<Station> Tracer::station_beside(double distance) {
    std::optional<Station> nearest;
    for (const int i : kind_->free_parameters())
        for (const double side : {1.0, -1.0}) {
            const Reals direction = unit_direction(count(scale_), i, scale_[i]);
            Reals guess = along(seed_.x, side * distance, direction);
            std::optional<Station> station = station_at(guess, direction);
            // The Jacobian may be singular at the seed's states, whatever the parameter.
            for (const double push : {0.3 * distance, -0.3 * distance}) {
                for (int j = 0; j < workspace_.states(); ++j)
                    guess[j] = seed_.x[j] + push * scale_[j] * (0.5 + scattered(j, 0));
                if (!station)
                    station = station_at(guess, direction);
            }
            if (station && (!nearest || scaled_distance(station->x, seed_.x, scale_) <
                                            0.9 * scaled_distance(nearest->x, seed_.x, scale_)))
                nearest = std::move(station);
        }
    return nearest;
}

bool Tracer::enter() {
    if (!kind_->begin(seed_.x, scale_))
        return false;
    std::vector<Reals> directions;
    if (!seed_.direction.empty())
        directions.push_back(seed_.direction);
    for (const int i : kind_->free_parameters())
        directions.push_back(unit_direction(count(scale_), i));
    directions.push_back(scale_); // At a fold, only a direction with a share of the states will do.
    for (int i = 0; i < count(scale_); ++i)
        directions.back()[i] *= scattered(i, 0) - 0.3;

    std::optional<Station> start;
    const auto try_at_seed = [&] {
        for (int k = 0; k < count(directions) && !(start && start->amplification < 1e6); ++k)
            if (std::optional<Station> next = station_at(seed_.x, directions[k]);
                next && (!start || next->amplification < start->amplification))
                start = std::move(next);
    };
    if (!seed_.beside)
        try_at_seed();
    for (const double distance : {3.7e-3, 3.7e-4, 1e-5})
        if (!start)
            start = station_beside(distance);
    if (!start && seed_.beside && seed_.kind == CurveKind::equilibrium)
        try_at_seed();
    if (start)
        start_ = std::move(*start);
    return start.has_value();
}

bool Tracer::lies_on(const TracedCurve& curve) {
    if (curve.kind != seed_.kind || count(curve.vertices[0].x) != count(scale_))
        return false;
    const Reals& x = start_.x;
    const Reals scale = curve.metric.scales(x); // In which that curve's steps were short.
    const auto height = [&](const Reals& y) { return scaled_dot(along(y, -1, x), start_.tangent, scale); };
    double next_distance = scaled_distance(curve.vertices[0].x, x, scale);
    for (int k = 0; k + 1 < count(curve.vertices); ++k) {
        const TracedVertex& a = curve.vertices[k];
        const TracedVertex& b = curve.vertices[k + 1];
        const double distance = std::exchange(next_distance, scaled_distance(b.x, x, scale));
        if (std::min(distance, next_distance) < 1e-8)
            return true;
        const double chord = scaled_distance(a.x, b.x, scale);
        if (distance + next_distance > 1.1 * chord || height(a.x) * height(b.x) > 0)
            continue;
        // The known curve's own cubic picks the solution, which tells it from a neighbour however close.
        Station from{a.x, a.tangent};
        normalize(from, scale);
        const Step step(from, {b.x, b.tangent}, scale);
        double sigma = step.length() * height(a.x) / (height(a.x) - height(b.x));
        for (int iteration = 0; iteration < 4; ++iteration)
            sigma -= height(step.at(sigma)) / scaled_dot(step.at(sigma, 1), start_.tangent, scale);
        const Reals guess = step.at(sigma);
        const Reals slope = step.at(sigma, 1);
        const double alignment = square(scaled_dot(slope, start_.tangent, scale)) /
                                 scaled_dot(slope, slope, scale) /
                                 scaled_dot(start_.tangent, start_.tangent, scale);
        if (!(scaled_distance(guess, x, scale) < 0.01 * chord && alignment > 0.998))
            continue;
        const std::optional<Station> met = corrector_.correct(guess, start_.tangent, scale, {.adapt = false});
        if (met && distance_across(met->x, start_, scale) < 1e-7 + 1e-13 * start_.amplification)
            return true;
    }
    return false;
}

void Tracer::warn(const Reals& x, const std::string& message, bool incomplete) {
    constexpr int most_per_curve = 10;
    if (count(curve_.warnings) < most_per_curve)
        curve_.warnings.push_back(fmt::format("at {} {}", parameters_text(workspace_.problem(), x), message));
    curve_.complete = curve_.complete && !incomplete;
}

/// Once for each curve.
void Tracer::warn_if_unconfirmed(const Reals& x, const Observation& there) {
    if (!there.roots.stability.confirmed && !std::exchange(count_warned_, true))
        warn(x, "the number of unstable roots could not be confirmed, so bifurcations may be missing", true);
}

/// A root that starts on the axis would never be seen to cross it, so such a start is moved a little.
Observation Tracer::observe_start() {
    const auto look = [&](const Station& station) {
        start_ = corrector_.correct(station.x, station.tangent, scale_, {}).value_or(station);
        start_.x = station.x;
        workspace_.move_to(start_.x);
        Observation there{tracker_.begin(kind_->critical_roots(start_.x))};
        there.readings = kind_->read(start_, scale_);
        return there;
    };
    const Station given = start_;
    Observation there = look(given);
    const auto neutral = [&](const Observation& at) {
        const auto zero = [](const Measured& test) { return std::isfinite(test.value) && test.side() == 0; };
        return at.roots.has_neutral_root() ||
               std::any_of(at.readings.tests.begin(), at.readings.tests.end(), zero);
    };
    if (!neutral(there))
        return there;
    for (const double distance : {3.7e-3, -3.7e-3})
        if (const std::optional<Station> moved =
                station_at(along(given.x, distance, given.tangent), given.tangent))
            if (Observation beside = look(*moved); !neutral(beside))
                return beside;
    return look(given);
}

/// What is found at the end of a proposed step. Empty if the step has been refused.
std::optional<Observation> Tracer::observe(Driver& driver, const Driver::Proposal& proposal,
                                           const Observation& here) {
    const Step& step = proposal.step;
    const Reals& x = step.to().x;
    const bool resolved = workspace_.spectrum().move_to(x);
    Observation there{.readings = kind_->read(step.to(), step.scale())};
    there.roots =
        tracker_.advance(here.roots, step, kind_->critical_roots(step.from().x), kind_->critical_roots(x));
    there.roots.stability.confirmed = there.roots.stability.confirmed && resolved;
    for (int k = 0; k < count(there.test_slopes); ++k)
        there.test_slopes[k] = (there.readings.tests[k].value - here.readings.tests[k].value) / step.length();

    if (const std::optional<Objection> objection = tracker_.object(here.roots, there.roots, leaping_)) {
        if (step.length() > corner_length) {
            driver.refuse(objection->length, objection->reason);
            return std::nullopt;
        }
        if (objection->miscount)
            warn(x,
                 "the number of unstable roots changes with no root crossing the axis: the equations are not "
                 "smooth there, or the point is degenerate",
                 false);
    }
    const bool landed_on_axis = !leaping_ && there.roots.has_neutral_root() && !here.roots.has_neutral_root();
    const bool newly_unconfirmed = !there.roots.stability.confirmed && here.roots.stability.confirmed;
    if ((landed_on_axis || newly_unconfirmed) && !proposal.end &&
        !std::exchange(shortened_for_neutral_, true)) {
        driver.refuse(0.71 * step.length(), "a root is too close to the axis to be counted");
        return std::nullopt;
    }
    return there;
}

/// Works out the coefficients that belong to a special point.
void Tracer::describe(Event& event, TracedVertex& vertex) {
    const bool on_hopf_curve = seed_.kind == CurveKind::hopf;
    if (on_hopf_curve)
        vertex.readings.omega = event.x.back();
    if (event.kind == PointKind::generalized_hopf)
        event.l1 = vertex.readings.l1 = 0.0;
    const bool has_l1 = event.kind == PointKind::hopf || event.kind == PointKind::hopf_hopf;
    if (!has_l1 && seed_.kind != CurveKind::equilibrium)
        return;
    const double omega = on_hopf_curve ? event.x.back() : event.crossing_omega;
    const int multiplicity =
        std::min(on_hopf_curve ? seed_.multiplicity : event.multiplicity, workspace_.states());
    if (has_l1 && multiplicity > 1)
        return;
    Bordered null_space(workspace_.states(), multiplicity, event.scale, workspace_.problem().storage);
    if (!settle_at(workspace_, event.x, {0, omega}, event.scale, null_space))
        return;
    const auto finite = [](double value) {
        return std::isfinite(value) ? std::optional(value) : std::nullopt;
    };
    if (has_l1)
        (on_hopf_curve ? vertex.readings.l1 : event.l1) =
            finite(first_lyapunov(workspace_, event.x, omega, null_space).value);
    else if (event.kind == PointKind::fold)
        event.quadratic = finite(fold_coefficient(workspace_, event.x, null_space));
    else
        event.type = branch_point_type(workspace_, event, null_space);
}

void Tracer::record(Half& half, Event event) {
    TracedVertex vertex{event.x, event.tangent, event.unstable};
    vertex.readings.stable_side = half.vertices.back().readings.stable_side;
    describe(event, vertex);
    if (half.vertices.size() > 1 && scaled_distance(half.vertices.back().x, event.x, event.scale) < 1e-8 &&
        (half.events.empty() || half.events.back().vertex + 1 < count(half.vertices)))
        half.vertices.pop_back();
    event.vertex = count(half.vertices);
    half.vertices.push_back(std::move(vertex));
    half.events.push_back(std::move(event));
}

/// Closes a half that the driver could take no further.
void Tracer::conclude(Half& half, const Driver& driver, const Observation& here) {
    half.end = driver.end();
    const Reals end = driver.last_point();
    const Reals scale = curve_.metric.scales(end);
    if (half.end == End::stalled)
        warn(end, "the curve stalls: " + driver.last_failure(), true);
    if (half.end == End::closed || half.end == End::escaped || half.end == End::stalled)
        return;
    if (std::optional<Event> event = finder_.at_end(driver.station(), here, driver.remainder(), end, scale)) {
        record(half, std::move(*event));
    } else if (driver.remainder() > 1e-9) {
        half.vertices.push_back(half.vertices.back());
        half.vertices.back().x = end;
    } else {
        half.vertices.back().x = end;
    }
}

Tracer::Half Tracer::trace_half(Station start, Observation here, const TraceControl& control) {
    Half half;
    Driver::Log log;
    const Driver* running = nullptr;
    if (control.log)
        log = [&](const std::string& line) {
            control.log(fmt::format("  at {}: {}",
                                    parameters_text(workspace_.problem(), running->station().x), line));
        };
    half.vertices.push_back({start.x, start.tangent, here.roots.stability.unstable, here.readings});
    leaping_ = false;
    Driver driver(corrector_, curve_.metric, limits_, std::move(start), log);
    running = &driver;
    int failed_locations = 0;
    while (const std::optional<Driver::Proposal> proposal = driver.propose()) {
        const Step& step = proposal->step;
        if (!kind_->persists(step.to(), step.scale())) {
            half.end = End::not_persistent;
            return half;
        }
        std::optional<Observation> there = observe(driver, *proposal, here);
        if (!there)
            continue;
        EventFinder::Findings findings =
            finder_.search(*proposal, here, *there, step.length() < corner_length || failed_locations > 40);
        if (!findings.located) {
            ++failed_locations;
            driver.refuse(0.3 * step.length(), "a special point could not be located");
            continue;
        }
        warn_if_unconfirmed(step.to().x, *there);
        failed_locations = findings.events.empty() ? failed_locations : 0;
        for (Event& event : findings.events)
            record(half, std::move(event));
        if (proposal->crossed != nullptr) {
            if (findings.end) {
                findings.end->readings = here.readings;
                findings.end->readings.l1.reset();
                if (here.readings.omega)
                    findings.end->readings.omega = findings.end->x.back();
                half.vertices.push_back(std::move(*findings.end));
            }
            half.end = proposal->crossed->end;
            return half;
        }
        if (!findings.moved || seed_.kind == CurveKind::equilibrium ||
            corrector_.correct(step.to().x, step.to().tangent, step.scale(), {}))
            kind_->anchor(step.scale());
        half.vertices.push_back(
            {step.to().x, step.to().tangent, there->roots.stability.unstable, there->readings});
        here = std::move(*there);
        shortened_for_neutral_ = false;
        if (const Event* landmark = unreachable_landmark(step, seed_.landmarks)) {
            warn(step.to().x,
                 "the equations become singular to rounding: the curve is joined to the highly symmetric "
                 "branch point ahead by a straight line, and other branches there may be missing",
                 true);
            record(half, *landmark);
            half.end = End::branch_point;
            return half;
        }
        const double leap = leap_length(step, seed_.landmarks);
        leaping_ = leap > 0;
        driver.accept(*proposal, std::min(here.roots.longest_next, approach_limit(here)), leap);
        if (const std::optional<End> interruption = control.interrupt(count(half.vertices));
            interruption && !proposal->end) {
            half.end = *interruption;
            warn(step.to().x,
                 half.end == End::limit ? "the curve is cut short by the limit on points"
                                        : "the run was stopped",
                 true);
            return half;
        }
    }
    conclude(half, driver, here);
    return half;
}

TracedCurve Tracer::trace(const TraceControl& control) {
    Observation there = observe_start();
    warn_if_unconfirmed(start_.x, there);
    Half forward = trace_half(start_, there, control);
    Half backward{.end = forward.end};
    if (forward.end != End::closed && forward.end != End::cancelled && kind_->begin(start_.x, scale_)) {
        // The tangent's sign enters the curve's determinant, and the borders were chosen anew: read again.
        reverse(start_.tangent);
        Station start = corrector_.correct(start_.x, start_.tangent, scale_, {}).value_or(start_);
        start.x = start_.x;
        there.readings = kind_->read(start, scale_);
        backward = trace_half(std::move(start), std::move(there), control);
        backward.vertices.erase(backward.vertices.begin());
    }

    const int offset = count(backward.vertices);
    std::reverse(backward.vertices.begin(), backward.vertices.end());
    std::reverse(backward.events.begin(), backward.events.end());
    for (TracedVertex& vertex : backward.vertices) {
        reverse(vertex.tangent);
        vertex.readings.stable_side *= -1;
    }
    for (Event& event : backward.events)
        event.vertex = offset - event.vertex;
    curve_.vertices = std::move(backward.vertices);
    curve_.events = std::move(backward.events);
    std::move(forward.vertices.begin(), forward.vertices.end(), std::back_inserter(curve_.vertices));
    for (Event& event : forward.events) {
        event.vertex += offset;
        curve_.events.push_back(std::move(event));
    }
    // Within rounding of a pitchfork, the root that touches the axis may seem to cross it.
    const std::vector<Event> events = curve_.events;
    std::erase_if(curve_.events, [&](const Event& fold) {
        return fold.kind == PointKind::fold &&
               std::any_of(events.begin(), events.end(), [&](const Event& other) {
                   return other.kind == PointKind::branch_point &&
                          scaled_distance(other.x, fold.x, fold.scale) <
                              (other.type == "transcritical" ? 1e-7 : 1e-4);
               });
    });
    curve_.ends = {backward.end, forward.end};
    return std::move(curve_);
}

} // namespace lagcont
