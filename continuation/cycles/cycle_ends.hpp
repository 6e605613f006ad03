// The ends of a curve of periodic orbits that no step can reach.
//
// Where the amplitude vanishes, or an orbit becomes one of half its period gone round twice, the curve turns
// back on itself with the phase shifted by half a period. So it is approached in shrinking steps, and the end
// is extrapolated: all but the vanishing part changes with that part's square. A torus curve does the same
// where its angle reaches 0 or pi, unless a symmetry lets it pass. Toward a homoclinic orbit the period grows
// without bound, while the parameters and the extremes come to rest.
#pragma once

#include "continuation/cycles/cycle.hpp"
#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

namespace ends {
inline constexpr End hopf{"hopf"};
inline constexpr End period_doubling{"period_doubling"};
inline constexpr End homoclinic{"homoclinic"};
inline constexpr End resonance{"resonance"};
} // namespace ends

/// Whether a part of the orbit vanishes there.
inline bool is_collapse(End end) {
    return end == ends::hopf || end == ends::period_doubling;
}

/// How close to such an end a curve begins and stops, and how well the end is then known. Distances are
/// scaled.
struct Clearance {
    double usual;
    /// Of the curve's angle with the vanishing part. If it is less, the curve goes closer.
    double least_cosine;
    double farthest; ///< For a curve that is all but straight.
    double same_end; ///< Two ends that are closer are the same.

    [[nodiscard]] bool suffices(double distance, double cosine) const {
        constexpr double straight_cosine = 0.9995;
        return (distance <= usual && cosine > least_cosine) ||
               (distance <= farthest && cosine > straight_cosine);
    }
};

/// The equations of a curve in two parameters lose twice as many digits there.
inline Clearance clearance_for(bool two_parameters) {
    return two_parameters ? Clearance{3e-2, 0.9, 0.186, 2e-3} : Clearance{8e-3, 0.99, 8e-3, 5e-5};
}

/// Whether a curve that cannot go on was about to become homoclinic. Two passages of a saddle in one period
/// can trade their times freely, which makes the equations singular before the parameters are quite at rest.
bool is_nearly_homoclinic(const Problem& problem, const TracedCurve& curve, int end);

/// Watches one walk.
class EndWatch {
public:
    /// A curve that may be closed gives its first orbit's signature.
    EndWatch(Clearance clearance, std::optional<Reals> start)
        : clearance_(clearance), start_(std::move(start)) {}

    Outlook look(const CycleSpace& space, const Step& step);

private:
    [[nodiscard]] Outlook collapse(const CycleSpace& space, const Step& step) const;
    [[nodiscard]] Outlook resonance(const CycleSpace& space, const Step& step) const;
    /// The last orbit, at the limit of the parameters, once that is known.
    std::optional<TracedVertex> homoclinic_limit(const CycleSpace& space, const Step& step);
    bool closes(const CycleSpace& space, const Step& step);

    Clearance clearance_;
    std::optional<Reals> start_;
    Reals start_tangent_;
    std::array<double, 2> limit_{not_a_number, not_a_number}; ///< As the step before suggested it.
    int steps_ = 0;
    double least_log_period_ = infinity;
};

} // namespace lagcont
