#include "core/spectrum/root_count.hpp"

namespace lagcont {
namespace {

constexpr int most_samples = 200000;
/// The angle through which a kernel that matters may turn between two samples.
constexpr double largest_turn = 2;

/// The change of phase from a to b if the two samples determine it. The trapezoid rule on the logarithmic
/// derivative must reproduce both modulus and phase, and that derivative must change little: a root closer
/// to the segment than its length spoils one or the other, even if it is double.
std::optional<double> phase_change(const RootCounter::Sample& a, const RootCounter::Sample& b) {
    const Complex step = b.lambda - a.lambda;
    const Complex predicted = step * (a.log_slope + b.log_slope) / 2.0;
    const Complex found = b.log_value - a.log_value - predicted;
    const Complex miss(found.real(), found.imag() - 2 * pi * std::nearbyint(found.imag() / (2 * pi)));
    const bool resolved = modulus(step) * std::max(a.turning_lag, b.turning_lag) <= 1.5 * largest_turn;
    if (resolved && square(miss) < square(0.35) && square(step * (b.log_slope - a.log_slope)) < square(1.6))
        return predicted.imag() + miss.imag();
    return std::nullopt;
}

} // namespace

RootCounter::Sample RootCounter::sample(const RootList& known, Complex lambda) {
    const DeterminantSample whole = characteristic_.sample(lambda);
    Complex divisor = 1;
    double log_size = 0;
    for (const Root& root : known) {
        divisor *= root.pair ? (lambda - root.value) * (lambda - std::conj(root.value)) : lambda - root.value;
        if (const double size = rough_modulus(divisor); size > 1e60 || size < 1e-60) {
            divisor /= size;
            log_size += std::log(size);
        }
    }
    const Complex log_divisor(log_size + std::log(square(divisor)) / 2, std::arg(divisor));
    return {lambda, whole.log_value - log_divisor, whole.log_slope - deflation_slope(known, lambda),
            characteristic_.turning_lag(lambda.imag())};
}

RootCounter::Sample RootCounter::sample_axis(const RootList& known, double omega, double leeway) {
    const auto crowded = [&](const Root& root) {
        return rough_modulus(Complex(0, omega) - root.value) < 0.02 * leeway;
    };
    for (int attempt = 0; attempt < 8 && std::any_of(known.begin(), known.end(), crowded); ++attempt)
        omega += 0.043 * leeway;
    return sample(known, {0, omega});
}

double RootCounter::first_step(const RootList& known) const {
    double step = top_ / 2;
    for (const Root& root : known)
        if (root.side() != 0 && rough_modulus(root.value) > 1e-3 * step)
            step = std::min(step, 4 * rough_modulus(root.value));
    for (const Kernel& kernel : characteristic_.linearization().kernels)
        if (step * kernel.mean_lag() > largest_turn)
            step = largest_turn / kernel.mean_lag();
    return step;
}

RootCounter::Sample RootCounter::origin(const RootList& known) {
    const double clearance = 1e-4 * first_step(known);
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
            top_ = std::max(top_, 1.1 * root.value.imag() + 1e4 * root.blur());
    samples_.push_back(origin(known));
    double step = first_step(known);
    double along_axis = 0;
    while (samples_.back().lambda.imag() < top_) {
        if (count(samples_) > most_samples)
            return std::nullopt;
        const Sample& last = samples_.back();
        const double omega = last.lambda.imag();
        if (pending_.empty()) {
            if (step * last.turning_lag > largest_turn)
                step = largest_turn / last.turning_lag;
            const double next = omega + 1.2 * step < top_ ? omega + step : top_;
            pending_.push_back(sample_axis(known, next, next - omega));
        }
        const double width = pending_.back().lambda.imag() - omega;
        if (const std::optional<double> change = phase_change(last, pending_.back())) {
            along_axis += *change;
            step = 2.5 * width;
            samples_.push_back(pending_.back());
            pending_.pop_back();
        } else if (width < 1e-12 * omega || count(pending_) > 100 || !is_finite(last.log_value)) {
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
    if (!(std::abs(turns - std::round(turns)) < 0.05))
        return std::nullopt;
    return static_cast<int>(std::lround(turns));
}

} // namespace lagcont
