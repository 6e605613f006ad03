// How a linearized equation weighs the past: a signed measure k on the lags s >= 0, made of point taps and
// of panels with a polynomial density.
//
// Its transform is the integral of phi(-s; lambda) dk(s). For the exponential profile each panel is
// integrated exactly, in the manner of Filon, so the cost does not grow with the frequency and nothing
// aliases: the integrals I_n(z) of P_n(x) exp(-z x) over [-1, 1] satisfy z (I_{n+1} - I_{n-1}) = (2n + 1)
// I_n.
#pragma once

#include "core/kernels/profile.hpp"
#include "core/quadrature/legendre.hpp"

namespace lagcont {

struct Tap {
    double lag = 0;
    double weight = 0;
};

class Kernel {
public:
    /// How the kernel will be used.
    struct Use {
        Profile profile;
        bool renewal = false;   ///< It acts on a renewal variable.
        int order = 0;          ///< It acts on this theta-derivative of the history: 0 or 1.
        bool truncated = false; ///< It is the head of a kernel on [0, inf).
        double growth = 0;      ///< The head was cut so as to serve down to Re lambda = -growth.
        double accuracy = 0;    ///< Of the taps' weights, relative.
        bool point = false;     ///< It is a point delay.
    };

    void reset(const Use& use);
    void add_tap(Tap tap);
    /// The lags from `from` to `from + width`, in either direction. The measure has the density
    /// factor * values[j] at node j of [-1, 1].
    void add_panel(double from, double width, double factor, const double* values);
    /// Call after the last addition.
    void finish();

    /// Left of -strip() a truncated kernel's transform says nothing about the whole kernel's. There it is
    /// continued by its tangent, which is enough to see a root coming.
    [[nodiscard]] Transform transform(Complex lambda) const;
    [[nodiscard]] double strip() const { return strip_; }
    /// Bounds the transform over the right half-plane outside the disc of radius omega.
    [[nodiscard]] double bound(double omega) const;

    /// Of a transform, as in effort.hpp.
    [[nodiscard]] double cost() const {
        return 40.0 * count(taps_) + 200.0 * count(panels_) + 10.0 * count(basis_);
    }

    [[nodiscard]] double mass() const { return mass_; }
    [[nodiscard]] double mean_lag() const { return mass_ > 0 ? moment_ / mass_ : 0; }
    /// About how fast the transform can turn along the axis, from this frequency on.
    [[nodiscard]] double turning_lag(double omega) const;
    [[nodiscard]] double longest_lag() const { return longest_; }
    /// The last point delay or edge, or the peak: beyond it the kernel only decays.
    [[nodiscard]] double last_feature() const { return use_.truncated ? peak_ : longest_; }
    [[nodiscard]] const Use& use() const { return use_; }

    /// The measure as taps, with panels cut to at most `width`, but into no more than `parts` pieces.
    [[nodiscard]] std::vector<Tap> taps(double width, int parts) const;

private:
    struct Panel {
        /// Leaves the rest to be filled in.
        Panel(double from, double half_width) : middle(from + half_width), half(half_width) {}

        double middle;
        double half;
        PanelValues coefficients; ///< Of the density times exp(tilt * (lag - middle)).
        std::array<double, panel_size + 1> moment_coefficients; ///< Of the density times the lag.
        double mass;
        double error;
        double variation; ///< Of the density per unit lag, between the panel's ends.
        double first;     ///< That density at the two ends.
        double last;
        bool joined; ///< It begins where the one before it ends.

        /// Of its transform on the axis from this frequency on.
        [[nodiscard]] double bound(double omega) const {
            const double by_parts = variation + std::abs(first) + std::abs(last);
            return by_parts < mass * omega ? by_parts / omega : mass;
        }
    };

    /// Far panels matter only left of the axis, so it is there that they must be accurate.
    [[nodiscard]] double tilt() const { return use_.profile.exact() ? use_.growth : 0; }
    [[nodiscard]] Transform laplace(Complex lambda) const;
    void trim();
    void project(Tap tap);

    std::vector<Tap> taps_;
    std::vector<Panel> panels_;
    Reals basis_; ///< The collocation profile's basis, integrated against the measure.
    Reals scratch_;
    Use use_;
    double mass_ = 0;
    double tap_mass_ = 0;
    double moment_ = 0;

    double longest_ = 0;
    bool heavy_ =
        false; ///< A thin, long tail makes the mean lag far larger than the lags that hold the mass.
    double peak_ = 0;
    double peak_height_ = 0;
    double strip_ = infinity;
    /// A normal form asks for the transforms at 0, lambda and 2 lambda again and again. A kernel belongs to
    /// one thread.
    struct Remembered {
        Complex lambda = not_a_number;
        Transform transform;
    };
    mutable Remembered at_zero_;
    mutable std::array<Remembered, 2> recent_; ///< The later one first.
};

} // namespace lagcont
