#include "continuation/plan/fixed_grid_error.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/pairing.hpp"

namespace lagcont {
namespace {

/// Points whose frequencies differ by more than this share are not counterparts.
constexpr double largest_frequency_gap = 0.6;
/// The tolerance is relative to a root, or to this if the root is smaller.
constexpr double least_root_size = 1e-4;

double relative_gap(double a, double b, double floor) {
    return a == b ? 0 : std::abs(a - b) / std::max({std::abs(a), std::abs(b), floor});
}

double dissimilarity(const SpecialPoint& a, const SpecialPoint& b, const Problem& problem) {
    const double in_omega = relative_gap(a.at.omega.value_or(0), b.at.omega.value_or(0), 0);
    if (a.kind != b.kind || in_omega > largest_frequency_gap)
        return infinity;
    double sum = in_omega;
    for (int k = 0; k < count(problem.varied); ++k)
        sum += relative_gap(a.at.parameters[k], b.at.parameters[k], problem.varied[k].range.length() / 100);
    for (int i = 0; i < count(a.at.state); ++i)
        sum += relative_gap(a.at.state[i], b.at.state[i], 0) / count(a.at.state);
    return sum;
}

} // namespace

bool measure_against(Diagram& diagram, const std::optional<Diagram>& truth, const Problem& problem) {
    const std::vector<SpecialPoint> exact = truth ? truth->points : std::vector<SpecialPoint>();
    const std::vector<int> partner = pair_up(count(diagram.points), count(exact), [&](int i, int j) {
        return dissimilarity(diagram.points[i], exact[j], problem);
    });
    std::vector<std::string> faults;
    for (int i = 0; i < count(partner); ++i) {
        SpecialPoint& point = diagram.points[i];
        if (partner[i] < 0) {
            point.error.reset();
            faults.push_back(point.label + " has no counterpart in the ranges");
            continue;
        }
        double error = 0;
        bool too_far = false;
        for (int k = 0; k < count(problem.varied); ++k) {
            const double gap = std::abs(point.at.parameters[k] - exact[partner[i]].at.parameters[k]);
            error = std::max(error, gap);
            too_far = too_far || gap > problem.tolerance * std::max(std::abs(point.at.parameters[k]),
                                                                    problem.varied[k].range.length() / 100);
        }
        point.error = error + exact[partner[i]].error.value_or(0);
        if (too_far)
            faults.push_back(fmt::format("{} is off by {:.1e}", point.label, error));
    }
    for (int j = 0; j < count(exact); ++j)
        if (std::find(partner.begin(), partner.end(), j) == partner.end())
            faults.push_back(fmt::format("a special point at {} = {:.8g} is missed", problem.varied[0].name,
                                         exact[j].at.parameters[0]));
    if (count(faults) > 8) {
        faults[7] = fmt::format("and {} more", count(faults) - 7);
        faults.resize(8);
    }
    if (!truth || !truth->complete)
        diagram.warnings.emplace_back(
            "the result could not be fully checked against the delay equation itself");
    if (truth && !faults.empty())
        diagram.warnings.push_back(
            fmt::format("N is too small to answer for the delay equation: {}; raise N, or leave it out",
                        listing(faults)));
    return truth && faults.empty();
}

bool measure_against(Roots& roots, const std::optional<Roots>& truth, const Problem& problem) {
    const std::vector<CharacteristicRoot> exact = truth ? truth->roots : std::vector<CharacteristicRoot>();
    const auto distance = [&](int i, int j) { return modulus(roots.roots[i].value - exact[j].value); };
    double worst = 0;
    for (int i = 0; i < count(roots.roots); ++i) {
        CharacteristicRoot& root = roots.roots[i];
        double error = infinity;
        for (int j = 0; j < count(exact); ++j)
            error = std::min(error, distance(i, j) + exact[j].error.value_or(0));
        root.error = std::isfinite(error) ? std::optional(error) : std::nullopt;
        if ((i == 0 || root.value.real() > 0) &&
            error > problem.tolerance * std::max(modulus(root.value), least_root_size))
            worst = std::max(worst, error);
    }
    if (!truth)
        roots.warnings.emplace_back("the result could not be checked against the delay equation itself");
    else if (truth->unstable != roots.unstable)
        roots.warnings.push_back(
            fmt::format("N is too small: the delay equation has {} unstable roots, and this ODE {}",
                        truth->unstable, roots.unstable));
    else if (worst > 0)
        roots.warnings.push_back(fmt::format(
            "N is too small for the tolerance: the leading roots are off by up to {:.1e}", worst));
    return truth && truth->unstable == roots.unstable && worst == 0;
}

} // namespace lagcont
