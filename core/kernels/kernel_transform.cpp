// A kernel's Laplace transform, by the recurrence in kernel.hpp.
#include "core/kernels/kernel.hpp"

#include "common/lanes.hpp"
#include "common/wide.hpp"

#include <algorithm>
#include <span>

namespace lagcont {
namespace {

/// From this |z| on, the recurrence for I_n may run upward: its error grows more slowly than the
/// coefficients of a resolved density fall.
constexpr double upward_from = 8;
/// Below this |z| the exponential is constant across a panel.
constexpr double constant_below = 1e-20;

/// The n beyond which |I_n(z)|, about |z|^n / (2n + 1)!!, is below rounding.
int negligible_from(double size) {
    constexpr std::array<std::pair<double, int>, 2> for_small_sizes{{{1e-5, 4}, {0.01, 7}}};
    for (const auto& [below, n] : for_small_sizes)
        if (size < below)
            return n;
    constexpr std::array fit{9.0, 7.0, 0.7}; // In powers of sqrt(size), for sizes up to upward_from.
    return static_cast<int>(fit[0] + fit[1] * std::sqrt(size) + fit[2] * size);
}

/// On the axes, where most samples lie, half of the library's work is not needed.
Complex exponential(Complex z) {
    if (z.imag() == 0)
        return std::exp(z.real());
    return z.real() == 0 ? std::polar(1.0, z.imag()) : std::exp(z);
}

/// The integrals of a panel's density, and of that times the lag, against exp(-z x). They are divided by the
/// largest value of that exponential, which is at x = -side().
struct PanelIntegrals {
    Complex z;
    const double* c = nullptr; ///< The Legendre coefficients of the two integrands.
    const double* d = nullptr;
    Complex value;
    Complex moment;

