// Traces one curve from a seed, in both directions, with its stability and its special points.
//
// A tracer shares nothing with any other, so curves can be traced on separate threads with the same results.
#pragma once

#include "continuation/tracing/event_finder.hpp"
#include "continuation/tracing/seed.hpp"

namespace lagcont {

struct TraceControl {
    /// Called at every step. Returns why the curve must end now, if it must.
    std::function<std::optional<End>(int vertices)> interrupt;
    Driver::Log log;
};

class Tracer {
public:
    Tracer(const Problem& problem, Seed seed);

    /// Finds a regular point of the curve at or beside the seed. Call it first.
    bool enter();
    [[nodiscard]] bool entered() const { return !start_.x.empty(); }
    /// Whether that point is on a curve that has been traced.
    bool lies_on(const TracedCurve& curve);
    TracedCurve trace(const TraceControl& control);

private:
    struct Half {
        std::vector<TracedVertex> vertices;
        std::vector<Event> events;
        End end = End::stalled;
    };

    std::optional<Station> station_at(const Reals& guess, const Reals& direction);
    std::optional<Station> station_beside(double distance);
    Observation observe_start();
    Half trace_half(Station start, Observation here, const TraceControl& control);
    std::optional<Observation> observe(Driver& driver, const Driver::Proposal& proposal,
                                       const Observation& here);
    void record(Half& half, Event event);
    void conclude(Half& half, const Driver& driver, const Observation& here);
    void describe(Event& event, TracedVertex& vertex);
    void warn(const Reals& x, const std::string& message, bool incomplete);
    void warn_if_unconfirmed(const Reals& x, const Observation& there);

    Seed seed_;
    Workspace workspace_;
    std::unique_ptr<Kind> kind_;
    Corrector corrector_;
    RootTracker tracker_;
    EventFinder finder_;
    std::vector<Limit> limits_;
    Reals scale_;
    Station start_;
    TracedCurve curve_;
    bool leaping_ = false;
    bool count_warned_ = false;
    bool shortened_for_neutral_ = false;
};

/// Such as "tau = 1.5, m = 7".
std::string parameters_text(const Problem& problem, const Reals& x);

} // namespace lagcont
