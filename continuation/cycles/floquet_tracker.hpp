// The stability of periodic orbits: finds the multipliers afresh at each station, and pairs them with those
// before.
#pragma once

#include "continuation/tracing/stability.hpp"
#include "core/collocation/multipliers.hpp"

namespace lagcont {

/// The multipliers as modes, nearest the unit circle first.
RootList modes_of(const Multipliers& multipliers);

/// Empty if the multipliers are not known, or one cannot be told from the unit circle.
std::optional<int> unstable_count(const Multipliers& multipliers);

class FloquetTracker final : public StabilityTracker {
public:
    /// The multipliers at the point last evaluated, which is x, and whether to count them.
    using Source = std::function<Multipliers(const Reals& x, bool counting)>;

    /// If `tracking` is false, they are only counted.
    FloquetTracker(Source source, bool tracking) : source_(std::move(source)), tracking_(tracking) {}

    Modes begin(const Reals& x) override;
    Modes advance(const Modes& from, const Step& step) override;
    RootList between(const Modes& to, double share, const Reals& x) override;

private:
    Source source_;
    bool tracking_;
};

} // namespace lagcont
