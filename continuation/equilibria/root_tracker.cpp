#include "continuation/equilibria/root_tracker.hpp"

namespace lagcont {
namespace {

/// Between special points only a root's side and speed matter.
constexpr double tracking_slack = 1e-5;
/// The rounding error of a root, relative to the largest modulus that it has had.
constexpr double root_rounding = 3e-14;
/// A root is sought up to this share of that modulus from its prediction, even if it seems to stand still.
constexpr double least_reach_share = 0.02;
/// A stable root is far from the axis if it decays by more than exp(-this) over the longest mean lag.
constexpr double far_decay = 1.5;

/// Newton's method may take each of two close roots to the other's place. Least squares undoes that whatever
/// error the guesses have in common.
void match_to_guesses(std::span<Root> roots, const Complexes& guesses) {
    for (int sweep = 0, swaps = 1; swaps > 0 && sweep < 4; ++sweep) {
        swaps = 0;
        for (int i = 0; i < count(guesses); ++i)
            for (int j = 0; j < i; ++j) {
                const Complex apart = roots[i].value - roots[j].value;
                if (roots[i].pair == roots[j].pair &&
                    (apart * std::conj(guesses[i] - guesses[j])).real() < 0) {
                    std::swap(roots[i], roots[j]);
                    ++swaps;
                }
            }
    }
}

Complex upper(Complex guess, bool pair) {
    return {guess.real(), pair ? std::abs(guess.imag()) : 0};
}

} // namespace

int RootTracker::count_limit(const Modes* from) const {
    const int most = workspace_.problem().max_unstable;
    // Leaving the region of interest, the count must still be exact, so that the crossings can be checked.
    const bool within = from != nullptr && from->stability.unstable.value_or(most + 1) <= most;
    return most + (within ? 50 + 2 * workspace_.states() : 2);
}

int RootTracker::start_from(const Reals& x) {
    workspace_.spectrum().set_least_error(root_rounding * rate_);
    roots_.clear();
    if (critical_)
        critical_(x, roots_);
    const double error = roots_.empty() ? 0 : root_error(workspace_.characteristic(), roots_[0].value);
    for (Root& root : roots_)
        root.error = count(roots_) * error + root_rounding * rate_;
    return count(roots_);
}

/// A real root that is far smaller than the equation's rates may be 0 but for the rounding of the
/// equilibrium. How it responds to a change of the equilibrium tells.
void RootTracker::measure_rate(const Reals& x) {
    Spectrum& spectrum = workspace_.spectrum();
    const double small = same_solution * workspace_.characteristic().rate();
    const auto suspect = std::find_if(roots_.begin(), roots_.end(), [&](const Root& root) {
        return !root.pair && modulus(root.value) < small;
    });
    if (suspect == roots_.end())
        return;
    Reals moved = x;
    for (int i = 0; i < workspace_.coordinates(); ++i)
        moved[i] *= 1 + same_singular_point * generic_component(i);
    if (RootList there;
        workspace_.evaluator().evaluate(moved) &&
        workspace_.spectrum().add(there, suspect->value.real(), {.reach = small / same_solution}))
        rate_ = modulus(there[0].value - suspect->value) / same_singular_point;
    workspace_.move_to(x);
    spectrum.set_least_error(root_rounding * rate_);
}

Modes RootTracker::begin(const Reals& x) {
    const bool resolved = workspace_.move_to(x);
    Spectrum& spectrum = workspace_.spectrum();
    start_from(x);
    spectrum.discover(roots_, 0, count_limit(nullptr), 3, tracking_slack);
    if (rate_ == 0)
        measure_rate(x);
    for (Root& root : roots_)
        root.error = std::max(root.error, root_rounding * rate_);
    Modes state{.stability = spectrum.complete(roots_, count_limit(nullptr), tracking_slack)};
    state.stability.confirmed = state.stability.confirmed && resolved;
    state.parity = (count_unstable(roots_) + state.stability.hidden_parity) % 2;
    for (const Root& root : roots_)
        if (!root.critical)
            state.tracks.push_back({.now = root, .size = std::max(modulus(root.value), rate_)});
    return state;
}

Modes RootTracker::advance(const Modes& from, const Step& step) {
    Spectrum& spectrum = workspace_.spectrum();
    const double length = step.length();
    const int critical = start_from(step.to().x);
    parents_.clear();
    guesses_.clear();
    lost_.clear();
    const auto guess_of = [&](const Track& track) {
        return upper(track.now.value + length * track.velocity, track.now.pair);
    };
    for (const Track& track : from.tracks) {
        const Complex guess = guess_of(track);
        const double reach =
            3 * length * modulus(track.velocity) + modulus(guess) / 2 + least_reach_share * track.size;
        if (!spectrum.add(roots_, guess, {.slack = tracking_slack, .reach = reach, .iterations = 40})) {
            lost_.push_back(&track);
            continue;
        }
        roots_.back().error = std::max(roots_.back().error, root_rounding * track.size);
        parents_.push_back(roots_.back().pair == track.now.pair ? &track : nullptr);
        guesses_.push_back(guess);
    }
    const std::span<Root> carried = std::span(roots_).subspan(critical);
    // A root that has run off to the far left leaves a guess that may converge to another track's root, and
    // take it.
    for (const Track* track : lost_)
        for (int k = 0; k < count(carried); ++k)
            if (carried[k].pair == track->now.pair &&
                modulus(carried[k].value - guess_of(*track)) < modulus(carried[k].value - guesses_[k]) / 2) {
                parents_[k] = track;
                guesses_[k] = guess_of(*track);
                break;
            }
    match_to_guesses(carried, guesses_);
    as_carried_.assign(carried.begin(), carried.end());

    spare_tracks_.clear();
    Modes state{.tracks = std::move(spare_tracks_),
                .stability = spectrum.complete(roots_, count_limit(&from), tracking_slack),
                .length = length};
    state.parity = (count_unstable(roots_) + state.stability.hidden_parity) % 2;
    for (int k = 0; k + critical < count(roots_); ++k) {
        Track track{.now = roots_[k + critical]};
        if (k < count(parents_) && parents_[k] != nullptr && as_carried_[k].value == track.now.value) {
            const Track& parent = *parents_[k];
            track = {track.now,
                     parent.now,
                     {},
                     parent.now.side() != 0 ? parent.now.side() : parent.last_side,
                     parent.size};
        }
        track.size = std::max({track.size, modulus(track.now.value), rate_});
        state.tracks.push_back(track);
    }
    prune(state);
    trace_back(state, step.from().x);
    for (Track& track : state.tracks)
        if (track.before)
            track.velocity = (track.now.value - track.before->value) / length;
    return state;
}

/// Finds where the roots that have newly come into hand were at the previous station.
void RootTracker::trace_back(Modes& state, const Reals& x) {
    const auto orphan = [](const Track& track) { return !track.before && !track.now.ghost; };
    if (std::none_of(state.tracks.begin(), state.tracks.end(), orphan) || !workspace_.evaluator().evaluate(x))
        return;
    start_from(x);
    for (const Track& track : state.tracks)
        if (track.before)
            roots_.push_back(*track.before);
    for (Track& track : state.tracks) {
        const double reach = track.now.pair ? modulus(track.now.value) / 2 : infinity;
        if (orphan(track) &&
            workspace_.spectrum().add(roots_, track.now.value,
                                      {.slack = tracking_slack, .reach = reach, .iterations = 15}) &&
            roots_.back().pair == track.now.pair) {
            track.before = roots_.back();
            track.last_side = roots_.back().side();
        }
    }
}

/// Lets go of stable roots that are far from the axis, and of unstable ones beyond those that prove "more".
void RootTracker::prune(Modes& state) {
    const auto is_nearer = [](const Track& a, const Track& b) {
        return std::abs(a.now.value.real()) < std::abs(b.now.value.real());
    };
    if (!std::is_sorted(state.tracks.begin(), state.tracks.end(), is_nearer))
        std::stable_sort(state.tracks.begin(), state.tracks.end(), is_nearer);
    if (workspace_.spectrum().holds_all())
        return;
    double lag = 0;
    for (const Kernel& kernel : workspace_.evaluator().linearization().kernels)
        lag = std::max(lag, kernel.mean_lag());
    constexpr int always_kept = 4;
    int stable = 0;
    std::erase_if(state.tracks, [&](const Track& track) {
        const double depth = -track.now.value.real();
        const bool far = depth * lag > far_decay || depth > track.now.value.imag();
        return track.now.side() < 0 && track.last_side <= 0 && ++stable > always_kept && far;
    });
}

RootList RootTracker::between(const Modes& to, double share, const Reals& x) {
    const auto near_crossing = [&](const Track& track) {
        return std::any_of(to.tracks.begin(), to.tracks.end(), [&](const Track& other) {
            return other.crossing() != 0 &&
                   modulus(other.now.value - track.now.value) <= 2 * to.length * modulus(other.velocity);
        });
    };
    RootList all;
    std::vector<int> polished;
    Complexes guesses;
    const int critical = start_from(x);
    for (const Track& track : to.tracks) {
        all.push_back(track.now);
        all.back().value = upper(track.now.value + (share - 1) * to.length * track.velocity, track.now.pair);
        if (!track.before || !near_crossing(track))
            continue;
        if (workspace_.spectrum().add(roots_, all.back().value, {})) {
            polished.push_back(count(all) - 1);
            guesses.push_back(all.back().value);
        } else {
            all.back().value = not_a_number;
        }
    }
    const std::span<Root> found = std::span(roots_).subspan(critical);
    match_to_guesses(found, guesses);
    for (int k = 0; k < count(polished); ++k)
        all[polished[k]] = found[k];
    return all;
}

int RootTracker::zero_modes(const Reals& x, double radius) {
    if (!workspace_.move_to(x))
        return 0;
    RootList roots;
    int found = 0;
    while (found < workspace_.states() && workspace_.spectrum().add(roots, radius, {.reach = 100 * radius}) &&
           modulus(roots.back().value) < radius)
        ++found;
    return found;
}

} // namespace lagcont
