#include "continuation/tracing/crossing_points.hpp"

#include "continuation/tracing/folding_points.hpp"

namespace lagcont {
namespace {

/// The fewest unstable modes that there can be anywhere in the step.
int fewest_unstable(const StepSearch& search) {
    const std::optional<int>& before = search.from.modes.stability.unstable;
    int fewest =
        before.value_or(search.to.modes.stability.unstable.value_or(std::numeric_limits<int>::max()));
    for (const Track& track : search.to.modes.tracks)
        fewest -= track.crossing() == (before ? -1 : 1) ? track.now.weight() : 0;
    return fewest;
}

/// Counts the modes that cross at the same point and frequency as `track`, and marks them as done.
void include_coincident(const StepSearch& search, Found& found, const Zero& zero, int track,
                        std::vector<bool>& done) {
    const std::vector<Track>& tracks = search.to.modes.tracks;
    const Complex own = search.mode_in(zero.values, track);
    Event& event = *found.event;
    event.multiplicity = 0;
    event.crossing_omega = own.imag();
    event.speed = modulus(tracks[track].velocity);
    for (int k = 0; k < count(tracks); ++k) {
        const double near =
            (coincidence + 4 * event.blur) * std::max(event.speed, modulus(tracks[k].velocity));
        const bool together = k == track || modulus(search.mode_in(zero.values, k) - own) <= near;
        if (done[k] || !tracks[k].before || tracks[k].way() != tracks[track].way() || !together ||
            tracks[k].stays_zero())
            continue;
        done[k] = true;
        ++event.multiplicity;
        found.change += tracks[k].crossing() * tracks[k].now.weight();
        found.turning_stable += tracks[k].last_side > 0 ? tracks[k].now.weight() : 0;
    }
}

/// Newton's method may fail on the second copy of a double pair, which is then located on its own. False
/// unless `found` is such a copy of an earlier point.
bool merge_into_twin(std::vector<Found>& earlier, const Found& found) {
    const Event& event = *found.event;
    for (Found& twin : earlier) {
        if (!twin.event || twin.event->kind() != event.kind())
            continue;
        const double near = coincidence + 10 * (event.blur + twin.event->blur);
        if (std::abs(twin.sigma - found.sigma) > near ||
            std::abs(twin.event->crossing_omega - event.crossing_omega) >
                near * event.speed + same_solution * event.crossing_omega)
            continue;
        twin.event->multiplicity += event.multiplicity;
        twin.change += found.change;
        twin.turning_stable += found.turning_stable;
        return true;
    }
    return false;
}

std::optional<Zero> locate_crossing(StepSearch& search, int index, const Bracket& bracket) {
    const Track& track = search.to.modes.tracks[index];
    // A mode that lingered on the boundary has no bracket: it crossed somewhere before this step.
    if (track.before->side() == 0)
        return Zero{0, search.step.from().x, std::min(track.before->blur() / modulus(track.velocity), 1.0)};
    return search.accepted(search.locate(search.mode_sampler(index), bracket, track.real()), bracket);
}

} // namespace

int real_change(const Modes& modes) {
    int change = 0;
    for (const Track& track : modes.tracks)
        change += track.real() ? track.crossing() : 0;
    return change;
}

void find_crossings(StepSearch& search, bool real_explained) {
    if (!search.to.modes.has_crossing())
        return;
    const std::vector<Track>& tracks = search.to.modes.tracks;
    std::optional<FoldingPoints> folding = FoldingPoints::of(search);
    // Two real modes that touch the boundary together, from opposite sides, look as if they had changed
    // places.
    real_explained = real_explained || (folding && real_change(search.to.modes) == 0 && folding->turns());
    const bool too_unstable = fewest_unstable(search) > search.rules.max_unstable;

    std::vector<bool> done(tracks.size());
    for (int k = 0; k < count(tracks) && !search.failure; ++k) {
        const Track& track = tracks[k];
        if (done[k] || track.crossing() == 0 || (real_explained && track.real()))
            continue;
        const Meaning* meaning = search.rules.meaning_of(track.way());
        const Bracket bracket{0, track.before->value.real(), search.step.length(), track.now.value.real()};
        if (meaning == nullptr || (meaning->limited && too_unstable) ||
            (search.insist && crosses_receding(search.from.modes, track))) {
            // No point to report, but the count changes.
            search.found.push_back(
                {.sigma = bracket.to * bracket.from_test / (bracket.from_test - bracket.to_test),
                 .clearance = bracket.to,
                 .change = track.crossing() * track.now.weight()});
            continue;
        }
        const bool folds = folding && track.real();
        if (folds && folding->find_by_test(track))
            continue;
        if (const std::optional<Zero> zero = locate_crossing(search, k, bracket)) {
            Found found = search.found_at(*zero, *meaning);
            include_coincident(search, found, *zero, k, done);
            if (folds)
                found.event->meaning = folding->meaning_at(*zero, found.event->multiplicity);
            if (track.real() || !merge_into_twin(search.found, found))
                search.found.push_back(std::move(found));
        }
    }
}

} // namespace lagcont
