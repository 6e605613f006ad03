#include "continuation/cycles/branch_kind.hpp"

#include "common/format.hpp"
#include "continuation/cycles/critical_cycle_kind.hpp"
#include "continuation/cycles/cycle_seeds.hpp"
#include "continuation/cycles/listed_orbits.hpp"
#include "continuation/path/locate.hpp"

namespace lagcont {
namespace {

/// Along a canard, and toward a homoclinic orbit, the parameter stands still but for the error of the mesh.
/// So a smaller component of the unit tangent has no sign.
constexpr double tangent_noise = 1e-7;
constexpr int most_refinements = 3;
/// In tolerances. What is left after such a change is a small share of it.
constexpr double settled_change = 3;
/// A point that moves farther than this on a finer mesh, scaled, is another point.
constexpr double largest_refinement = 1e-3;
/// What an orbit's own error may move a point by, scaled, if no finer mesh tells.
constexpr double mesh_error = 1e-8;

Way way_of(PointKind kind) {
    if (kind == PointKind::torus)
        return Way::pair;
    return kind == PointKind::period_doubling ? Way::flip : Way::real;
}

/// The equations of a branch point are singular, so it is interpolated from both sides along the guess's
/// direction.
std::optional<Cycle> branch_point_near(Cycle guess, double& blur) {
    const Problem& problem = *guess.space.problem;
    const Reals scale = guess.space.metric(guess.x).scales(guess.x);
    Station middle{guess.x, guess.direction};
    normalize(middle, scale);
    BranchKind kind(guess, {});
    kind.begin(guess.x, scale);
    Corrector corrector(kind, Storage::blocks);
    std::optional<double> log_reference;
    const Sampler sampler = [&](double sigma) -> std::optional<Sample> {
        const std::optional<Station> station =
            corrector.correct(along(middle.x, sigma, middle.tangent), middle.tangent, scale, {});
        if (!station)
            return std::nullopt;
        log_reference = log_reference.value_or(station->determinant.log_size);
        return Sample{station->determinant.relative_to(*log_reference), 0, epsilon * station->amplification,
                      station->x};
    };
    const std::optional<Zero> zero =
        interpolate_zero(sampler, {-largest_refinement, -1, largest_refinement, 1}, scale, problem.tolerance);
    if (!zero)
        return std::nullopt;
    blur = zero->error();
    guess.x = zero->values;
    return guess;
}

} // namespace

bool BranchKind::evaluate(std::span<const double> x, std::span<double> residual,
                          std::vector<Entry<double>>& jacobian) {
    if (!orbit_rows(x, residual, jacobian))
        return false;
    hold(count(residual) - 2, place::second, x, residual, jacobian);
    hold(count(residual) - 1, place::angle, x, residual, jacobian);
    return true;
}

Rules BranchKind::rules() const {
    Rules rules = plain_rules();
    rules.slippery = true;
    FoldingTests::add_to(rules, PointKind::cycle_fold, PointKind::cycle_branch_point);
    // The determinant of so many equations changes by large factors for no reason. The multipliers steer.
    rules.tests[*rules.test_in(TestFunction::Role::branching)].steers = false;
    rules.crossings.emplace_back(Way::flip, Meaning{PointKind::period_doubling});
    rules.crossings.emplace_back(Way::pair, Meaning{PointKind::torus});
    return rules;
}

Readings BranchKind::read(const Station& station, const Reals& scale) {
    Readings readings{.traits = traits_at(station.x)};
    tests_.read(station, scale, place::swept, readings.tests, tangent_noise);
    // The determinant is made of the same numbers as the multipliers.
    if (!trusted())
        readings.tests[0].noise = infinity;
    return readings;
}

/// Solves the point's own equations on finer and finer meshes, until it stays where it is.
void BranchKind::describe(Event& event, Traits& traits) {
    const double unit = event.scale[place::swept];
    Cycle point{space(), event.x, unit_direction(count(event.x), place::second)};
    point.x[place::angle] = std::exchange(event.crossing_omega, 0);
    event.error += mesh_error * unit;
    event.blur += mesh_error;
    if (event.multiplicity > 1)
        return;
    event.x = point.x;
    const bool branching = event.kind() == PointKind::cycle_branch_point;
    if (branching)
        point.direction = event.tangent;
    CriticalCycleKind critical(point, {}, way_of(event.kind()));
    for (int round = 0; round < most_refinements; ++round) {
        const Cycle guess = point.on(finer(point.space.mesh));
        double blur = 0;
        const std::optional<Cycle> found = branching ? branch_point_near(guess, blur) : critical.solve(guess);
        if (!found || scaled_distance(found->x, guess.x, guess.space.metric(guess.x).scales(guess.x)) >
                          largest_refinement)
            return;
        const double change = std::abs(found->x[place::swept] - guess.x[place::swept]);
        event.error = change + (blur + least_error()) * unit;
        event.tangent = point.space.moved(event.tangent, guess.space.mesh);
        point = {guess.space, found->x, guess.direction};
        event.x = point.x;
        traits.mesh = point.space.mesh;
        if (change < settled_change * problem().tolerance * std::max(unit, std::abs(point.x[place::swept])))
            return;
    }
}

void BranchKind::conclude(TracedCurve& curve) {
    list_orbits(space(), curve);
    const TracedVertex* known = nullptr;
    for (int k = 0, last = 0; k < count(curve.vertices); ++k) {
        const TracedVertex& vertex = curve.vertices[k];
        if (!vertex.unstable)
            continue;
        const auto between = [&](const Event& event) { return event.vertex >= last && event.vertex <= k; };
        if (known != nullptr && known->unstable != vertex.unstable &&
            std::none_of(curve.events.begin(), curve.events.end(), between))
            curve.warnings.push_back(
                {fmt::format("the stability changes between {} and {}, where the multipliers are too "
                             "inaccurate to locate the bifurcation",
                             place_text(known->x), place_text(vertex.x))});
        known = &vertex;
        last = k;
    }
    CycleKind::conclude(curve);
}

Offspring BranchKind::offspring(const TracedCurve& parent, const Event& event) {
    const Cycle point{
        {&problem(), event.whole->traits.mesh, space().sizes}, event.whole->x, event.whole->tangent};
    const bool wanted =
        event.kind() == PointKind::cycle_fold || event.unstable.value_or(0) <= problem().max_unstable;
    Offspring result;
    if (event.multiplicity > 1)
        result.failures.emplace_back(
            "several multipliers cross at once, and the curves that leave it are not followed");
    else if (event.kind() == PointKind::cycle_branch_point)
        add_crossing_branch(point, {Lineage::Start::at_branching, event.x, &parent, lineage().doublings},
                            result);
    else if (wanted && event.kind() == PointKind::period_doubling &&
             lineage().doublings < problem().cycles->doublings)
        add_doubled_branch(point, lineage().doublings + 1, result);
    if (wanted && event.multiplicity == 1 && event.kind() != PointKind::cycle_branch_point &&
        count(problem().varied) == 2)
        result.seeds.push_back(critical_seed(point, way_of(event.kind())));
    return result;
}

} // namespace lagcont
