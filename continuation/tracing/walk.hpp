// Follows a curve from a station in one direction, with its stability and its special points.
#pragma once

#include "continuation/tracing/curve_warnings.hpp"
#include "continuation/tracing/event_finder.hpp"

namespace lagcont {

struct TraceControl {
    /// Called at every step. Returns why the curve must end now, if it must.
    std::function<std::optional<End>(int vertices)> interrupt;
    Driver::Log log;
    /// Called during a long step. True if the run is to stop.
    std::function<bool()> should_stop = [] { return false; };
};

struct HalfCurve {
    std::vector<TracedVertex> vertices;
    std::vector<Event> events;
    std::vector<NearMiss> near_misses;
    End end = ends::stalled;
};

class Walk {
public:
    /// What the two halves of a curve have in common.
    struct Shared {
        StepSearch::Tools tools;
        Metric& metric;
        const std::vector<Landmark>& landmarks;
        const TraceControl& control;
        CurveWarnings& warnings;
    };

    Walk(const Shared& shared, Station start, Observation there);

    HalfCurve run();
    /// The first station, in the unknowns that the kind has now.
    [[nodiscard]] const Station& start() const { return driver_.start(); }
    [[nodiscard]] bool remeshed() const { return remeshed_; }

private:
    /// Returns why the curve ends with this proposal, if it does so before the driver ends it.
    std::optional<End> consider(const Driver::Proposal& proposal);
    std::optional<End> move_on(const Driver::Proposal& proposal, bool evaluated_elsewhere);
    /// What is found at the end of a proposed step. Empty if the step has been refused.
    std::optional<Observation> observe(const Driver::Proposal& proposal);
    bool remesh();
    void record(Event event);
    End conclude();
    [[nodiscard]] Driver::Log placed_log() const;

    const Shared& shared_;
    Kind& kind_;
    const Rules& rules_;
    Allowance allowance_;
    double margin_ = 1;    ///< The essential margin here.
    double travelled_ = 0; ///< Since it was last renewed.
    Observation here_;
    Driver driver_;
    HalfCurve half_;
    double longest_next_ = infinity;
    int failed_locations_ = 0; ///< Since the last special point.
    bool leaping_ = false;
    bool shortened_for_neutral_ = false;
    bool remeshed_ = false;
};

} // namespace lagcont
