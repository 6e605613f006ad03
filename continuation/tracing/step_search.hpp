// The state of the search for special points in one step: how to sample the curve there, and what has been
// found.
#pragma once

#include "continuation/path/locate.hpp"
#include "continuation/tracing/step_review.hpp"

namespace lagcont {

/// A place in the step at which the count changes, or that is a special point, or both.
struct Found {
    std::optional<Event> event;
    double sigma = 0;
    double clearance = 0;   ///< Around it, where a test function may have a pole.
    int change = 0;         ///< In the number of unstable modes.
    int turning_stable = 0; ///< The modes that are unstable before it and on the boundary at it.
    bool turns = true;      ///< The parameter may turn back there.
};

class StepSearch {
public:
    /// The parts of a tracer that the search works with.
    struct Tools {
        Kind& kind;
        const Rules& rules;
        Corrector& corrector;
    };

    /// If `insisting`, a point that cannot be located is placed as well as the step allows, with an error to
    /// match.
    StepSearch(Tools tools, const Step& searched, const Observation& first, const Observation& last,
               bool insisting)
        : kind(tools.kind), rules(tools.rules), step(searched), from(first), to(last), insist(insisting),
          corrector_(tools.corrector) {}

    Sampler test_sampler(int test);
    /// The tangent's component along the direction in which the parameters move at the start of the step.
    [[nodiscard]] double heading(const Reals& tangent) const;
    Sampler heading_sampler();
    Sampler mode_sampler(int track);
    Sampler limit_sampler(const Limit& limit);

    // Every sample carries these beside the unknowns, so that they are known at a zero too.
    [[nodiscard]] double determinant_in(const Reals& values) const { return values[count(step.scale())]; }
    [[nodiscard]] double turning_in(const Reals& values) const { return values[count(step.scale()) + 1]; }
    /// Only the samples of a mode carry all modes. For others this gives the track's value at the step's end.
    [[nodiscard]] Complex mode_in(const Reals& values, int track) const;

    /// The whole step, if the test is clear of 0 at both its ends.
    [[nodiscard]] std::optional<Bracket> bracket_of(int test) const;
    [[nodiscard]] std::optional<Bracket> sign_change_of(int test) const;

    /// By the secant method alone, which fails at a pole or a jump.
    [[nodiscard]] std::optional<Zero> solve(const Sampler& sampler, const Bracket& bracket) const;
    /// By the method that suits the point, and failing that by the other.
    [[nodiscard]] std::optional<Zero> locate(const Sampler& sampler, const Bracket& bracket,
                                             bool singular) const;
    /// The zero if it is good enough. If not, the search has failed, unless it insists.
    std::optional<Zero> accepted(std::optional<Zero> zero, const Bracket& bracket);
    [[nodiscard]] Found found_at(const Zero& zero, const Meaning& meaning) const;
    /// At a point where a real mode is 0 without crossing: sets its speed, and the multiplicity of a
    /// branching.
    void measure_zero_modes(Event& event);

    void sort();
    /// Whether an event has been found of which the predicate holds.
    template <class Predicate>
    [[nodiscard]] bool any_event(Predicate holds) const {
        return std::any_of(found.begin(), found.end(),
                           [&](const Found& one) { return one.event && holds(one); });
    }

    Kind& kind;
    const Rules& rules;
    const Step& step;
    const Observation& from;
    const Observation& to;
    bool insist;
    std::vector<Found> found;
    bool moved = false; ///< The system has been evaluated away from the end of the step.
    /// Why a shorter step should be tried, if it should.
    std::optional<std::string> failure;

private:
    /// `measure(station, sample)` sets the function's value.
    template <class Measure>
    std::optional<Sample> sample(double sigma, Measure measure);

    Corrector& corrector_;
};

} // namespace lagcont
