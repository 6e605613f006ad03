// The curves of a run: traces seeds, and the seeds that their special points give, each curve once.
//
// Threads trace the next few seeds at once. The results are taken in order, and one that an earlier curve
// turns out to cover is dropped, so the outcome is that of tracing them one by one.
#pragma once

#include "continuation/plan/catalogue.hpp"
#include "continuation/tracing/tracer.hpp"

#include <atomic>
#include <chrono>
#include <deque>
#include <mutex>

namespace lagcont {

class Collection {
public:
    Collection(const Problem& problem, const RunOptions& options, Catalogue& catalogue)
        : problem_(problem), options_(options), catalogue_(catalogue) {}

    void add(Seed seed);
    /// Adds the seeds that `find` gives, and warns of its failures. `origin` is for messages.
    void add(const std::string& origin, const std::function<Offspring()>& find);
    /// A curve that needed no tracing.
    void add(TracedCurve curve) { catalogue_.add(curves_.emplace_back(std::move(curve))); }
    /// Traces until no seed is left. False if the run was stopped, or has reached a limit.
    bool trace_all();
    /// From here on deferred points are listed, and deferred seeds traced.
    void begin_search();

    /// Warns of each seed that could not be started, and that no curve has passed since.
    void warn_of_missing_curves();
    /// Whether the seed's curve has not been traced yet, and can be.
    bool is_new(const Seed& seed);

    [[nodiscard]] const std::deque<TracedCurve>& curves() const { return curves_; }
    /// Reports progress, and says when to stop.
    TraceControl control();
    void count_line();
    [[nodiscard]] bool cancelled() const { return cancelled_; }

private:
    struct Job;

    [[nodiscard]] double vertex_budget() const;
    [[nodiscard]] bool at_limit() const;
    bool still_new(Tracer& tracer, int first_curve);
    /// Tells the caller of the progress, which may include a new vertex. True if the run is to stop.
    bool report(int new_vertices);
    void trace_batch();
    [[nodiscard]] bool travels(const TracedCurve& curve) const;
    void commit(TracedCurve traced, const Tracer& tracer);

    const Problem& problem_;
    const RunOptions& options_;
    Catalogue& catalogue_;
    std::deque<Seed> branches_; ///< All equilibria are traced before any curve in two parameters.
    std::deque<Seed> others_;
    std::vector<Seed> deferred_;
    std::vector<Seed> failed_;

    std::deque<TracedCurve> curves_;
    std::vector<Landmark> landmarks_;
    int vertices_ = 0;
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    std::mutex callbacks_;
    Progress progress_;
    std::atomic<bool> cancelled_ = false;
};

} // namespace lagcont
