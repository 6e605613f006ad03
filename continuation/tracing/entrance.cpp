#include "continuation/tracing/entrance.hpp"

namespace lagcont {
namespace {

/// With a lower amplification a station is as good as any other; with one above the second, it is singular.
constexpr double well_conditioned = 1e6;
constexpr double singular_amplification = 1e12;
/// A solution farther than this from its guess belongs to another curve.
constexpr double farthest_entry = 0.3;
/// The last resort, for a seed in a narrow corner of the limits.
constexpr double shortest_sidestep = 1e-5;
/// The states are pushed by about this share of the sidestep.
constexpr double push_share = 0.3;
/// One station is preferred to an earlier one only if it is clearly nearer, so that rounding does not choose.
constexpr double clearly_nearer = 0.9;

} // namespace

std::optional<Station> Entrance::station_at(const Reals& guess, const Reals& direction) {
    std::optional<Station> station = tools_.corrector.correct(guess, direction, scale_, {.iterations = 15});
    if (station && station->amplification < singular_amplification &&
        inside(tools_.rules.limits, station->x, scale_) &&
        scaled_distance(station->x, guess, scale_) < farthest_entry)
        return station;
    return std::nullopt;
}

std::optional<Station> Entrance::at_seed() {
    std::vector<Reals> directions;
    if (!seed_.direction.empty())
        directions.push_back(seed_.direction);
    for (const int i : tools_.rules.parameters)
        directions.push_back(unit_direction(count(scale_), i));
    directions.push_back(
        scale_); // Where the curve turns, only a direction with a share of the states will do.
    for (int i = 0; i < count(scale_); ++i)
        directions.back()[i] *= generic_component(i);

    std::optional<Station> best;
    for (int k = 0; k < count(directions) && !(best && best->amplification < well_conditioned); ++k)
        if (std::optional<Station> next = station_at(seed_.x, directions[k]);
            next && (!best || next->amplification < best->amplification))
            best = std::move(next);
    return best;
}

/// The nearest point at which one parameter differs from the seed's by `distance`.
std::optional<Station> Entrance::beside_seed(double distance) {
    std::optional<Station> nearest;
    for (const int i : tools_.rules.parameters)
        for (const double side : {1.0, -1.0}) {
            const Reals direction = unit_direction(count(scale_), i, scale_[i]);
            Reals guess = along(seed_.x, side * distance, direction);
            std::optional<Station> station = station_at(guess, direction);
            // The Jacobian may be singular at the seed's states, whatever the parameter.
            for (const double push : {push_share * distance, -push_share * distance}) {
                for (int j = 0; j < tools_.rules.states; ++j)
                    guess[j] = seed_.x[j] + push * scale_[j] * (0.5 + scattered(j, 0));
                if (!station)
                    station = station_at(guess, direction);
            }
            if (station && (!nearest || scaled_distance(station->x, seed_.x, scale_) <
                                            clearly_nearer * scaled_distance(nearest->x, seed_.x, scale_)))
                nearest = std::move(station);
        }
    return nearest;
}

std::optional<Station> Entrance::enter() {
    if (!tools_.kind.begin(seed_.x, scale_))
        return std::nullopt;
    std::optional<Station> start = seed_.entry == Seed::Entry::at ? at_seed() : std::nullopt;
    for (const double distance : {sidestep, sidestep / 10, shortest_sidestep})
        if (!start)
            start = beside_seed(distance);
    return !start && seed_.entry == Seed::Entry::preferably_beside ? at_seed() : start;
}

} // namespace lagcont
