#include "continuation/equilibria/zero_root_kind.hpp"

#include "continuation/equilibria/double_zero.hpp"
#include "continuation/equilibria/hopf_kind.hpp"

namespace lagcont {
namespace {

/// The rounding error of a short sum, relative to its terms.
constexpr double sum_noise = 1e-14;

} // namespace

Rules ZeroRootKind::zero_root_rules() const {
    Rules rules = plane_rules();
    rules.tests.push_back({"Bogdanov-Takens", {.kind = PointKind::bogdanov_takens, .zero_mode = true}});
    rules.crossings.emplace_back(Way::pair, Meaning{.kind = PointKind::zero_hopf, .limited = true});
    return rules;
}

Measured ZeroRootKind::bogdanov_takens_test(const Reals& scale) const {
    if (multiplicity() > 1)
        return {};
    const auto [left, right] = null_lengths(scale);
    double size = 0;
    for (const Entry<Complex>& entry : slope())
        size += modulus(null_space().left(0)[entry.row] * entry.value * null_space().right(0)[entry.column]);
    return {bilinear(null_space().left(0), slope(), null_space().right(0)).real() / (left * right),
            sum_noise * size / (left * right)};
}

Offspring ZeroRootKind::offspring(const TracedCurve& parent, const Event& event) {
    const Origin origin = Origin::at(problem(), parent, event);
    if (event.kind() == PointKind::zero_hopf)
        return {{hopf_seed(origin, event.crossing_omega)}};
    if (event.kind() == PointKind::bogdanov_takens && event.unstable &&
        *event.unstable <= problem().max_unstable)
        return hopf_curves_from_double_zero(workspace(), origin, event, branches() > 1);
    return {};
}

} // namespace lagcont
