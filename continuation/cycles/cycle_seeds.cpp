#include "continuation/cycles/cycle_seeds.hpp"

#include "common/kind_table.hpp"
#include "continuation/cycles/branch_kind.hpp"
#include "continuation/cycles/critical_cycle_kind.hpp"
#include "continuation/equilibria/normal_form.hpp"
#include "continuation/equilibria/root_tracker.hpp"

namespace lagcont {
namespace {

/// If a curve is not straight up to its first orbit, that is sought this many times closer, so many times.
constexpr double retry_factor = 2.5;
constexpr int most_tries = 11;
/// A first mesh gives each interval at most this angle of the fastest mode that matters, and has at most so
/// many.
constexpr double interval_angle = 3;
constexpr double most_first_intervals = 150;

/// A crossing branch is sought at these scaled distances, along the null vector if this share of its square
/// is across the known branch.
constexpr std::array crossing_distances{0.032, -0.032, 0.008};
constexpr double least_crossing_share = 0.01;

Seed seed_of(const Cycle& orbit, const Lineage& lineage, std::optional<Way> way) {
    constexpr std::array kinds{CurveKind::cycle_fold, CurveKind::torus,
                               CurveKind::period_doubling}; // By Way.
    const auto make = [orbit, lineage, way]() -> std::unique_ptr<Kind> {
        if (way)
            return std::make_unique<CriticalCycleKind>(orbit, lineage, *way);
        return std::make_unique<BranchKind>(orbit, lineage);
    };
    return {.kind = way ? kinds.at(static_cast<int>(*way)) : CurveKind::cycle,
            .make = make,
            .x = orbit.x,
            .metric = orbit.space.metric(orbit.x),
            .direction = orbit.direction};
}

/// The orbit at this scaled distance from a point along its direction, and the cosine of the curve's angle
/// with that direction there.
std::optional<std::pair<Cycle, double>> orbit_beside(CycleKind& kind, Cycle point, double distance) {
    Reals scale = point.space.metric(point.x).scales(point.x);
    point.x = along(point.x, distance / std::sqrt(scaled_dot(point.direction, point.direction, scale)),
                    point.direction);
    std::optional<Cycle> found = kind.settle(point);
    if (!found)
        return std::nullopt;
    const Reals direction = point.space.moved(point.direction, found->space.mesh);
    scale = found->space.metric(found->x).scales(found->x);
    const double cosine = scaled_dot(direction, found->direction, scale) /
                          std::sqrt(scaled_dot(direction, direction, scale) *
                                    scaled_dot(found->direction, found->direction, scale));
    return std::pair(std::move(*found), cosine);
}

/// Adds the curve that comes out of `end` along its direction.
void depart(const Cycle& end, End kind_of_end, int doublings, std::optional<Way> way, Offspring& offspring) {
    const Lineage lineage{
        .start = Lineage::Start::at_end, .origin = end.space.signature(end.x), .doublings = doublings};
    const Seed plain = seed_of(end, lineage, way);
    const std::unique_ptr<Kind> kind = plain.make();
    const std::vector<Limit> limits = kind->rules().limits;
    bool outside = false;
    const Clearance clearance = clearance_for(way.has_value());
    double distance = clearance.farthest;
    for (int attempt = 0; attempt < most_tries; ++attempt, distance /= retry_factor) {
        const auto found = orbit_beside(dynamic_cast<CycleKind&>(*kind), end, distance);
        if (!found || !clearance.suffices(distance, found->second))
            continue;
        outside = !inside(limits, found->first.x, plain.metric.scales(end.x));
        if (outside)
            continue;
        offspring.seeds.push_back(seed_of(found->first, lineage, way));
        offspring.seeds.back().source = {kind_of_end, {{end.x, end.direction, {}, {.mesh = end.space.mesh}}}};
        return;
    }
    // From a point on the edge of a range, the curve may well lead outward.
    if (!outside)
        offspring.failures.push_back(std::string("its ") + entry_of(plain.kind).noun +
                                     " could not be started");
}

/// One that resolves the other modes too, which give the orbit its multipliers.
Reals first_mesh(Workspace& workspace, const Reals& x, double omega) {
    const double period = 2 * pi / omega;
    double fastest = omega;
    for (const Track& track : RootTracker(workspace, omega).begin(x).tracks)
        if (track.now.value.real() * period > std::log(followed_multipliers.least))
            fastest = std::max(fastest, track.now.value.imag());
    return uniform_mesh(
        static_cast<int>(std::ceil(std::min(fastest * period / interval_angle, most_first_intervals))));
}

} // namespace

void add_curve_from_hopf(const Problem& problem, const Event& point, Offspring& offspring) {
    const bool generalized = point.kind() == PointKind::generalized_hopf;
    const double omega = generalized ? point.curve_omega : point.crossing_omega;
    const int d = problem.size();
    const Reals x(point.x.begin(), point.x.begin() + problem.coordinates());
    Workspace workspace(problem);
    Bordered null_space(d, 1, point.scale, problem.storage);
    if (point.multiplicity > 1 || !settle_at(workspace, x, {0, omega}, point.scale, null_space)) {
        offspring.failures.emplace_back(
            "its pair of roots is not simple, and its periodic orbits are not followed");
        return;
    }
    // The largest component peaks at the time 0.
    Complexes q = null_space.right(0);
    int largest = 0;
    for (int i = 0; i < d; ++i)
        largest = modulus(q[i]) / point.scale[i] > modulus(q[largest]) / point.scale[largest] ? i : largest;
    // Around an equilibrium on a bound, the orbits would be outside it.
    for (int i = 0; i < d; ++i)
        if (!problem.bounds[i].contains(x[i], -coincidence * point.scale[i]) &&
            modulus(q[i]) / point.scale[i] > coincidence * modulus(q[largest]) / point.scale[largest])
            return;
    const Complex turn = std::conj(q[largest]) / modulus(q[largest]);
    const CycleSpace space{&problem, first_mesh(workspace, x, omega), variable_sizes(problem, point.scale)};
    const Reals rest = values_on(space.mesh, d, [&](int i, double) { return x[i]; });
    const Reals mode = values_on(
        space.mesh, d, [&](int i, double s) { return (turn * q[i] * std::polar(1.0, 2 * pi * s)).real(); });
    depart(
        {space, cycle_unknowns(std::span(x).subspan(d), 2 * pi / omega, rest), cycle_unknowns({}, 1, mode)},
        ends::hopf, 0, generalized ? std::optional(Way::real) : std::nullopt, offspring);
}

void add_doubled_branch(const Cycle& point, int doublings, Offspring& offspring) {
    const std::optional<Reals> mode = CriticalCycleKind(point, {}, Way::flip).null_direction(point.x);
    if (!mode) {
        offspring.failures.emplace_back("the branch of twice the period could not be started");
        return;
    }
    Cycle twice{point.space, point.x, *mode};
    twice.x[place::log_period] += std::log(2);
    twice.x[place::angle] = 0;
    for (int j = place::values; j < count(point.x); ++j) {
        twice.x.push_back(point.x[j]);
        twice.direction.push_back(-(*mode)[j]);
    }
    for (int k = 1; k < count(point.space.mesh); ++k) {
        twice.space.mesh[k] /= 2;
        twice.space.mesh.push_back((1 + point.space.mesh[k]) / 2);
    }
    depart(twice, ends::period_doubling, doublings, std::nullopt, offspring);
}

void add_crossing_branch(const Cycle& point, Lineage lineage, Offspring& offspring) {
    const Reals scale = point.space.metric(point.x).scales(point.x);
    const auto across = [&](const Reals& v) {
        return along(
            v, -scaled_dot(v, point.direction, scale) / scaled_dot(point.direction, point.direction, scale),
            point.direction);
    };
    // Both branches are tangent to the plane of the null vector and one more direction. If the known branch
    // is a pitchfork's parabola, it runs along the null vector, and the other along the parameter.
    std::vector<Reals> directions{across(unit_direction(count(scale), place::swept, scale[place::swept]))};
    if (const std::optional<Reals> mode = CriticalCycleKind(point, {}, Way::real).null_direction(point.x)) {
        const Reals direction = across(*mode);
        if (scaled_dot(direction, direction, scale) > least_crossing_share * scaled_dot(*mode, *mode, scale))
            directions.insert(directions.begin(), direction);
    }
    BranchKind kind(point, lineage);
    for (const Reals& direction : directions)
        for (const double distance : crossing_distances)
            if (const auto found = orbit_beside(kind, {point.space, point.x, direction}, distance);
                found && inside(kind.rules().limits, found->first.x, scale)) {
                offspring.seeds.push_back(branch_seed(found->first, std::move(lineage)));
                return;
            }
    offspring.failures.emplace_back("the other branch of periodic orbits could not be started");
}

Seed branch_seed(const Cycle& orbit, Lineage lineage) {
    if (lineage.origin.empty())
        lineage.origin = orbit.space.signature(orbit.x);
    return seed_of(orbit, lineage, std::nullopt);
}

Seed critical_seed(Cycle point, Way way) {
    point.direction = unit_direction(count(point.x), place::second);
    return seed_of(point, {.origin = point.space.signature(point.x)}, way);
}

} // namespace lagcont
