#include "continuation/cycles/floquet_tracker.hpp"

#include "common/pairing.hpp"

namespace lagcont {
namespace {

/// Two modes are the same if they are closer than this, plus a share of their distance from the boundary.
constexpr double farthest_match = 1;
constexpr double farthest_match_share = 0.5;
/// On one mesh the modes are smooth to this, whatever their error.
constexpr double mode_noise = 1e-11;

/// For each guess, the index of its mode or -1. The closest are paired first.
std::vector<int> matches(const RootList& guesses, const RootList& modes) {
    return pair_up(count(guesses), count(modes), [&](int g, int m) {
        const double distance = modulus(guesses[g].value - modes[m].value);
        const bool possible =
            Track{guesses[g]}.way() == Track{modes[m]}.way() &&
            distance < farthest_match + farthest_match_share * std::abs(modes[m].value.real());
        return possible ? distance : infinity;
    });
}

} // namespace

RootList modes_of(const Multipliers& multipliers) {
    RootList modes;
    for (const Complex value : multipliers.values)
        if (value.imag() >= 0)
            modes.push_back({.value = {std::log(std::abs(value)), std::abs(std::arg(value))},
                             .pair = value.imag() > 0,
                             .error = multipliers.error + multipliers.absolute_error / std::abs(value)});
    std::stable_sort(modes.begin(), modes.end(), [](const Root& a, const Root& b) {
        return std::abs(a.value.real()) < std::abs(b.value.real());
    });
    return modes;
}

std::optional<int> unstable_count(const Multipliers& multipliers) {
    const RootList modes = modes_of(multipliers);
    if (multipliers.verdict != Multipliers::Verdict::confirmed ||
        std::any_of(modes.begin(), modes.end(), [](const Root& mode) { return mode.side() == 0; }))
        return std::nullopt;
    return count_unstable(modes);
}

Modes FloquetTracker::begin(const Reals& x) {
    const Multipliers multipliers = source_(x, true);
    Modes result{.tracked = tracking_ && multipliers.known(), .doubtful = !unstable_count(multipliers)};
    result.stability.confirmed = multipliers.verdict == Multipliers::Verdict::confirmed ||
                                 multipliers.verdict == Multipliers::Verdict::untrusted;
    if (!multipliers.known())
        return result;
    const RootList modes = modes_of(multipliers);
    result.stability.unstable = count_unstable(modes);
    result.parity = count_unstable(modes) % 2;
    for (int k = 0; k < count(modes) && tracking_; ++k)
        result.tracks.push_back({.now = modes[k], .size = 1});
    return result;
}

Modes FloquetTracker::advance(const Modes& from, const Step& step) {
    Modes result = begin(step.to().x);
    result.length = step.length();
    RootList guesses;
    RootList modes;
    for (const Track& track : from.tracks)
        guesses.emplace_back(track.now).value += step.length() * track.velocity;
    modes.reserve(result.tracks.size());
    for (const Track& track : result.tracks)
        modes.push_back(track.now);
    const std::vector<int> matched = matches(guesses, modes);
    for (int g = 0; g < count(matched); ++g)
        if (const Track& earlier = from.tracks[g]; matched[g] >= 0) {
            Track& track = result.tracks[matched[g]];
            track.before = earlier.now;
            track.velocity = (track.now.value - earlier.now.value) / step.length();
            track.last_side = earlier.now.side() != 0 ? earlier.now.side() : earlier.last_side;
        }
    return result;
}

RootList FloquetTracker::between(const Modes& to, double share, const Reals& x) {
    const RootList modes = modes_of(source_(x, false));
    RootList result;
    for (const Track& track : to.tracks)
        result.emplace_back(track.now).value -= (1 - share) * to.length * track.velocity;
    const std::vector<int> matched = matches(result, modes);
    for (int k = 0; k < count(result); ++k) {
        if (matched[k] >= 0)
            result[k].value = modes[matched[k]].value;
        else if (to.tracks[k].crossing() != 0)
            result[k].value = not_a_number;
        result[k].error = mode_noise;
    }
    return result;
}

} // namespace lagcont
