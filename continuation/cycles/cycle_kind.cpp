#include "continuation/cycles/cycle_kind.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/problem_space.hpp"
#include "continuation/tracing/polyline.hpp"

#include <numeric>

namespace lagcont {
namespace {

// An interval's error: what a new mesh aims at, what calls for a new mesh, and what a step may end with if a
// new mesh can follow.
constexpr double aimed_error = 7e-10;
constexpr double largest_error = 1e-8;
constexpr double largest_passing_error = 1e-6;
/// An eigenfunction's error counts for this share, since its multiplier is far more accurate than it is.
constexpr double eigenfunction_share = 3e-4;
/// A mesh is also replaced if one with fewer than this share of its intervals would do.
constexpr double wasteful_share = 0.7;
/// The phase condition is replaced when its cosine with the orbit's own falls below this.
constexpr double least_phase_cosine = 0.9;
/// Within this relative distance of the last evaluation its linear part is exact to rounding, and its
/// Jacobian good enough for the multipliers. That saves the last evaluation of many solves.
constexpr double linear_reach = 2e-9;
constexpr int most_settlings = 12;
/// The largest number of values on a mesh.
constexpr int most_values = 60000;
/// Two signatures are of one orbit if they are closer than this, scaled.
constexpr double same_signature = 1e-3;
/// Along a curve in two parameters only their number matters.
constexpr MultiplierFinder::Wanted counted_multipliers{0.6, 2};
/// Multipliers are sought down to this at least, however slowly the kernels decay.
constexpr double largest_least_multiplier = 0.98;

double worst_of(const Reals& errors) {
    return *std::max_element(errors.begin(), errors.end());
}

/// The samples are spread like the mesh, so that they show a sharp jump too.
std::vector<std::vector<float>> sketch_of(const PeriodicFunction& orbit, double period, int variables) {
    constexpr int most_variables = 8;
    const int samples = std::clamp(6 * orbit.intervals(), 48, 160);
    std::vector<std::vector<float>> sketch(1 + std::min(variables, most_variables));
    for (int j = 0; j <= samples; ++j) {
        const double place = 1.0 * j * orbit.intervals() / samples;
        const int k = std::min(static_cast<int>(place), orbit.intervals() - 1);
        sketch[0].push_back(
            static_cast<float>(period * std::lerp(orbit.mesh()[k], orbit.mesh()[k + 1], place - k)));
        for (int i = 1; i < count(sketch); ++i)
            sketch[i].push_back(static_cast<float>(value_of(orbit.coefficients(k, i - 1), place - k)));
    }
    return sketch;
}

} // namespace

CycleKind::CycleKind(const Cycle& start, Lineage lineage, bool two_parameters)
    : start_(start), space_(start.space), lineage_(std::move(lineage)), two_parameters_(two_parameters),
      equations_(problem()), finder_(problem().equation->variables()),
      tracker_(
          [this](const Reals& x, bool counting) {
              MultiplierFinder::Wanted wanted = two_parameters_ ? counted_multipliers : followed_multipliers;
              wanted.counting = counting;
              return multipliers(x, wanted);
          },
          !two_parameters),
      watch_(new_watch()) {}

EndWatch CycleKind::new_watch() const {
    return {clearance_for(two_parameters_), lineage_.start == Lineage::Start::at_end
                                                ? std::nullopt
                                                : std::optional(start_.space.signature(start_.x))};
}

std::string CycleKind::place_text(const Reals& x) const {
    Reals point(problem().size());
    point.insert(point.end(), x.begin(), x.begin() + count(problem().varied));
    return fmt::format("{}, period {:.6g}", parameters_text(problem(), point),
                       std::exp(x[place::log_period]));
}

double CycleKind::least_error() const {
    constexpr double usual_amplification = 10;
    constexpr double rounding_error = 1e-12;
    return usual_amplification * accuracy() + rounding_error;
}

Rules CycleKind::plain_rules() const {
    // A special point is only found here. Its digits come from finer meshes.
    constexpr double tolerance = 1e-8;
    Rules rules{.parameters = {place::swept},
                .max_unstable = std::numeric_limits<int>::max(),
                .tolerance = tolerance,
                .storage = Storage::blocks};
    if (two_parameters_)
        rules.parameters = {place::second, place::swept};
    for (const int k : rules.parameters) {
        rules.limits.push_back({k, problem().varied[k].range.low, -1});
        rules.limits.push_back({k, problem().varied[k].range.high, 1});
    }
    return rules;
}

/// Of all the shifts of a neighbouring orbit, this picks the nearest.
Reals CycleKind::normal_at(const Reals& x) const {
    const Reals units = space_.units(x);
    Reals normal = space_.function(x).slopes();
    const double length = std::sqrt(scaled_dot(normal, normal, units));
    for (int j = 0; j < count(normal); ++j)
        normal[j] = normal[j] / units[j] / units[j] / length;
    return normal;
}

void CycleKind::refer_to(const Reals& x) {
    phase_normal_ = normal_at(x);
    phase_value_ =
        std::inner_product(phase_normal_.begin(), phase_normal_.end(), x.begin() + place::values, 0.0);
    if (mode_roughness_.size() + 1 != space_.mesh.size())
        mode_roughness_.clear();
    renew();
}

bool CycleKind::begin(const Reals& x, const Reals& /*scale*/) {
    refer_to(x);
    return true;
}

Evaluator::Fit CycleKind::adapt(const Reals& x) {
    const Evaluator::Fit fit = equations_.adapt(space_.orbit(x));
    if (fit != Evaluator::Fit::unchanged)
        evaluated_.clear();
    return fit;
}

bool CycleKind::is_near_evaluated(std::span<const double> x) const {
    // The test for a multiplier on the circle has no linear form at hand.
    const double reach = two_parameters_ ? 0 : linear_reach;
    if (evaluated_.empty() || evaluated_mesh_ != space_.mesh ||
        std::abs(x[place::log_period] - evaluated_[place::log_period]) > reach)
        return false;
    for (int k = 0; k < count(problem().varied); ++k)
        if (std::abs(x[k] - evaluated_[k]) >
            reach * std::min(std::abs(x[k]), problem().varied[k].range.length()))
            return false;
    const Reals units = space_.units(x);
    for (int j = 0; j < count(units); ++j)
        if (!(std::abs(x[place::values + j] - evaluated_[place::values + j]) <= reach * units[j]))
            return false;
    return true;
}

bool CycleKind::orbit_rows(std::span<const double> x, std::span<double> residual,
                           std::vector<Entry<double>>& jacobian) {
    const bool near = is_near_evaluated(x);
    if (!near) {
        evaluated_.clear();
        if (!equations_.evaluate(space_.orbit(x), collocation_))
            return false;
        evaluated_.assign(x.begin(), x.end());
        evaluated_mesh_ = space_.mesh;
    }
    const int size = count(phase_normal_);
    std::copy(collocation_.residual.begin(), collocation_.residual.end(), residual.begin());
    const std::size_t first = jacobian.size();
    collocation_.add_newton_matrix(place::values, jacobian);
    for (int j = 0; j < size; ++j) {
        jacobian.push_back({j, place::log_period, collocation_.slopes[0][j]});
        for (int k = 0; k < (two_parameters_ ? count(problem().varied) : 1); ++k)
            jacobian.push_back({j, k, collocation_.slopes[k + 1][j]});
    }
    for (std::size_t k = first; near && k < jacobian.size(); ++k)
        residual[jacobian[k].row] +=
            jacobian[k].value * (x[jacobian[k].column] - evaluated_[jacobian[k].column]);
    residual[size] = -phase_value_;
    for (int j = 0; j < size; ++j) {
        residual[size] += phase_normal_[j] * x[place::values + j];
        jacobian.push_back({size, place::values + j, phase_normal_[j]});
    }
    return true;
}

void CycleKind::hold(int row, int unknown, std::span<const double> x, std::span<double> residual,
                     std::vector<Entry<double>>& jacobian) const {
    residual[row] = x[unknown] - start_.x[unknown];
    jacobian.push_back({row, unknown, 1});
}

Multipliers CycleKind::multipliers(const Reals& x, MultiplierFinder::Wanted wanted) {
    // Below exp(-decay T) there is no multiplier, and a memory that is cut off puts false ones a little
    // above.
    const double beyond_false = std::exp(-equations_.decay() * std::exp(x[place::log_period]) / 2);
    wanted.least = std::clamp(beyond_false, wanted.least, largest_least_multiplier);
    Multipliers found =
        finder_.find(collocation_, space_.units(x), [&] { return space_.function(x).slopes(); }, wanted);
    if (wanted.counting) {
        mode_roughness_ = found.roughness;
        trusted_ = found.known();
    }
    if (found.known())
        remove_critical(x, found.values);
    return found;
}

Reals CycleKind::errors_at(const Reals& x) const {
    Reals errors =
        interval_errors(problem().equation->variables(), space_.function(x), values_in(x), space_.sizes);
    for (int k = 0; k < count(errors); ++k)
        errors[k] = std::max({errors[k], collocation_.roughness[k],
                              mode_roughness_.empty() ? 0 : eigenfunction_share * mode_roughness_[k]});
    return errors;
}

Reals CycleKind::mesh_for(const Reals& errors, bool symmetric, int round) const {
    // At a kink the error falls too slowly for the even spreading to settle down.
    constexpr int spreading_rounds = 2;
    return round < spreading_rounds || (symmetric && !is_symmetric(space_.mesh))
               ? equidistributed(space_.mesh, errors, aimed_error, symmetric)
               : subdivided(space_.mesh, errors, largest_error);
}

Reals CycleKind::sharpened_mesh(const Reals& x) const {
    constexpr double share_of_worst = 1e-3;
    const Reals errors = errors_at(x);
    return subdivided(space_.mesh, errors, share_of_worst * worst_of(errors));
}

bool CycleKind::resolved(const Station& station, bool last) {
    mode_roughness_.clear();
    remeshings_ = 0;
    return worst_of(errors_at(station.x)) <= (last ? 2 * largest_error : largest_passing_error);
}

Transfer CycleKind::remesh(const Station& station, Metric& metric) {
    const Reals errors = errors_at(station.x);
    const bool symmetric = is_nearly_symmetric(space_.function(station.x), values_in(station.x));
    Reals mesh = mesh_for(errors, symmetric, remeshings_++);
    // The eigenfunctions are known on the mesh of a step only, and without them it would seem wasteful.
    const bool wasteful = !mode_roughness_.empty() && count(mesh) < wasteful_share * count(space_.mesh);
    mode_roughness_.clear();
    if (count(mesh) * problem().size() * stages > most_values)
        throw Exhausted();
    if (worst_of(errors) <= largest_error && !wasteful && (!symmetric || is_symmetric(space_.mesh))) {
        space_.fit(metric, station.x);
        const Reals units = space_.units(station.x);
        const Reals normal = normal_at(station.x);
        double cosine = 0;
        double length_squared = 0;
        for (int j = 0; j < count(units); ++j) {
            cosine += normal[j] * units[j] * phase_normal_[j] * units[j];
            length_squared += square(phase_normal_[j] * units[j]);
        }
        if (cosine > least_phase_cosine * std::sqrt(length_squared))
            return {};
        mesh = space_.mesh;
    }
    Transfer transfer = [old = space_, mesh](const Reals& x) { return old.moved(x, mesh); };
    space_.mesh = std::move(mesh);
    const Reals x = transfer(station.x);
    space_.fit(metric, x);
    refer_to(x);
    return transfer;
}

bool CycleKind::rewind(Metric& metric) {
    space_ = start_.space;
    space_.fit(metric, start_.x);
    watch_ = new_watch();
    return true;
}

std::optional<Cycle> CycleKind::solve(const Cycle& guess) {
    constexpr int iterations = 12;
    constexpr double last_step = 1e-7;
    space_ = guess.space;
    mode_roughness_.clear();
    refer_to(guess.x);
    const std::optional<Station> station =
        Corrector(*this, Storage::blocks)
            .correct(guess.x, guess.direction, space_.metric(guess.x).scales(guess.x),
                     {.iterations = iterations, .last_step = last_step});
    return station ? std::optional(Cycle{space_, station->x, station->tangent}) : std::nullopt;
}

std::optional<Cycle> CycleKind::settle(Cycle guess, MultiplierFinder::Wanted wanted) {
    wanted.counting = false;
    for (int round = 0;; ++round) {
        std::optional<Cycle> found = solve(guess);
        if (!found)
            return std::nullopt;
        mode_roughness_ = multipliers(found->x, wanted).roughness;
        const Reals errors = errors_at(found->x);
        const bool symmetric = is_nearly_symmetric(space_.function(found->x), values_in(found->x));
        const Reals mesh = mesh_for(errors, symmetric, round);
        if (worst_of(errors) <= largest_error || round == most_settlings ||
            count(mesh) * problem().size() * stages > most_values)
            return found;
        guess.x = std::move(found->x);
        guess = guess.on(mesh);
    }
}

std::optional<bool> CycleKind::repeats(const TracedCurve& curve) const {
    const Reals& origin = lineage_.origin;
    const Reals scale = curve.metric.scales(origin);
    const auto is_there = [&](const Reals& x) { return scaled_distance(x, origin, scale) < same_signature; };
    if (lineage_.start == Lineage::Start::at_end) {
        const auto ends_there = [&](End end, const TracedVertex& vertex) {
            return is_collapse(end) &&
                   scaled_distance(vertex.x, origin, scale) < clearance_for(two_parameters_).same_end;
        };
        return ends_there(curve.ends[0], curve.vertices.front()) ||
               ends_there(curve.ends[1], curve.vertices.back());
    }
    if (lineage_.start == Lineage::Start::at_branching)
        return &curve != lineage_.parent &&
               std::any_of(curve.events.begin(), curve.events.end(),
                           [&](const Event& event) { return is_there(event.x); });
    const int fixed = problem().size() + (two_parameters_ ? place::second : place::swept);
    const std::vector<Reals> crossings = crossings_of(curve, fixed, origin[fixed]);
    return std::any_of(crossings.begin(), crossings.end(), is_there);
}

void CycleKind::conclude(TracedCurve& curve) {
    for (const int end : {0, 1})
        if (curve.ends[end] == ends::stalled && is_nearly_homoclinic(problem(), curve, end)) {
            curve.ends[end] = ends::homoclinic;
            std::erase_if(curve.warnings, [](const Warning& warning) { return warning.stall; });
        }
    curve.metric = space_.signature_metric();
    for (Event& event : curve.events)
        event.whole = std::make_shared<const TracedVertex>(curve.vertices[event.vertex]);
    for (TracedVertex& vertex : curve.vertices) {
        const CycleSpace own{&problem(), std::move(vertex.traits.mesh), space_.sizes};
        const PeriodicFunction orbit = own.function(vertex.x);
        vertex.traits = {.period = std::exp(vertex.x[place::log_period])};
        for (int i = 0; i < problem().equation->visible(); ++i) {
            const auto [low, high] = orbit.range(i);
            vertex.traits.min.push_back(low);
            vertex.traits.max.push_back(high);
        }
        if (!two_parameters_)
            vertex.traits.sketch = sketch_of(orbit, *vertex.traits.period, problem().equation->visible());
        vertex.x = own.signature(vertex.x);
        vertex.tangent = own.signature(vertex.tangent);
    }
    for (Event& event : curve.events) {
        event.x = curve.vertices[event.vertex].x;
        event.tangent = curve.vertices[event.vertex].tangent;
        event.scale = curve.metric.scales(event.x);
    }
}

} // namespace lagcont
