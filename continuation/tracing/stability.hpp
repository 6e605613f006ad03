// Stability along a curve, for equilibria and periodic orbits alike.
//
// A mode is a solution of the linearized equation that grows like exp(value * t). It is held as a Root: for
// an equilibrium its value is a characteristic root, and for an orbit the logarithm of a Floquet multiplier.
// Either way the real part is a signed margin, positive if the mode is unstable.
#pragma once

#include "continuation/path/step.hpp"
#include "core/spectrum/root.hpp"

namespace lagcont {

/// How a mode can cross from stable to unstable.
enum class Way {
    real, ///< A root through 0, or a multiplier through 1.
    pair, ///< Together with its conjugate.
    flip  ///< A multiplier through -1, whose logarithm has the imaginary part pi.
};

/// A mode near the boundary of stability, followed from station to station.
struct Track {
    Root now;
    std::optional<Root> before; ///< At the previous station, if it could be traced back.
    Complex velocity;           ///< Per unit of length, over the last step.
    int last_side = 0;          ///< Of the boundary, before this station, when it was last clear of it.
    double size = 0;            ///< The largest modulus it has had, which sets the scale of rounding errors.

    [[nodiscard]] Way way() const {
        if (now.pair)
            return Way::pair;
        return now.value.imag() == 0 ? Way::real : Way::flip;
    }
    [[nodiscard]] bool real() const { return way() == Way::real; }
    /// Whether it has been at 0 all along the last step, as one mode is on a line of equilibria.
    [[nodiscard]] bool stays_zero() const {
        return real() && now.side() == 0 && before && before->side() == 0;
    }
    /// +1 if it has just become unstable, -1 if stable, else 0.
    [[nodiscard]] int crossing() const { return before && now.side() * last_side < 0 ? now.side() : 0; }
};

/// The stability at a station. Modes that the curve's own equations keep on the boundary are left out.
struct Modes {
    std::vector<Track> tracks; ///< Nearest the boundary first.
    Stability stability;       ///< A count that does not rely on the tracks.
    int parity = 0;        ///< Of the number of unstable modes, which is known even where the number is not.
    double length = 0;     ///< Of the step that led here; 0 at the start.
    bool tracked = true;   ///< False if there is at most a count, which the tracks need not explain.
    bool doubtful = false; ///< The count serves to check the tracks, but is not to be reported.

    [[nodiscard]] std::optional<int> reported() const { return doubtful ? std::nullopt : stability.unstable; }

    [[nodiscard]] bool stays_neutral() const {
        return std::any_of(tracks.begin(), tracks.end(),
                           [](const Track& track) { return track.stays_zero(); });
    }
    [[nodiscard]] bool has_crossing() const {
        return std::any_of(tracks.begin(), tracks.end(),
                           [](const Track& track) { return track.crossing() != 0; });
    }
    [[nodiscard]] bool has_neutral() const {
        return std::any_of(tracks.begin(), tracks.end(),
                           [](const Track& track) { return track.now.side() == 0; });
    }
};

class StabilityTracker {
public:
    virtual ~StabilityTracker() = default;

    /// The modes at the first station of a curve, found with no guess.
    virtual Modes begin(const Reals& x) = 0;
    /// Linearizes at the point last evaluated, which is x. False if the modes cannot be resolved there.
    virtual bool linearize(const Reals& /*x*/) { return true; }
    /// The modes at the end of a step, where the tracker has been linearized. May evaluate elsewhere.
    virtual Modes advance(const Modes& from, const Step& step) = 0;
    /// Takes back modes that are no longer needed, whose memory may serve the next step.
    virtual void recycle(Modes&& /*old*/) {}
    /// A mode for each track of `to`, at the point x last evaluated, which is `share` of the way along the
    /// step. Those that cross, and their neighbours, have full accuracy; the others may be interpolated.
    virtual RootList between(const Modes& to, double share, const Reals& x) = 0;
    /// At the point last evaluated: how far infinitely many modes are from the boundary, from 1 down to 0.
    virtual double essential_margin() { return 1; }
    /// How many real modes are within `radius` of 0 at x.
    virtual int zero_modes(const Reals& /*x*/, double /*radius*/) { return 1; }
};

} // namespace lagcont
