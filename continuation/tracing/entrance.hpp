// Finds a regular point of a curve at or beside its seed.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

/// How far a curve's first station is moved to be clear of a singular or a neutral point. Not a round number.
inline constexpr double sidestep = 3.7e-3;

class Entrance {
public:
    Entrance(StepSearch::Tools tools, const Seed& seed)
        : tools_(tools), seed_(seed), scale_(seed.metric.scales(seed.x)) {}

    std::optional<Station> enter();
    /// The curve's point on the plane through `guess` across `direction`, if it is regular, close and within
    /// the limits.
    std::optional<Station> station_at(const Reals& guess, const Reals& direction);

private:
    std::optional<Station> at_seed();
    std::optional<Station> beside_seed(double distance);

    StepSearch::Tools tools_;
    const Seed& seed_;
    Reals scale_;
};

} // namespace lagcont
