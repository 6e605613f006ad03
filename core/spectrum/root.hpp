// Characteristic roots, and Newton's method for them.
#pragma once

#include "core/spectrum/characteristic.hpp"

namespace lagcont {

/// A real root or a conjugate pair. A multiple root is listed as often as it counts.
struct Root {
    Complex value; ///< The member with Im >= 0.
    bool pair = false;
    double error = 0;
    /// Left of the strip: no root of the equation, only the likely origin of one that will enter the strip.
    bool ghost = false;
    /// Put on the axis by the equations of a curve, and therefore neither polished nor counted.
    bool critical = false;

    [[nodiscard]] int weight() const { return pair ? 2 : 1; }
    /// A real part below this cannot be told from 0.
    [[nodiscard]] double blur() const {
        constexpr double least_share = 1e-12; // Of the root: the equilibrium itself is no more accurate.
        return 4 * error + least_share * rough_modulus(value);
    }
    /// +1 if unstable, -1 if stable, 0 on the axis.
    [[nodiscard]] int side() const {
        if (ghost)
            return -1;
        return critical || std::abs(value.real()) <= blur() ? 0 : sign(value.real());
    }
};

using RootList = std::vector<Root>;

struct Stability {
    std::optional<int> unstable; ///< Empty if it is only known to exceed the limit that was asked for.
    /// The parity of the unstable roots that are not in hand. A real root cannot cross unseen without
    /// changing it.
    int hidden_parity = 0;
    bool confirmed = true; ///< False if the roots in hand and the count could not be made to agree.
};

int count_unstable(const RootList& roots);

/// The derivative of the logarithm of the polynomial with these roots.
Complex deflation_slope(std::span<const Root> roots, Complex lambda);

/// How far `value` may be from the root that it stands for.
double root_error(Characteristic& characteristic, Complex value);

struct PolishSettings {
    /// The error that will do, as a fraction of the distance from the axis. 0 asks for all digits.
    double slack = 0;
    double reach = infinity; ///< Give up this far from the guess.
    int iterations = 70;
};

/// Newton's method on det Delta with the `known` roots divided out. A real guess stays real.
std::optional<Root> polish(Characteristic& characteristic, std::span<const Root> known, Complex guess,
                           const PolishSettings& settings);

/// Within the error of a known root det Delta is all rounding, and polish() can find it again and again. This
/// looks from far enough away to tell whether the known roots leave one to be found there.
bool is_further_root(Characteristic& characteristic, std::span<const Root> known, const Root& found);

/// Elimination without pivoting loses half the digits of a root that is also a root of part of the system, as
/// on a ring. Rayleigh quotient iteration, with a pivoting solver, restores them.
void refine_with_pivoting(Characteristic& characteristic, Root& root);

} // namespace lagcont
