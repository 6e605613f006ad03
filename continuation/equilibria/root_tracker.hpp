// The stability of equilibria: carries the characteristic roots near the imaginary axis from station to
// station, and has the count confirm that no unstable one is missing.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/tracing/stability.hpp"

#include <functional>

namespace lagcont {

class RootTracker final : public StabilityTracker {
public:
    /// The roots that a curve's equations keep on the axis at a point.
    using Critical = std::function<void(const Reals&, RootList&)>;

    /// `rate` is a typical size of a root, if one is known, and otherwise 0.
    RootTracker(Workspace& workspace, double rate, Critical critical = {})
        : workspace_(workspace), rate_(rate), critical_(std::move(critical)) {}

    Modes begin(const Reals& x) override;
    bool linearize(const Reals& x) override { return workspace_.spectrum().move_to(x); }
    Modes advance(const Modes& from, const Step& step) override;
    void recycle(Modes&& old) override { spare_tracks_ = std::move(old.tracks); }
    RootList between(const Modes& to, double share, const Reals& x) override;
    double essential_margin() override { return 1 - workspace_.essential_radius(); }
    int zero_modes(const Reals& x, double radius) override;

private:
    [[nodiscard]] int count_limit(const Modes* from) const;
    void trace_back(Modes& state, const Reals& x);
    void measure_rate(const Reals& x);
    void prune(Modes& state);
    /// Makes the critical roots at x, the point last evaluated, the only ones in hand. Returns their number.
    int start_from(const Reals& x);

    Workspace& workspace_;
    double rate_;
    Critical critical_;
    RootList roots_;
    // Kept for their memory: each carried root's track and guess, the root as it was found, and the tracks
    // lost.
    std::vector<const Track*> parents_;
    Complexes guesses_;
    RootList as_carried_;
    std::vector<const Track*> lost_;
    std::vector<Track> spare_tracks_;
};

} // namespace lagcont
