#include "continuation/equilibria/root_tracker.hpp"

#include "continuation/path/driver.hpp"

namespace lagcont {
namespace {

/// Between special points only a root's side and speed matter.
constexpr double tracking_slack = 1e-5;
/// Approaching a root that only touches the axis would take forever without a shortest step. Below it, the
/// parabola through the last three positions decides.
constexpr double shortest_approach = 2.3e-4;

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

/// Where, between the last two of three positions on one side, the parabola through them is on the other; or
/// 0.
double dip(const Track& track, const Track& earlier, double earlier_length, double length) {
    const double bend = (track.velocity - earlier.velocity).real() / (earlier_length + length);
    const double slope = track.velocity.real() - bend * length;
    const double turn = -slope / (2 * bend);
    const double start = earlier.now.value.real();
    const double extreme = start + slope * turn / 2;
    const double doubt =
        track.now.blur() + 1e-3 * std::max(std::abs(start), std::abs(track.now.value.real()));
    return turn > 0 && turn < length && extreme * track.now.side() < -doubt ? turn : 0;
}

} // namespace

bool RootState::has_neutral_root() const {
    return std::any_of(tracks.begin(), tracks.end(),
                       [](const Track& track) { return track.now.side() == 0; });
}

int RootTracker::count_limit(const RootState* from) const {
    const int most = workspace_.problem().max_unstable;
    // Leaving the region of interest, the count must still be exact, so that the crossings can be checked.
    const bool within = from != nullptr && from->stability.unstable.value_or(most + 1) <= most;
    return most + (within ? 50 + 2 * workspace_.states() : 2);
}

void RootTracker::start_from(const RootList& critical) {
    roots_ = critical;
    const double error = critical.empty() ? 0 : root_error(workspace_.characteristic(), critical[0].value);
    for (Root& root : roots_)
        root.error = count(critical) * error + 3e-14 * rate_;
}

RootState RootTracker::begin(const RootList& critical) {
    Spectrum& spectrum = workspace_.spectrum();
    start_from(critical);
    spectrum.discover(roots_, 0, count_limit(nullptr), 3, tracking_slack);
    for (Root& root : roots_)
        root.error = std::max(root.error, 3e-14 * rate_);
    RootState state{.stability = spectrum.complete(roots_, count_limit(nullptr), tracking_slack)};
    state.parity = (count_unstable(roots_) + state.stability.hidden_parity) % 2;
    for (const Root& root : roots_)
        if (!root.critical)
            state.tracks.push_back({.now = root, .size = std::max(modulus(root.value), rate_)});
    return state;
}

RootState RootTracker::advance(const RootState& from, const Step& step, const RootList& critical_before,
                               const RootList& critical) {
    Spectrum& spectrum = workspace_.spectrum();
    const double length = step.length();
    start_from(critical);
    std::vector<const Track*> parents;
    Complexes guesses;
    for (const Track& track : from.tracks) {
        const Complex guess = upper(track.now.value + length * track.velocity, track.now.pair);
        const double reach = 3 * length * modulus(track.velocity) + modulus(guess) / 2 + 0.02 * track.size;
        if (!spectrum.add(roots_, guess, {.slack = tracking_slack, .reach = reach, .iterations = 40}))
            continue;
        roots_.back().error = std::max(roots_.back().error, 3e-14 * track.size);
        parents.push_back(roots_.back().pair == track.now.pair ? &track : nullptr);
        guesses.push_back(guess);
    }
    const std::span<Root> carried = std::span(roots_).subspan(critical.size());
    match_to_guesses(carried, guesses);
    const RootList as_carried(carried.begin(), carried.end());

    RootState state{.stability = spectrum.complete(roots_, count_limit(&from), tracking_slack),
                    .length = length};
    state.parity = (count_unstable(roots_) + state.stability.hidden_parity) % 2;
    for (int k = 0; k + count(critical) < count(roots_); ++k) {
        Track track{.now = roots_[k + critical.size()]};
        if (k < count(parents) && parents[k] != nullptr && as_carried[k].value == track.now.value) {
            const Track& parent = *parents[k];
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
    trace_back(state, step.from().x, critical_before);
    for (Track& track : state.tracks)
        if (track.before)
            track.velocity = (track.now.value - track.before->value) / length;
    return state;
}

/// Finds where the roots that have newly come into hand were at the previous station.
void RootTracker::trace_back(RootState& state, const Reals& x, const RootList& critical) {
    const auto orphan = [](const Track& track) { return !track.before && !track.now.ghost; };
    if (std::none_of(state.tracks.begin(), state.tracks.end(), orphan) || !workspace_.evaluator().evaluate(x))
        return;
    start_from(critical);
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
void RootTracker::prune(RootState& state) {
    std::stable_sort(state.tracks.begin(), state.tracks.end(), [](const Track& a, const Track& b) {
        return std::abs(a.now.value.real()) < std::abs(b.now.value.real());
    });
    if (workspace_.spectrum().holds_all())
        return;
    double lag = 0;
    for (const Kernel& kernel : workspace_.evaluator().linearization().kernels)
        lag = std::max(lag, kernel.mean_lag());
    constexpr int always_kept = 4;
    int stable = 0;
    std::erase_if(state.tracks, [&](const Track& track) {
        const double depth = -track.now.value.real();
        const bool far = depth * lag > 1.5 || depth > track.now.value.imag();
        return track.now.side() < 0 && track.last_side <= 0 && ++stable > always_kept && far;
    });
}

/// Whether a root could cross at a point that would be reported.
bool RootTracker::matters(const Track& track, const RootState& state) const {
    const int most = workspace_.problem().max_unstable;
    const int unstable = state.stability.unstable.value_or(std::numeric_limits<int>::max());
    return track.before && (!track.now.pair || track.now.side() > 0 || unstable <= most);
}

std::optional<Objection> RootTracker::object(const RootState& from, RootState& to, bool leaping) const {
    const double length = to.length;
    int change = 0;
    for (const Track& track : to.tracks)
        if (track.before)
            change += track.now.weight() *
                      (static_cast<int>(track.now.side() > 0) - static_cast<int>(track.before->side() > 0));
    const std::optional<int>& before = from.stability.unstable;
    const std::optional<int>& after = to.stability.unstable;
    if (from.stability.confirmed && to.stability.confirmed &&
        (before && after ? *after - *before != change : (to.parity + from.parity + change) % 2 != 0))
        return Objection{0.4 * length, "the roots that cross do not explain the change in the count", true};
    if (!before && after.value_or(std::numeric_limits<int>::max()) <= workspace_.problem().max_unstable &&
        length > 1e-3)
        return Objection{0.4 * length, "many roots become stable at once"};

    for (const Track& track : to.tracks) {
        if (!matters(track, to) || track.now.side() == 0)
            continue;
        const double distance = std::abs(track.now.value.real());
        if (const double approach = -track.now.side() * track.velocity.real(); approach > 0)
            to.longest_next =
                std::min(to.longest_next, std::max(1.53 * distance / approach, shortest_approach));
        const auto earlier = std::find_if(from.tracks.begin(), from.tracks.end(), [&](const Track& other) {
            return other.now.value == track.before->value;
        });
        if (earlier == from.tracks.end() || !earlier->before || leaping)
            continue;
        const double stray = std::abs((track.velocity - earlier->velocity).real()) * length /
                             std::max(distance, std::abs(track.before->value.real()));
        if (stray > 0.8 && length > 2 * shortest_approach)
            return Objection{0.5 * length, "a root near the axis strays from its path"};
        to.longest_next =
            std::min(to.longest_next, std::max(length * std::sqrt(0.5 / stray), shortest_approach));
        if (const double turn = track.crossing() == 0 ? dip(track, *earlier, from.length, length) : 0;
            turn > corner_length)
            return Objection{turn, "a root may cross the axis and return"};
    }
    return std::nullopt;
}

RootList RootTracker::between(const RootState& to, double share, const RootList& critical) {
    const auto near_crossing = [&](const Track& track) {
        return std::any_of(to.tracks.begin(), to.tracks.end(), [&](const Track& other) {
            return other.crossing() != 0 &&
                   modulus(other.now.value - track.now.value) <= 2 * to.length * modulus(other.velocity);
        });
    };
    RootList all;
    std::vector<int> polished;
    Complexes guesses;
    start_from(critical);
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
    const std::span<Root> found = std::span(roots_).subspan(critical.size());
    match_to_guesses(found, guesses);
    for (int k = 0; k < count(polished); ++k)
        all[polished[k]] = found[k];
    return all;
}

} // namespace lagcont
