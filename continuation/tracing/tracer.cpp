#include "continuation/tracing/tracer.hpp"

#include "continuation/tracing/essential_end.hpp"
#include "continuation/tracing/overlap.hpp"

namespace lagcont {
namespace {

/// Turns the direction of travel around.
void reverse(Reals& tangent) {
    for (double& component : tangent)
        component = -component;
}

bool is_neutral(const Observation& there) {
    const auto zero = [](const Measured& test) { return std::isfinite(test.value) && test.side() == 0; };
    return there.modes.has_neutral() ||
           std::any_of(there.readings.tests.begin(), there.readings.tests.end(), zero);
}

/// Both halves begin with the same vertex, unless `backward` is empty.
void join(HalfCurve backward, HalfCurve forward, TracedCurve& curve) {
    curve.vertices.clear();
    const int offset = std::max(count(backward.vertices) - 1, 0);
    for (TracedVertex& vertex : backward.vertices) {
        reverse(vertex.tangent);
        vertex.traits.stable_side *= -1;
    }
    for (Event& event : backward.events)
        event.vertex = offset - event.vertex;
    for (Event& event : forward.events)
        event.vertex += offset;
    std::move(backward.vertices.rbegin(), backward.vertices.rbegin() + offset,
              std::back_inserter(curve.vertices));
    std::move(forward.vertices.begin(), forward.vertices.end(), std::back_inserter(curve.vertices));
    std::move(backward.events.rbegin(), backward.events.rend(), std::back_inserter(curve.events));
    std::move(forward.events.begin(), forward.events.end(), std::back_inserter(curve.events));
    for (HalfCurve* half : {&backward, &forward})
        std::move(half->near_misses.begin(), half->near_misses.end(), std::back_inserter(curve.near_misses));
    curve.ends = {backward.end, forward.end};
}

} // namespace

Tracer::Tracer(Seed seed)
    : seed_(std::move(seed)), kind_(seed_.make()), rules_(kind_->rules()), corrector_(*kind_, rules_.storage),
      entrance_({*kind_, rules_, corrector_}, seed_) {
    try {
        const Allowance allowance(rules_.allowance);
        start_ = entrance_.enter();
        if (start_ && seed_.source &&
            scaled_dot(start_->tangent, seed_.direction, seed_.metric.scales(seed_.x)) < 0)
            reverse(start_->tangent);
        // The entrance may have tried other places last, and lies_on() needs the quadrature for this one.
        const bool fitted = start_ && kind_->adapt(start_->x) != Evaluator::Fit::failed;
        if (fitted && rules_.essential &&
            !(kind_->stability().essential_margin() > least_essential_margin / 2))
            start_.reset();
    } catch (const Exhausted&) {
        start_.reset();
    }
}

bool Tracer::lies_on(const TracedCurve& curve) {
    if (curve.kind != seed_.kind)
        return false;
    if (const std::optional<bool> repeats = kind_->repeats(curve))
        return *repeats;
    const std::optional<TracedCurve> aligned = kind_->aligned(curve, start_->x);
    return lagcont::lies_on(aligned ? *aligned : curve, *start_, corrector_);
}

/// Makes the station the start.
Observation Tracer::observe_at(const Station& station, const Reals& scale) {
    start_ = corrector_.correct(station.x, station.tangent, scale, {}).value_or(station);
    start_->x = station.x;
    Observation there{kind_->stability().begin(station.x)};
    there.readings = kind_->read(*start_, scale);
    return there;
}

/// A mode or a test function that starts at 0 would never be seen to change sign, so such a start is moved a
/// little.
Observation Tracer::observe_start(const Reals& scale) {
    const Station given = *start_;
    Observation there = observe_at(given, scale);
    if (!is_neutral(there))
        return there;
    for (const double distance : {sidestep, -sidestep})
        if (const std::optional<Station> moved =
                entrance_.station_at(along(given.x, distance, given.tangent), given.tangent))
            if (Observation beside = observe_at(*moved, scale); !is_neutral(beside))
                return beside;
    return observe_at(given, scale);
}

void Tracer::trace_into(TracedCurve& curve, const Walk::Shared& shared) {
    const Allowance allowance(rules_.allowance);
    Reals scale = seed_.metric.scales(seed_.x);
    Observation there = observe_start(scale);
    shared.warnings.check_confirmed(start_->x, there.modes);
    Station start = *start_;
    bool remeshed = false;
    HalfCurve forward = [&] {
        Walk walk(shared, start, there);
        HalfCurve half = walk.run();
        remeshed = !kind_->rewind(curve.metric) && walk.remeshed();
        if (remeshed) {
            start = walk.start();
            scale = curve.metric.scales(start.x);
        }
        return half;
    }();
    HalfCurve backward{.end = forward.end};
    if (seed_.source) {
        backward = {.vertices = {forward.vertices[0], *seed_.source->vertex}, .end = seed_.source->end};
        backward.vertices[1].unstable = forward.vertices[0].unstable;
        for (TracedVertex& vertex : backward.vertices)
            reverse(vertex.tangent);
    } else if (forward.end != ends::closed && forward.end != ends::cancelled)
        if (const std::optional<End> end = shared.warnings.guard(start.x, [&] {
                // The tests are read again: the determinant changes sign with the tangent, and begin() may
                // change others.
                if (!kind_->begin(start.x, scale))
                    return;
                reverse(start.tangent);
                Station turned = corrector_.correct(start.x, start.tangent, scale, {}).value_or(start);
                if (!remeshed)
                    turned.x = start.x;
                there.readings = kind_->read(turned, scale);
                backward = Walk(shared, std::move(turned), std::move(there)).run();
            }))
            backward.end = *end;
    join(std::move(backward), std::move(forward), curve);
}

TracedCurve Tracer::trace(const TraceControl& control) {
    TracedCurve curve{.kind = seed_.kind,
                      .vertices = {{start_->x, start_->tangent, {}, kind_->traits_at(start_->x)}},
                      .metric = seed_.metric};
    curve.metric.forget_parameters();
    CurveWarnings warnings(*kind_);
    const StopWatcher watcher(control.should_stop);
    const Walk::Shared shared{{*kind_, rules_, corrector_}, curve.metric, seed_.landmarks, control, warnings};
    if (const std::optional<End> end = warnings.guard(seed_.x, [&] { trace_into(curve, shared); }))
        curve.ends = {*end, *end};
    curve.warnings = warnings.take();
    kind_->conclude(curve);
    return curve;
}

} // namespace lagcont
