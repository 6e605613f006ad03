// Counts the unstable roots by the argument principle, with no use of any grid.
//
// The contour runs up the imaginary axis to the frequency of root_bound.hpp, and closes through the right
// half-plane. The roots in hand are divided out of det Delta first. That is exact whatever they are, it
// makes the function smooth, so that few samples follow its phase, and it lets the contour pass over the
// critical roots of a Hopf or fold curve. What is counted is then the number of roots still missing.
#pragma once

#include "core/spectrum/root.hpp"
#include "core/spectrum/root_bound.hpp"

namespace lagcont {

class RootCounter {
public:
    /// The deflated determinant at a point of the contour.
    struct Sample {
        Complex lambda;
        Complex log_value;
        Complex log_slope;
        double turning_lag = 0;
        bool at_root = false; ///< Within rounding.
    };

    explicit RootCounter(Characteristic& characteristic)
        : characteristic_(characteristic), bound_(characteristic) {}

    /// Unstable roots that are not among `known`; negative if a known one is false. Empty if the phase could
    /// not be followed, as when a root that is not known lies on the axis.
    std::optional<int> missing(const RootList& known);
    /// The samples of the last count, by increasing frequency. A root near the axis shows as a peak in them.
    [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }
    /// Where the contour leaves the real axis: at 0, unless a known root is there.
    Sample origin(const RootList& known);
    double frequency_bound() { return bound_.frequency(); }

private:
    Sample sample(const RootList& known, Complex lambda);
    Sample sample_axis(const RootList& known, double omega, double leeway);
    [[nodiscard]] double first_step(const RootList& known) const;

    Characteristic& characteristic_;
    RootBound bound_;
    double top_ = 1;
    std::vector<Sample> samples_;
    std::vector<Sample> pending_;
};

} // namespace lagcont
