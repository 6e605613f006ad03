// Carries the roots near the imaginary axis from station to station, so that no crossing goes unseen.
//
// A pair that crosses and returns within one step changes no count. So each root's distance from the axis
// over its speed limits the next step, and a step in which a root strays from its predicted path is refused.
// Crossings are read off the individual roots, and must add up to the change in the independent count.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/path/step.hpp"

namespace lagcont {

struct Track {
    Root now;
    std::optional<Root> before; ///< At the previous station, if it could be traced back.
    Complex velocity;           ///< Per unit of length, over the last step.
    int last_side = 0;          ///< Of the axis, before this station, when it was last clear of it.
    double size = 0;            ///< The largest modulus it has had, which sets the scale of rounding errors.

    /// +1 if it has just become unstable, -1 if stable, else 0.
    [[nodiscard]] int crossing() const { return before && now.side() * last_side < 0 ? now.side() : 0; }
};

struct RootState {
    std::vector<Track> tracks;
    Stability stability;
    int parity = 0;    ///< Of the number of unstable roots.
    double length = 0; ///< Of the step that led here; 0 at the start.
    double longest_next = infinity;

    [[nodiscard]] bool has_neutral_root() const;
};

struct Objection {
    double length; ///< Of the step to try instead.
    const char* reason;
    bool miscount = false; ///< The crossings do not explain the counts.
};

class RootTracker {
public:
    /// `rate` is a typical size of a root, if one is known, and otherwise 0.
    RootTracker(Workspace& workspace, double rate) : workspace_(workspace), rate_(rate) {}

    /// The roots at the point last evaluated.
    RootState begin(const RootList& critical);
    /// The roots at the end of a step, which must be the point last evaluated. May evaluate elsewhere.
    RootState advance(const RootState& from, const Step& step, const RootList& critical_before,
                      const RootList& critical);
    /// Sets the longest next step of `to`. A leap over a degenerate point is excused from following the
    /// roots' paths.
    [[nodiscard]] std::optional<Objection> object(const RootState& from, RootState& to, bool leaping) const;

    /// Polishes to full accuracy the tracks of `to` that cross, and their neighbours, at the point last
    /// evaluated, which is `share` of the way along the step. The others are only interpolated.
    RootList between(const RootState& to, double share, const RootList& critical);

private:
    [[nodiscard]] int count_limit(const RootState* from) const;
    [[nodiscard]] bool matters(const Track& track, const RootState& state) const;
    void trace_back(RootState& state, const Reals& x, const RootList& critical);
    void prune(RootState& state);
    /// Makes the critical roots the only ones in hand, with the errors that they have at the point last
    /// evaluated.
    void start_from(const RootList& critical);

    Workspace& workspace_;
    double rate_;
    RootList roots_;
};

} // namespace lagcont