    [[nodiscard]] double side() const { return z.real() >= 0 ? 1 : -1; }
};

LAGCONT_WIDE void run_upward(PanelIntegrals& panel) {
    const Complex inverse = 1.0 / panel.z;
    const Complex other = std::exp(-2 * panel.side() * panel.z);
    Complex lower = panel.side() * (1.0 - other) * inverse;
    Complex upper = (lower - 1.0 - other) * inverse;
    Complex value;
    Complex moment;
    for (int n = 0; n < panel_size; ++n) {
        value += panel.c[n] * lower;
        moment += panel.d[n] * lower;
        lower += (2.0 * n + 3) * inverse * upper;
        std::swap(lower, upper);
    }
    panel.value = value;
    panel.moment = moment + panel.d[panel_size] * lower;
}

/// Miller's method: run downward from anything, then scale by z (side I_0 - I_1) + I_0 = 2 exp(side z).
LAGCONT_WIDE void run_downward(const std::array<PanelIntegrals*, lanes>& panels) {
    Lanes inverse_re{};
    Lanes inverse_im{};
    Lanes starts{};
    int n = 0;
    for (int k = 0; k < lanes; ++k) {
        const Complex inverse = 1.0 / panels[k]->z;
        const int start = negligible_from(modulus(panels[k]->z));
        inverse_re[k] = inverse.real();
        inverse_im[k] = inverse.imag();
        starts[k] = start;
        n = std::max(n, start);
    }
    const Lanes zero{};
    Lanes lower_re{};
    Lanes lower_im{};
    Lanes upper_re{};
    Lanes upper_im{};
    Lanes value_re{};
    Lanes value_im{};
    Lanes moment_re{};
    Lanes moment_im{};
    const auto [p, q, r, s] = panels;
    for (;; --n) {
        lower_re = starts == zero + n ? zero + 1 : lower_re;
        if (n <= panel_size) {
            const Lanes d{p->d[n], q->d[n], r->d[n], s->d[n]};
            moment_re += d * lower_re;
            moment_im += d * lower_im;
        }
        if (n < panel_size) {
            const Lanes c{p->c[n], q->c[n], r->c[n], s->c[n]};
            value_re += c * lower_re;
            value_im += c * lower_im;
        }
        if (n == 0)
            break;
        const Lanes factor_re = (2.0 * n + 1) * inverse_re;
        const Lanes factor_im = (2.0 * n + 1) * inverse_im;
        const Lanes next_re = upper_re - factor_re * lower_re + factor_im * lower_im;
        const Lanes next_im = upper_im - factor_re * lower_im - factor_im * lower_re;
        upper_re = lower_re;
        upper_im = lower_im;
        lower_re = next_re;
        lower_im = next_im;
    }
    for (int k = 0; k < lanes; ++k) {
        PanelIntegrals& panel = *panels[k];
        const Complex lower{lower_re[k], lower_im[k]};
        const Complex upper{upper_re[k], upper_im[k]};
        const Complex scale = 2.0 / (panel.z * (panel.side() * lower - upper) + lower);
        panel.value = Complex{value_re[k], value_im[k]} * scale;
        panel.moment = Complex{moment_re[k], moment_im[k]} * scale;
    }
}

void integrate(std::span<PanelIntegrals> panels) {
    std::array<PanelIntegrals*, lanes> downward{};
    int waiting = 0;
    for (PanelIntegrals& panel : panels) {
        const double size = modulus(panel.z);
        if (size < constant_below) {
            panel.value = 2 * panel.c[0];
            panel.moment = 2 * panel.d[0];
        } else if (size < upward_from) {
            downward[waiting++] = &panel;
        } else {
            run_upward(panel);
        }
    }
    if (waiting == 0)
        return;
    std::fill(downward.begin() + waiting, downward.end(), downward[0]);
    run_downward(downward);
}

} // namespace

Transform Kernel::laplace(Complex lambda) const {
    Transform sum;
    for (const Tap& tap : taps_) {
        const Complex term = tap.weight * std::exp(-lambda * tap.lag);
        sum.value += term;
        sum.slope -= tap.lag * term;
        sum.noise += rough_modulus(term) * (use_.accuracy + epsilon * (1 + rough_modulus(lambda) * tap.lag));
    }
    std::array<PanelIntegrals, lanes> batch;
    for (int first = 0; first < count(panels_); first += lanes) {
        const int size = std::min(lanes, count(panels_) - first);
        for (int k = 0; k < size; ++k) {
            const Panel& panel = panels_[first + k];
            batch[k] = {(lambda + tilt()) * panel.half, panel.coefficients.data(),
                        panel.moment_coefficients.data()};
        }
        integrate(std::span(batch).first(size));
        for (int k = 0; k < size; ++k) {
            const Panel& panel = panels_[first + k];
            const Complex largest = exponential(batch[k].side() * batch[k].z - lambda * panel.middle);
            sum.value += largest * batch[k].value;
            sum.slope -= largest * batch[k].moment;
            const double phase_error = epsilon * (2 + rough_modulus(lambda) * std::abs(panel.middle));
            sum.noise += rough_modulus(largest) * (panel.error + phase_error * rough_modulus(batch[k].value));
        }
    }
    return sum;
}

Transform Kernel::transform(Complex lambda) const {
    if (!use_.profile.exact())
        return use_.profile.combine(basis_, lambda);
    for (const Remembered* known : {&recent_.front(), &recent_.back(), &at_zero_}) {
        const Transform& there = known->transform;
        if (lambda == known->lambda)
            return there;
        if (std::conj(lambda) == known->lambda)
            return {std::conj(there.value), std::conj(there.slope), there.noise};
    }
    const double beyond = std::min(lambda.real() + strip_, 0.0);
    Transform result = laplace(lambda - beyond);
    result.value += beyond * result.slope;
    if (use_.order == 1)
        result = {lambda * result.value, result.value + lambda * result.slope,
                  modulus(lambda) * result.noise};
    if (lambda == 0.0)
        at_zero_ = {lambda, result};
    else
        recent_ = {{{lambda, result}, recent_[0]}};
    return result;
}

} // namespace lagcont
