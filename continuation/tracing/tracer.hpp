// Traces one curve from a seed, in both directions.
//
// A tracer shares nothing with any other, so curves can be traced on separate threads with the same results.
#pragma once

#include "continuation/tracing/entrance.hpp"
#include "continuation/tracing/walk.hpp"

namespace lagcont {

class Tracer {
public:
    /// Looks for a regular point of the curve at or beside the seed.
    explicit Tracer(Seed seed);
    Tracer(const Tracer&) = delete;
    Tracer& operator=(const Tracer&) = delete;
    ~Tracer() = default;

    [[nodiscard]] const Seed& seed() const { return seed_; }
    [[nodiscard]] Kind& kind() const { return *kind_; }
    /// Whether there is such a point. The next two need one.
    [[nodiscard]] bool entered() const { return start_.has_value(); }
    /// Whether that point is on a curve that has been traced.
    bool lies_on(const TracedCurve& curve);
    TracedCurve trace(const TraceControl& control);

private:
    Observation observe_at(const Station& station, const Reals& scale);
    Observation observe_start(const Reals& scale);
    void trace_into(TracedCurve& curve, const Walk::Shared& shared);

    Seed seed_;
    std::unique_ptr<Kind> kind_;
    Rules rules_;
    Corrector corrector_;
    Entrance entrance_;
    std::optional<Station> start_;
};

} // namespace lagcont
