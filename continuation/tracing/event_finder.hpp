// Finds and locates the special points within one step.
#pragma once

#include "continuation/equilibria/root_tracker.hpp"
#include "continuation/path/locate.hpp"
#include "continuation/tracing/event.hpp"

namespace lagcont {

/// What is known at a station besides its position.
struct Observation {
    RootState roots;
    Readings readings;
    std::array<double, 2> test_slopes{}; ///< Per unit of length, over the last step.
};

class EventFinder {
public:
    EventFinder(Workspace& workspace, Kind& kind, Corrector& corrector, RootTracker& tracker,
                const std::vector<Event>& landmarks)
        : workspace_(workspace), kind_(kind), corrector_(corrector), tracker_(tracker), landmarks_(landmarks),
          tests_(kind.test_functions()) {}

    struct Findings {
        std::vector<Event> events; ///< In order along the step.
        /// Where the step crosses its limit, if it does and no event is there.
        std::optional<TracedVertex> end;
        bool moved = false;  ///< The system has been evaluated away from the end of the step.
        bool located = true; ///< If some point could not be, a shorter step should be tried.
    };

    /// If `insist`, a point that cannot be located is placed as well as the step allows, with an error to
    /// match.
    Findings search(const Driver::Proposal& proposal, const Observation& from, const Observation& to,
                    bool insist);

    /// A special point at the very end of a curve, `remainder` beyond the last station, which no step could
    /// cross.
    std::optional<Event> at_end(const Station& last, const Observation& there, double remainder,
                                const Reals& end, const Reals& scale);

private:
    struct Found {
        Event event;
        double sigma = 0;
        double clearance = 0; ///< Around it, where a test function may have a pole.
        int change = 0;       ///< In the number of unstable roots.
        int turning_stable = 0;
        bool turns = true; ///< The swept parameter may turn back there.
    };

    std::optional<Sample> sample(double sigma, int track, int test, const Limit* limit);
    Sampler sampler_of(int test);
    std::optional<Zero> locate(const Sampler& sampler, const Bracket& bracket, bool singular);
    /// The zero if it is good enough. If not, the step is marked for refusal, unless the caller insists.
    std::optional<Zero> accepted(std::optional<Zero> zero, const Bracket& bracket);
    [[nodiscard]] Found found_at(const Zero& zero, PointKind kind) const;
    bool find_landmark();
    void find_crossings(bool pairs_only);
    void include_coincident(Found& found, const Zero& zero, int track, std::vector<bool>& done) const;
    [[nodiscard]] std::optional<Bracket> bracket_of(int test) const;
    [[nodiscard]] std::optional<Bracket> sign_change_of(int test) const;
    [[nodiscard]] bool branches_at(const Zero& zero) const;
    bool find_by_geometry(const Track& track);
    void find_touched_branch_point();
    void count_zero_roots(Event& event);
    bool has_zero_root(const Reals& x);
    void find_test_zero(int test);
    void merge_coincident();
    [[nodiscard]] bool explains_everything() const;
    void count_along();
    void cut_at(const Limit& limit, Findings& findings);
    [[nodiscard]] bool reported(const Event& event) const;

    Workspace& workspace_;
    Kind& kind_;
    Corrector& corrector_;
    RootTracker& tracker_;
    const std::vector<Event>& landmarks_;
    std::vector<TestFunction> tests_;

    // The search in progress.
    const Step* step_ = nullptr;
    const Observation* from_ = nullptr;
    const Observation* to_ = nullptr;
    bool insist_ = false;
    bool moved_ = false;
    bool located_ = true;
    std::vector<Found> found_;
};

} // namespace lagcont
