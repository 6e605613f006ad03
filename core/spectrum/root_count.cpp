#include "core/spectrum/root_count.hpp"

#include "core/linear_algebra/log_product.hpp"

namespace lagcont {
namespace {

constexpr int most_samples = 200000;
/// The angle through which a kernel that matters may turn between two samples: as planned, and at most.
constexpr double planned_turn = 2;
constexpr double largest_turn = 3;
/// Between two samples: how far log det may miss the trapezoid rule, and its derivative change, times the
/// step.
constexpr double largest_miss = 0.35;
constexpr double largest_bend = 1.6;
/// A sample keeps this share of its step away from a known root, and is moved on by the second until it does.
constexpr double crowding_share = 0.02;
constexpr double dodge_share = 0.043;
/// Shares of the first step: a smaller root does not shorten it, and the contour starts this far from any.
constexpr double small_root_share = 1e-3;
constexpr double origin_clearance = 1e-4;
/// The contour ends above a root on the axis by this factor, and by this many times its blur.
constexpr double headroom = 1.1;
constexpr double blurs_of_headroom = 1e4;
/// With a root on the axis it also reaches this share of a typical rate, so that the samples are clear of
/// rounding.
constexpr double least_rate_share = 0.1;
/// A step may be stretched by this factor to end the contour, and grows by the second after a success.
constexpr double stretch = 1.2;
constexpr double step_growth = 2.5;
/// A step below this share of the frequency is rounding.
constexpr double shortest_share = 1e-12;
/// How far the total may be from a whole number of half turns.
constexpr double largest_remainder = 0.05;

/// The change of phase from a to b if the two samples determine it. The trapezoid rule on the logarithmic
/// derivative must reproduce both modulus and phase, and that derivative must change little: a root closer
/// to the segment than its length spoils one or the other, even if it is double.
std::optional<double> phase_change(const RootCounter::Sample& a, const RootCounter::Sample& b) {
    const Complex step = b.lambda - a.lambda;
    const Complex predicted = step * (a.log_slope + b.log_slope) / 2.0;
    const Complex found = b.log_value - a.log_value - predicted;
    const Complex miss(found.real(), found.imag() - 2 * pi * std::nearbyint(found.imag() / (2 * pi)));
    const bool resolved = modulus(step) * std::max(a.turning_lag, b.turning_lag) <= largest_turn;
    if (resolved && square(miss) < square(largest_miss) &&
        square(step * (b.log_slope - a.log_slope)) < square(largest_bend))
        return predicted.imag() + miss.imag();
    return std::nullopt;
}

} // namespace

RootCounter::Sample RootCounter::sample(const RootList& known, Complex lambda) {
    const DeterminantSample whole = characteristic_.sample(lambda);
    LogProduct divisor;
    for (const Root& root : known)
        divisor.multiply(root.pair ? (lambda - root.value) * (lambda - std::conj(root.value))
                                   : lambda - root.value);
    return {lambda, whole.log_value - divisor.log(), whole.log_slope - deflation_slope(known, lambda),
            characteristic_.turning_lag(lambda.imag()), whole.at_root() || whole.noise >= 1};
}

RootCounter::Sample RootCounter::sample_axis(const RootList& known, double omega, double leeway) {
    const auto crowded = [&](const Root& root) {
        return rough_modulus(Complex(0, omega) - root.value) < crowding_share * leeway;
    };
    for (int attempt = 0; attempt < 8 && std::any_of(known.begin(), known.end(), crowded); ++attempt)
        omega += dodge_share * leeway;
    return sample(known, {0, omega});
}

double RootCounter::first_step(const RootList& known) const {
    double step = top_ / 2;
    for (const Root& root : known)
        if (root.side() != 0 && rough_modulus(root.value) > small_root_share * step)
            step = std::min(step, 4 * rough_modulus(root.value));
    for (const Kernel& kernel : characteristic_.linearization().kernels)
        if (step * kernel.mean_lag() > planned_turn)
            step = planned_turn / kernel.mean_lag();
    return step;
}

RootCounter::Sample RootCounter::origin(const RootList& known) {
    const double clearance = origin_clearance * first_step(known);
    double start = 0;
    const auto crowded = [&](const Root& root) { return rough_modulus(start - root.value) < clearance; };
    while (std::any_of(known.begin(), known.end(), crowded))
        start += 3 * clearance;
    return sample(known, start);
}

std::optional<int> RootCounter::missing(const RootList& known) {
    samples_.clear();
    pending_.clear();
    const double top = bound_.frequency();
    if (!std::isfinite(top))
        return std::nullopt;
    top_ = top;
    // Without feedback the bound falls to 0, where a known root would leave no room for the contour.
    for (const Root& root : known)
        if (root.side() == 0)
            top_ = std::max({top_, headroom * root.value.imag() + blurs_of_headroom * root.blur(),
                             least_rate_share * characteristic_.rate()});
    samples_.push_back(origin(known));
    double step = first_step(known);
    double along_axis = 0;
    while (samples_.back().lambda.imag() < top_) {
        if (count(samples_) > most_samples)
            return std::nullopt;
        const Sample& last = samples_.back();
        const double omega = last.lambda.imag();
        if (pending_.empty()) {
            if (step * last.turning_lag > planned_turn)
                step = planned_turn / last.turning_lag;
            const double next = omega + stretch * step < top_ ? omega + step : top_;
            pending_.push_back(sample_axis(known, next, next - omega));
        }
        const double width = pending_.back().lambda.imag() - omega;
        if (const std::optional<double> change = phase_change(last, pending_.back())) {
            along_axis += *change;
            step = step_growth * width;
            samples_.push_back(pending_.back());
            pending_.pop_back();
        } else if (width < shortest_share * omega || count(pending_) > 100 || !is_finite(last.log_value)) {
            return std::nullopt;
        } else {
            pending_.push_back(sample_axis(known, omega + width / 2, width / 2));
        }
    }

    const Complex end = samples_.back().lambda;
    double around = bound_.phase(end.imag());
    for (const Root& root : known)
        around -= std::arg(end - root.value) + (root.pair ? std::arg(end - std::conj(root.value)) : 0);
    const double turns = (around - along_axis) / pi;
    if (!(std::abs(turns - std::round(turns)) < largest_remainder))
        return std::nullopt;
    return static_cast<int>(std::lround(turns));
}

} // namespace lagcont
