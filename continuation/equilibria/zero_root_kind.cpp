#include "continuation/equilibria/zero_root_kind.hpp"

#include "continuation/equilibria/branch_point_kind.hpp"
#include "continuation/equilibria/fold_kind.hpp"
#include "continuation/equilibria/hopf_departures.hpp"
#include "continuation/equilibria/hopf_kind.hpp"

namespace lagcont {
namespace {

/// The rounding error of a short sum, relative to its terms.
constexpr double sum_noise = 1e-14;
/// A direction in the scaled plane of the parameters that no curve of a model is likely to follow.
constexpr std::array<double, 2> generic_sweep{0.83, 0.56};

/// Whether some change of the parameters moves the zero root's equation off 0, as at a fold. Empty if that is
/// unknown.
std::optional<bool> is_unfolded(Workspace& workspace, const Event& event) {
    const int d = workspace.states();
    Bordered zero_space(d, event.multiplicity, event.scale, workspace.problem().storage);
    if (!settle_at(workspace, event.x, 0, event.scale, zero_space))
        return std::nullopt;
    const Complexes& p = zero_space.left(0);
    double unfolding = 0;
    double size = 0;
    for (const Entry<Complex>& entry : workspace.characteristic().entries(0).slope)
        size += event.speed * modulus(p[entry.row] * entry.value) * event.scale[entry.column];
    for (const Entry<double>& entry : workspace.evaluator().jacobian()) {
        const double part = p[entry.row].real() * entry.value * event.scale[entry.column];
        size += std::abs(part);
        unfolding += entry.column >= d ? scattered(entry.column, 1) * part : 0;
    }
    return std::abs(unfolding) > same_singular_point * size;
}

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
    // An entry of a null vector may be nothing but the rounding of the others.
    double size = 0;
    for (const Entry<Complex>& entry : slope())
        size +=
            modulus(entry.value) * (modulus(null_space().left(0)[entry.row]) * right * scale[entry.column] +
                                    modulus(null_space().right(0)[entry.column]) * left / scale[entry.row]);
    return {bilinear(null_space().left(0), slope(), null_space().right(0)).real() / (left * right),
            sum_noise * size / (left * right)};
}

double ZeroRootKind::quadratic_form() const {
    double sum = 0;
    for (int i = 0; i < workspace().states(); ++i)
        sum += (gradient()[i] * null_space().right(0)[i]).real();
    return sum;
}

bool ZeroRootKind::admits(const Event& event) {
    // Where the zero root is double all along the curve, the test for that is nothing but rounding.
    if (event.kind() == PointKind::bogdanov_takens && event.on_neutral_curve)
        return false;
    return event.kind() != PointKind::zero_hopf || has_crossing_pair(workspace(), event);
}

/// Where the zero root is double, the quadratic coefficient may vanish with the left null vector. That is no
/// cusp.
void ZeroRootKind::conclude(TracedCurve& curve) {
    std::vector<Event>& events = curve.events;
    const std::vector<Event> all = events;
    std::erase_if(events, [&](const Event& cusp) {
        return cusp.kind() == PointKind::cusp && std::any_of(all.begin(), all.end(), [&](const Event& other) {
                   return other.kind() == PointKind::bogdanov_takens &&
                          scaled_distance(other.x, cusp.x, cusp.scale) < same_singular_point;
               });
    });
}

Offspring ZeroRootKind::offspring(const TracedCurve& parent, const Event& event) {
    const Origin origin = Origin::at(problem(), parent, event);
    if (event.kind() == PointKind::zero_hopf) {
        Offspring result =
            branches() > 1 ? hopf_curves_on_second_branch(workspace(), origin, event) : Offspring();
        result.seeds.insert(result.seeds.begin(), hopf_seed(origin, event.crossing_omega));
        return result;
    }
    if (event.kind() == PointKind::bogdanov_takens && event.unstable &&
        *event.unstable <= problem().max_unstable)
        return hopf_curves_from_double_zero(workspace(), origin, event,
                                            branches() > 1 || is_unfolded(workspace(), event) == false);
    return {};
}

Offspring zero_root_curve(Workspace& workspace, const Origin& origin, const Event& event) {
    const int d = workspace.states();
    const std::optional<bool> unfolded = is_unfolded(workspace, event);
    if (!unfolded)
        return {};
    if (!*unfolded)
        return {{branch_point_seed(
            origin, {generic_sweep[0] * event.scale[d], generic_sweep[1] * event.scale[d + 1]})}};
    return event.multiplicity == 1 ? Offspring{{fold_seed(origin)}} : Offspring();
}

} // namespace lagcont
