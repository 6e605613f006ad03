#include "core/kernels/kernel.hpp"

#include "common/lanes.hpp"
#include "common/wide.hpp"

#include <algorithm>

namespace lagcont {
namespace {

/// A tail is heavy if it makes the mean lag this many times the median.
constexpr double heavy_ratio = 8;
/// Two panels meet if the gap between them is below this share of their width.
constexpr double meeting_share = 1e-9;

/// x P_n = raising[n] P_{n+1} + lowering[n] P_{n-1}.
constexpr PanelValues recurrence(int shift) {
    PanelValues factors{};
    for (int n = 0; n < panel_size; ++n)
        factors[n] = (n + shift) / (2.0 * n + 1);
    return factors;
}
constexpr PanelValues raising = recurrence(1);
constexpr PanelValues lowering = recurrence(0);

} // namespace

void Kernel::reset(const Use& use) {
    use_ = use;
    taps_.clear();
    panels_.clear();
    basis_.assign(use.profile.exact() ? 0 : use.profile.N + 1, 0.0);
    moment_ = peak_ = peak_height_ = 0;
}

void Kernel::project(Tap tap) {
    use_.profile.basis(tap.lag, tap.weight, use_.order, use_.renewal, scratch_);
    for (int k = 0; k < count(basis_); ++k)
        basis_[k] += scratch_[k];
}

void Kernel::add_tap(Tap tap) {
    if (tap.weight == 0)
        return;
    taps_.push_back(tap);
    moment_ += std::abs(tap.weight) * tap.lag;
    if (!use_.profile.exact())
        project(tap);
}

namespace {

struct PanelSums {
    double mass = 0;
    double moment = 0;
    double variation = 0;
};

[[gnu::always_inline]] inline PanelSums sums_of(const double* values) {
    const LegendreTables& tables = legendre();

    std::array<std::array<double, lanes>, 3> sums{};
    PanelValues rises;
    for (int j = 0; j + 1 < panel_size; ++j)
        rises[j] = values[j + 1] - values[j];
    rises.back() = 0;
    for (int j = 0; j < panel_size; j += lanes)
        for (int k = 0; k < lanes; ++k) {
            const double mass = tables.weights[j + k] * std::abs(values[j + k]);
            sums[0][k] += mass;
            sums[1][k] += mass * tables.nodes[j + k];
            sums[2][k] += std::abs(rises[j + k]);
        }
    const auto total = [&](int row) { return (sums[row][0] + sums[row][2]) + (sums[row][1] + sums[row][3]); };
    return {total(0), total(1), total(2)};
}

} // namespace

LAGCONT_WIDE void Kernel::add_panel(double from, double width, double factor, const double* values) {
    const LegendreTables& tables = legendre();
    const PanelSums sums = sums_of(values);
    if (sums.mass == 0 || factor == 0)
        return;
    const double half = width / 2;
    PanelValues tilted;
    for (int j = 0; j < panel_size && tilt() > 0; ++j)
        tilted[j] = product(values[j], std::exp(tilt() * half * tables.nodes[j]));
    const PanelValues unscaled = legendre_coefficients(tilt() > 0 ? tilted.data() : values);
    if (width == 0) {
        add_tap({from, 2 * factor * unscaled[0]});
        return;
    }

    const double per_lag = factor / std::abs(half);
    Panel& panel = panels_.emplace_back(from, half);
    panel.mass = std::abs(factor) * sums.mass;
    panel.variation = std::abs(per_lag) * sums.variation;
    panel.first = per_lag * values[0];
    panel.last = per_lag * values[panel_size - 1];
    PanelValues& c = panel.coefficients;
    for (int n = 0; n < panel_size; ++n)
        c[n] = factor * unscaled[n];
    panel.error = (std::abs(c[panel_size - 1]) + std::abs(c[panel_size - 2])) / 4 +
                  2 * epsilon * (std::abs(c[0]) + std::abs(c[1]) + std::abs(c[2]) + std::abs(c[3]));
    auto& d = panel.moment_coefficients;
    for (int n = 1; n + 1 < panel_size; ++n)
        d[n] = (from + half) * c[n] + half * (raising[n - 1] * c[n - 1] + lowering[n + 1] * c[n + 1]);
    constexpr int last = panel_size - 1;
    d[0] = panel.middle * c[0] + half * lowering[1] * c[1];
    d[last] = panel.middle * c[last] + half * raising[last - 1] * c[last - 1];
    d[last + 1] = half * raising[last] * c[last];

    const double centre = panel.middle + half * sums.moment / sums.mass;
    moment_ += panel.mass * centre;
    if (const double height = panel.mass / std::abs(width); height > peak_height_) {
        peak_height_ = height;
        peak_ = centre;
    }
    if (!use_.profile.exact())
        for (int j = 0; j < panel_size; ++j)
            project({panel.middle + half * tables.nodes[j], factor * tables.weights[j] * values[j]});
}

/// A rule is shared by several integrands, and may reach far beyond this one.
void Kernel::trim() {
    double mass = 0;
    for (const Panel& panel : panels_)
        mass += panel.mass;
    const auto negligible = [&](const Panel& panel) {
        const double boost =
            use_.growth > 0 ? std::exp(use_.growth * (panel.middle + std::abs(panel.half))) : 1;
        return panel.mass * boost < epsilon / 64 * mass;
    };
    std::erase_if(panels_, negligible);
}

void Kernel::finish() {
    trim();
    at_zero_.lambda = recent_[0].lambda = recent_[1].lambda = not_a_number;
    tap_mass_ = longest_ = 0;

    for (const Tap& tap : taps_) {
        tap_mass_ += std::abs(tap.weight);

        longest_ = std::max(longest_, tap.lag);
    }
    mass_ = tap_mass_;
    const Panel* before = nullptr;
    for (Panel& panel : panels_) {
        mass_ += panel.mass;

        longest_ = std::max(longest_, panel.middle + std::abs(panel.half));
        panel.joined = before != nullptr && std::abs(before->middle + before->half + panel.half -
                                                     panel.middle) < meeting_share * std::abs(panel.half);
        before = &panel;
    }

    double far_mass = 0;
    for (const Panel& panel : panels_)
        far_mass += panel.middle * heavy_ratio > mean_lag() ? panel.mass : 0;
    heavy_ = use_.truncated && far_mass < mass_ / 2;

    // The error of the far panels grows like exp(-Re lambda s); let it grow from rounding to about 1e-7.
    constexpr double headroom = 14;
    if (!use_.profile.exact())
        strip_ = use_.profile.rho;
    else if (use_.truncated && longest_ > mean_lag())
        strip_ = use_.growth + headroom / (longest_ - mean_lag());
    else
        strip_ = infinity;
}

double Kernel::bound(double omega) const {
    if (!use_.profile.exact())
        return use_.profile.bound(basis_, use_.renewal, omega);
    // A run of panels contributes at most its mass; or, by parts, its variation and its two end values over
    // |lambda|. The mass is the better bound near a singularity. These are the best sums so far in which the
    // last panel counts in the first way, and in the second with its run still open.
    double by_mass = 0;
    double by_parts = infinity;
    double last = 0;
    for (const Panel& panel : panels_) { // All sums are multiplied by omega.
        const double closed = std::min(by_mass, by_parts + std::abs(last));
        const double continued = panel.joined ? by_parts + std::abs(panel.first - last) : infinity;
        by_parts = std::min(continued, closed + std::abs(panel.first)) + panel.variation;
        by_mass = closed + omega * panel.mass;
        last = panel.last;
    }
    constexpr double between_nodes = 1.05;
    const double of_panels =
        omega > 0 ? std::min(by_mass, by_parts + std::abs(last)) / omega : mass_ - tap_mass_;
    return tap_mass_ + between_nodes * of_panels;
}

double Kernel::turning_lag(double omega) const {
    if (!use_.profile.exact()) {
        // The collocation profile has its last pole near rho N / pi, and beyond it turns like C^N.
        const double last_pole = use_.profile.rho * use_.profile.N;
        return omega < last_pole ? mean_lag() : std::min(mean_lag(), 2 * last_pole / square(omega));
    }
    if (!heavy_)
        return mean_lag();
    // The mean of the lags, each panel weighed by what it can contribute at this frequency. A smooth tail
    // cancels.
    double weight = tap_mass_;
    double moment = 0;
    for (const Tap& tap : taps_)
        moment += std::abs(tap.weight) * tap.lag;
    for (const Panel& panel : panels_) {
        weight += panel.bound(omega);
        moment += panel.bound(omega) * panel.middle;
    }
    return std::min(mean_lag(), moment / weight);
}

std::vector<Tap> Kernel::taps(double width, int parts) const {
    const LegendreTables& tables = legendre();
    std::vector<Tap> all = taps_;
    for (const Panel& panel : panels_) {
        const int pieces = static_cast<int>(
            std::clamp(std::ceil(2 * std::abs(panel.half) / width), 1.0, static_cast<double>(parts)));
        for (int piece = 0; piece < pieces; ++piece)
            for (int j = 0; j < panel_size; ++j) {
                const double x = -1 + (2 * piece + 1 + tables.nodes[j]) / pieces;
                const auto P = pieces == 1 ? tables.at_node[j] : legendre_polynomials(x);
                double density = 0;
                for (int n = 0; n < panel_size; ++n)
                    density += panel.coefficients[n] * P[n];
                density *= tilt() > 0 ? std::exp(-tilt() * panel.half * x) : 1;
                all.push_back({panel.middle + panel.half * x, density * tables.weights[j] / pieces});
            }
    }
    return all;
}

} // namespace lagcont
