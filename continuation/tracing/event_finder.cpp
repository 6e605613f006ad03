#include "continuation/tracing/event_finder.hpp"

#include "continuation/tracing/crossing_points.hpp"
#include "continuation/tracing/folding_points.hpp"
#include "continuation/tracing/test_points.hpp"

namespace lagcont {
namespace {

/// A step passes through a landmark if its cubic misses it by less than this share of its length.
constexpr double landmark_miss = 1e-3;

bool find_landmark(StepSearch& search, const std::vector<Landmark>& landmarks) {
    const Step& step = search.step;
    for (const Landmark& landmark : landmarks) {
        const Event& point = landmark.event;
        const double sigma = scaled_dot(along(point.x, -1, step.from().x), step.from().tangent, step.scale());
        if (sigma <= 0 || sigma > step.length() ||
            scaled_distance(step.at(sigma), point.x, step.scale()) > landmark_miss * step.length())
            continue;
        Found& found = search.found.emplace_back(Found{point, sigma});
        found.event->tangent = step.at(sigma, 1);
        found.change = real_change(search.to.modes);
        found.turning_stable = search.from.modes.stability.unstable.value_or(0) - point.unstable.value_or(0);
        return true;
    }
    return false;
}

/// How many of the modes that are 0 at a point were counted as unstable up to it, if it was found by a test
/// function and not by their crossing. They are taken to be the real modes nearest the boundary.
int counted_zero_modes(const StepSearch& search, const Found& found) {
    const Meaning& meaning = found.event->meaning;
    int zeros =
        meaning.zero_mode && found.change == 0 && found.turning_stable == 0 ? found.event->multiplicity : 0;
    int counted = 0;
    for (const Track& track : search.to.modes.tracks)
        if (track.real() && track.before && zeros-- > 0) {
            // A crossing that is listed on its own is placed by linear interpolation, maybe just before the
            // point.
            const bool listed_apart = !meaning.branching && track.crossing() != 0;
            const double margin = track.before->value.real() + found.sigma * track.velocity.real();
            counted += (listed_apart ? margin > 0 : track.before->side() > 0) ? 1 : 0;
        }
    return counted;
}

/// Walks the count through the crossings, from whichever end of the step knows it.
void count_along(StepSearch& search) {
    std::optional<int> unstable = search.from.modes.stability.unstable;
    if (!unstable) {
        unstable = search.to.modes.stability.unstable;
        if (!unstable)
            return;
        for (const Found& found : search.found)
            *unstable -= found.change;
    }
    // Points that coincide share one count, which leaves out the critical modes of them all.
    for (auto first = search.found.begin(); first != search.found.end();) {
        const auto last = std::find_if(first + 1, search.found.end(), [&](const Found& found) {
            return !first->event || !found.event ||
                   found.sigma - first->sigma > coincidence + first->event->blur + found.event->blur;
        });
        int there = *unstable;
        int counted = 0;
        for (auto found = first; found != last; ++found) {
            there -= found->turning_stable;
            counted = std::max(counted, found->event ? counted_zero_modes(search, *found) : 0);
            *unstable += found->change;
        }
        for (; first != last; ++first)
            if (first->event)
                first->event->unstable = std::max(there - counted, 0);
    }
}

/// Drops what lies beyond the limit. Returns the vertex on it, unless a special point is there.
std::optional<TracedVertex> cut_at(StepSearch& search, const Limit& limit) {
    const Step& step = search.step;
    std::vector<Found>& all = search.found;
    int kept = 0;
    for (int k = 0; k < count(all); ++k)
        if (std::optional<Event>& event = all[k].event;
            event && search.rules.reports(*event) &&
            std::abs(limit.excess(event->x)) <= (coincidence + event->blur) * step.scale()[limit.index]) {
            event->x[limit.index] = limit.value;
            kept = k + 1;
        }
    if (kept > 0) {
        all.resize(kept);
        return std::nullopt;
    }
    const Bracket bracket{0, limit.excess(step.from().x), step.length(), limit.excess(step.to().x)};
    const std::optional<Zero> zero =
        search.accepted(search.locate(search.limit_sampler(limit), bracket, true), bracket);
    if (!zero)
        return std::nullopt;
    std::erase_if(all, [&](const Found& found) { return found.sigma > zero->sigma; });
    const Meaning* special = search.rules.meaning_of(limit.end);
    Found end = search.found_at(*zero, special != nullptr ? *special : Meaning{});
    Event& event = *end.event;
    event.x[limit.index] = limit.value;
    event.unstable = search.from.modes.stability.unstable;
    for (const Found& found : all)
        if (event.unstable)
            *event.unstable += found.change;
    event.speed = step.scale()[limit.index];
    if (special == nullptr)
        return TracedVertex{event.x, event.tangent, event.unstable};
    all.push_back(std::move(end));
    return std::nullopt;
}

} // namespace

StepFindings find_events(StepSearch search, const Limit* crossed, const std::vector<Landmark>& landmarks) {
    find_crossings(search, find_landmark(search, landmarks));
    search.sort();
    std::optional<FoldingPoints> folding = FoldingPoints::of(search);
    if (folding && !search.failure) {
        folding->merge_branchings();
        folding->find_without_crossing();
    }
    find_test_zeros(search, crossed);
    // The modes and the tests must tell the same story. A shorter step takes apart what either has run
    // together.
    if (!search.insist && !search.failure) {
        if (folding && !folding->turn_is_explained())
            search.failure = "the curve turns with no special point";
        cross_check_tests(search);
    }
    search.sort();
    count_along(search);
    StepFindings findings;
    if (crossed != nullptr && !search.failure)
        findings.end = cut_at(search, *crossed);
    findings.failure = std::move(search.failure);
    findings.moved = search.moved;
    for (Found& found : search.found)
        if (found.event && search.rules.reports(*found.event))
            findings.events.push_back(std::move(*found.event));
    return findings;
}

} // namespace lagcont
