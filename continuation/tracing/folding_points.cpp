#include "continuation/tracing/folding_points.hpp"

namespace lagcont {
namespace {

/// At a branching, the determinant is below this share of its values at the ends of the stencil.
constexpr double vanishing_share = 0.01;

} // namespace

std::optional<FoldingPoints> FoldingPoints::of(StepSearch& search) {
    const std::optional<int> branching = search.rules.test_in(TestFunction::Role::branching);
    const std::optional<int> turning = search.rules.test_in(TestFunction::Role::turning);
    return branching && turning ? std::optional(FoldingPoints(search, *branching, *turning)) : std::nullopt;
}

/// The curve's determinant vanishes at a branching, and not at a turn.
bool FoldingPoints::branches_at(const Zero& zero) const {
    if (zero.before.empty())
        return search_.step.from().determinant.sign != search_.step.to().determinant.sign;
    const auto size = [&](const Reals& values) { return std::abs(search_.determinant_in(values)); };
    return size(zero.values) < vanishing_share * std::max(size(zero.before), size(zero.after));
}

const Meaning& FoldingPoints::meaning_at(const Zero& zero, int multiplicity) const {
    return meaning_of(multiplicity > 1 || branches_at(zero) ? branching_ : turning_);
}

bool FoldingPoints::has_found(int test) const {
    return search_.any_event(
        [&](const Found& found) { return found.event->kind() == meaning_of(test).kind; });
}

bool FoldingPoints::find_by_test(const Track& track) {
    const std::vector<Track>& tracks = search_.to.modes.tracks;
    const auto real_crossing = [](const Track& other) { return other.real() && other.crossing() != 0; };
    const bool branches = search_.sign_change_of(branching_).has_value();
    if (std::count_if(tracks.begin(), tracks.end(), real_crossing) > 1 || branches == turns())
        return false;
    const int test = branches ? branching_ : turning_;
    const std::optional<Zero> zero =
        search_.locate(search_.test_sampler(test), *search_.sign_change_of(test), branches);
    if (!zero || zero->error() > 10 * search_.rules.tolerance)
        return false;
    Found& found = search_.found.emplace_back(search_.found_at(*zero, meaning_of(test)));
    found.event->speed = modulus(track.velocity);
    found.change = track.crossing();
    found.turning_stable = track.last_side > 0 ? 1 : 0;
    return true;
}

void FoldingPoints::merge_branchings() {
    std::vector<Found>& all = search_.found;
    const auto branching = [](const Found& found) { return found.event && found.event->meaning.branching; };
    for (int k = count(all) - 1; k > 0; --k) {
        Found& kept = all[k - 1];
        const Found& other = all[k];
        if (!branching(kept) || !branching(other) ||
            other.sigma - kept.sigma > 10 * (coincidence + kept.event->blur + other.event->blur))
            continue;
        kept.event->multiplicity += other.event->multiplicity;
        kept.change += other.change;
        kept.turning_stable += other.turning_stable;
        all.erase(all.begin() + k);
    }
}

void FoldingPoints::find_without_crossing() {
    if (has_found(branching_))
        return;
    std::optional<Zero> best;
    std::optional<Bracket> changed;
    // Either test may have a zero of higher order here, so the one that locates it better is used.
    for (const int test : {branching_, turning_}) {
        const std::optional<Bracket> bracket = search_.sign_change_of(test);
        if (!bracket || (test == turning_ && has_found(turning_)) ||
            (best && best->error() < search_.rules.tolerance))
            continue;
        // A function that has been growing changes sign at a pole, which is no special point.
        const bool growing =
            !search_.from.test_slopes.empty() && search_.from.test_slopes[test] * bracket->from_test > 0;
        changed = growing && search_.insist ? changed : bracket;
        std::optional<Zero> zero = search_.locate(search_.test_sampler(test), *bracket, true);
        if (zero && (!best || zero->error() < best->error()))
            best = std::move(zero);
    }
    if (const std::optional<Zero> zero = changed ? search_.accepted(best, *changed) : best) {
        const bool branches = search_.sign_change_of(branching_) || branches_at(*zero);
        search_.found.push_back(search_.found_at(*zero, meaning_of(branches ? branching_ : turning_)));
        search_.measure_zero_modes(*search_.found.back().event);
    }
}

bool FoldingPoints::turn_is_explained() const {
    return !turns() || search_.any_event([&](const Found& found) {
        return found.turns &&
               (found.event->meaning.branching || found.event->kind() == meaning_of(turning_).kind);
    });
}

} // namespace lagcont
