#include "continuation/cycles/listed_orbits.hpp"

#include "common/format.hpp"
#include "continuation/cycles/branch_kind.hpp"
#include "continuation/tracing/polyline.hpp"

namespace lagcont {
namespace {

constexpr MultiplierFinder::Wanted listed_multipliers{0.02, 20};
constexpr MultiplierFinder::Wanted listed_without_memory{1e-5, 20};
constexpr double wanted_error = 1e-8;
constexpr int most_refinements = 10;
/// If so many finer meshes do not do, the orbit has kinks. There one change may be small by chance, so the
/// error is at least this share of the change before.
constexpr int smooth_refinements = 2;
constexpr double kink_share = 0.2;
/// In sizes per period. Where a variable changes faster, its error is measured along the time.
constexpr double usual_slope = 10;
/// The times of the output: so many in each interval, and at least the second number in all.
constexpr int samples_per_interval = 12;
constexpr int least_samples = 120;

/// The largest relative difference of the periods and the values. Both are on one mesh.
double difference(const Cycle& a, const Cycle& b) {
    Reals sizes(a.space.sizes.size());
    const auto variable = [&](int j) { return (j - place::values) / stages % count(sizes); };
    for (int j = place::values; j < count(a.x); ++j)
        sizes[variable(j)] = std::max(
            {sizes[variable(j)], std::abs(a.x[j]), singular_clearance * a.space.sizes[variable(j)].typical});
    double largest = std::abs(a.x[place::log_period] - b.x[place::log_period]);
    // In a sharp jump the graphs are close even if the values at one time are not.
    const Reals slopes = a.space.function(a.x).slopes();
    for (int j = place::values; j < count(a.x); ++j)
        largest = std::max(
            largest, std::abs(a.x[j] - b.x[j]) /
                         std::max(sizes[variable(j)], std::abs(slopes[j - place::values]) / usual_slope));
    return largest;
}

void tabulate(const Cycle& cycle, Orbit& orbit) {
    const Problem& problem = *cycle.space.problem;
    const PeriodicFunction function = cycle.space.function(cycle.x);
    const double period = std::exp(cycle.x[place::log_period]);
    orbit.at.parameters.assign(cycle.x.begin(), cycle.x.begin() + count(problem.varied));
    orbit.at.period = period;
    const int parts = std::max(samples_per_interval, least_samples / function.intervals() + 1);
    Reals phases{0};
    for (int k = 0; k < function.intervals(); ++k)
        for (int part = 1; part <= parts; ++part)
            phases.push_back(std::lerp(function.mesh()[k], function.mesh()[k + 1], 1.0 * part / parts));
    for (const double s : phases)
        orbit.t.push_back(s * period);
    for (int i = 0; i < problem.equation->visible(); ++i) {
        const auto [low, high] = function.range(i);
        orbit.at.state.push_back(function.mean(i));
        orbit.at.min.push_back(low);
        orbit.at.max.push_back(high);
        Reals& values = orbit.state.emplace_back();
        for (const double s : phases)
            values.push_back(function.at(i, s));
    }
}

/// Its error is its change from the mesh before, on which it was far less accurate.
std::optional<Orbit> orbit_near(BranchKind& kind, const Cycle& guess) {
    std::optional<Cycle> found = kind.settle(guess, listed_multipliers);
    Orbit orbit{.error = infinity};
    double change = 0;
    for (int round = 0; found && round < most_refinements && orbit.error > wanted_error; ++round) {
        found->direction = unit_direction(count(found->x), place::swept);
        const Cycle coarse =
            found->on(round < smooth_refinements ? finer(found->space.mesh) : kind.sharpened_mesh(found->x));
        found = kind.solve(coarse);
        const double before = std::exchange(change, found ? difference(*found, coarse) : infinity);
        orbit.error = round < smooth_refinements ? change : std::max(change, kink_share * before);
    }
    if (!found)
        return std::nullopt;
    orbit.error += kind.least_error();
    found->x[place::swept] = guess.x[place::swept];
    const std::vector<Variable>& variables = guess.space.problem->equation->variables();
    const bool memory =
        std::any_of(variables.begin(), variables.end(), [](const Variable& one) { return one.delayed; });
    Multipliers multipliers = kind.multipliers(found->x, memory ? listed_multipliers : listed_without_memory);
    if (!memory && !multipliers.known())
        multipliers = kind.multipliers(found->x, listed_multipliers);
    orbit.multipliers = multipliers.values;
    orbit.at.unstable = unstable_count(multipliers);
    tabulate(*found, orbit);
    return orbit;
}

/// A guess for the orbit at this value between vertex k and the next, if there is one. Folds are vertices, so
/// there is no second.
std::optional<Cycle> guess_after(CycleSpace space, const TracedCurve& curve, int k, double value) {
    const TracedVertex& a = curve.vertices[k];
    const TracedVertex& b = curve.vertices[k + 1];
    const int side = sign(a.x[place::swept] - value);
    const bool at_first = side == 0 && k == 0 && curve.ends[0] != ends::closed;
    if (!at_first && (side == 0 || side == sign(b.x[place::swept] - value)))
        return std::nullopt;
    space.mesh = a.traits.mesh;
    const Cycle from = Cycle{space, a.x, a.tangent}.on(b.traits.mesh);
    const TracedCurve piece{.vertices = {{from.x, from.direction}, {b.x, b.tangent}},
                            .metric = from.space.metric(b.x)};
    // At an end that is no orbit of the branch, and along a family at one value, the parameter picks none.
    const double near = coincidence * piece.metric.scales(b.x)[place::swept];
    const auto collapses = [&](End end, const TracedVertex& vertex) {
        return is_collapse(end) && std::abs(vertex.x[place::swept] - value) < near;
    };
    if (std::abs(b.x[place::swept] - a.x[place::swept]) < near || (k == 0 && collapses(curve.ends[0], a)) ||
        (k + 2 == count(curve.vertices) &&
         (collapses(curve.ends[1], b) || curve.ends[1] == ends::homoclinic)) ||
        (k == 0 && curve.ends[0] == ends::homoclinic))
        return std::nullopt;
    return Cycle{from.space, crossings_of(piece, place::swept, value).at(0),
                 unit_direction(count(b.x), place::swept)};
}

} // namespace

void list_orbits(const CycleSpace& space, TracedCurve& curve) {
    const Problem& problem = *space.problem;
    std::optional<BranchKind> kind;
    for (const double value : problem.cycles->at)
        for (int k = 0; k + 1 < count(curve.vertices); ++k) {
            const std::optional<Cycle> guess = guess_after(space, curve, k, value);
            if (!guess)
                continue;
            const std::string orbit_at =
                fmt::format("the orbit at {} = {:.10g}", problem.varied[0].name, value);
            std::optional<Orbit> orbit;
            try {
                const Allowance allowance;
                orbit = orbit_near(kind ? *kind : kind.emplace(*guess, Lineage()), *guess);
            } catch (const Exhausted&) {
                orbit.reset();
            } catch (const Stopped&) {
                curve.warnings.push_back({"the run was stopped before " + orbit_at + " was computed", true});
                return;
            }
            if (!orbit)
                curve.warnings.push_back({orbit_at + " could not be computed", true});
            else if (curve.orbits.emplace_back(std::move(*orbit)).error > 10 * wanted_error)
                curve.warnings.push_back({fmt::format("{} is accurate only to about {:.0e}", orbit_at,
                                                      curve.orbits.back().error)});
        }
}

} // namespace lagcont
