#include "continuation/cycles/cycle_ends.hpp"

namespace lagcont {
namespace {

/// The share of the way to a vanishing part's zero that one step may go.
constexpr double approach_share = 0.75;
/// Below this share of the clearance a part has vanished, straight or not.
constexpr double least_clearance_share = 1e-3;
/// The part that the two halves of a period differ by is looked at once it is below this share of the
/// amplitude.
constexpr double halving_share = 0.3;
/// Toward a homoclinic orbit, the scaled changes per unit of the period's logarithm: of the parameters, and
/// of the extremes. The period must also have grown by the third factor. Along a canard only the first holds.
constexpr double resting_parameters = 1e-7;
constexpr double resting_extremes = 1e-2;
constexpr double least_period_growth = 1.5;
/// From this change of the parameters on, their limit may be extrapolated.
constexpr double extrapolated_parameters = 1e-4;
constexpr double slowest_rate = 0.3; ///< The power of the period at which that change falls.
/// That change, over the last step of a curve that has stalled, whose period has grown by the factor.
constexpr double nearly_resting_parameters = 2e-5;
constexpr double clear_period_growth = 3;
/// A period or a value that has grown by this factor is on its way to infinity.
constexpr double boundless = 1e7;
/// A step closes the curve if it misses the first signature by less than this share of its length.
constexpr double closing_miss = 5e-3;
constexpr double closing_cosine = 0.9;
constexpr int least_closing_steps = 8;

/// The orbit less its mean.
Reals oscillating_part(const CycleSpace& space, const Reals& x) {
    const Reals means = space.signature(x);
    Reals part(x.size());
    for (int j = place::values; j < count(x); ++j)
        part[j] = x[j] - means[(j - place::values) / stages % count(space.sizes)];
    return part;
}

/// Half the difference between the orbit and itself half a period later.
Reals alternating_part(const CycleSpace& space, const Reals& x) {
    const Reals later = space.function(x).on(space.mesh, 0.5);
    Reals part(x.size());
    for (int j = 0; j < count(later); ++j)
        part[place::values + j] = (x[place::values + j] - later[j]) / 2;
    return part;
}

bool extremes_rest(const CycleSpace& space, const Step& step) {
    const double growth = step.to().x[place::log_period] - step.from().x[place::log_period];
    const PeriodicFunction before = space.function(step.from().x);
    const PeriodicFunction after = space.function(step.to().x);
    for (int i = 0; i < count(space.sizes); ++i) {
        const Interval a = before.range(i);
        const Interval b = after.range(i);
        if (std::abs(b.low - a.low) + std::abs(b.high - a.high) >
            growth * (resting_extremes * b.length() + coincidence * space.sizes[i].typical))
            return false;
    }
    return true;
}

/// The end at which the orbit's mean is out of bounds, or its size beyond reason.
std::optional<End> escape(const CycleSpace& space, const Reals& x) {
    const Reals means = space.signature(x);
    const std::vector<Interval> ranges = node_ranges(values_in(x), count(space.sizes));
    for (int i = 0; i < count(ranges); ++i) {
        if (!space.problem->bounds[i].contains(means[i], coincidence * space.sizes[i].typical))
            return ends::bound;
        if (ranges[i].length() > boundless * space.sizes[i].typical)
            return ends::escaped;
    }
    return std::nullopt;
}

} // namespace

Outlook EndWatch::collapse(const CycleSpace& space, const Step& step) const {
    const Reals& scale = step.scale();
    Station here = step.to();
    normalize(here, scale);
    Outlook outlook;
    double amplitude = infinity;
    for (const auto& [end, part_of] :
         {std::pair(ends::hopf, &oscillating_part), {ends::period_doubling, &alternating_part}}) {
        const Reals part = part_of(space, here.x);
        const double size = std::sqrt(scaled_dot(part, part, scale));
        if (size > halving_share * std::exchange(amplitude, size))
            continue;
        const Reals change = part_of(space, here.tangent);
        const double speed = -scaled_dot(part, change, scale) / size;
        if (!(speed > 0))
            continue;
        const double distance = size / speed;
        outlook.longest_next = std::min(outlook.longest_next, approach_share * distance);
        if (clearance_.suffices(distance, speed) || distance < least_clearance_share * clearance_.usual) {
            const Reals x = along(along(here.x, -1, part), distance / 2, along(here.tangent, -1, change));
            return {.arrival = {{end, {{x, change, {}, {.mesh = space.mesh}}}}}};
        }
    }
    return outlook;
}

Outlook EndWatch::resonance(const CycleSpace& space, const Step& step) const {
    Station here = step.to();
    normalize(here, step.scale());
    const double speed = here.tangent[place::angle];
    const double angle = pi * std::round(here.x[place::angle] / pi);
    const double distance = (angle - here.x[place::angle]) / speed;
    // Before a turn, the rest of the tangent falls in proportion to the distance.
    const double fall = std::sqrt((1 - square(speed)) / (1 - square(step.from().tangent[place::angle])));
    if (!(distance > 0 && distance < 1 && fall < (1 + distance / (distance + step.length())) / 2))
        return {};
    if (!clearance_.suffices(distance, std::abs(speed)))
        return {approach_share * distance};
    Reals x = along(here.x, distance / 2, here.tangent);
    x[place::angle] = angle;
    return {.arrival = {{ends::resonance, {{x, here.tangent, {}, {.mesh = space.mesh}}}}}};
}

std::optional<TracedVertex> EndWatch::homoclinic_limit(const CycleSpace& space, const Step& step) {
    const double growth = step.to().x[place::log_period] - step.from().x[place::log_period];
    TracedVertex last{step.to().x, step.to().tangent, {}, {.mesh = space.mesh}};
    bool known = growth > 0;
    for (const int i : {place::swept, place::second}) {
        const auto slope_at = [&](const Station& station) {
            return station.tangent[i] / station.tangent[place::log_period];
        };
        const double slope = slope_at(step.to());
        const double largest = std::max(std::abs(slope), std::abs(slope_at(step.from()))) / step.scale()[i];
        // At a saddle-node the parameter comes to rest only like 1 / T^2, so the rest of its way is
        // extrapolated.
        const double rate = std::log(slope_at(step.from()) / slope) / growth;
        last.x[i] += rate > slowest_rate ? slope / rate : 0;
        const double change = std::abs(last.x[i] - std::exchange(limit_[i], last.x[i])) / step.scale()[i];
        known = known && (largest < resting_parameters ||
                          (largest < extrapolated_parameters && change < resting_parameters * growth));
    }
    return known && extremes_rest(space, step) ? std::optional(std::move(last)) : std::nullopt;
}

bool EndWatch::closes(const CycleSpace& space, const Step& step) {
    if (!start_)
        return false;
    const Reals scale = space.signature_metric().scales(*start_);
    Station from{space.signature(step.from().x), space.signature(step.from().tangent)};
    normalize(from, scale);
    if (steps_++ == 0)
        start_tangent_ = from.tangent;
    const Step reduced(from, {space.signature(step.to().x), space.signature(step.to().tangent)}, scale);
    const double sigma = scaled_dot(along(*start_, -1, from.x), from.tangent, scale);
    return steps_ > least_closing_steps && sigma > 0 && sigma <= reduced.length() &&
           scaled_dot(from.tangent, start_tangent_, scale) > closing_cosine &&
           scaled_distance(reduced.at(sigma), *start_, scale) < closing_miss * reduced.length();
}

Outlook EndWatch::look(const CycleSpace& space, const Step& step) {
    least_log_period_ = std::min(least_log_period_, step.from().x[place::log_period]);
    const double growth = std::exp(step.to().x[place::log_period] - least_log_period_);
    std::optional<End> end = growth > boundless ? ends::escaped : escape(space, step.to().x);
    if (std::optional<TracedVertex> last =
            growth > least_period_growth ? homoclinic_limit(space, step) : std::nullopt)
        return {.arrival = {{ends::homoclinic, std::move(last)}}};
    if (closes(space, step))
        end = ends::closed;
    if (end)
        return {.arrival = {{*end}}};
    const Outlook first = collapse(space, step);
    const Outlook second = resonance(space, step);
    return first.arrival || (!second.arrival && first.longest_next < second.longest_next) ? first : second;
}

bool is_nearly_homoclinic(const Problem& problem, const TracedCurve& curve, int end) {
    const std::vector<TracedVertex>& vertices = curve.vertices;
    const auto log_period = [&](int k) {
        return vertices[end == 0 ? k : count(vertices) - 1 - k].x[place::log_period];
    };
    const Reals& last = (end == 0 ? vertices.front() : vertices.back()).x;
    // The last steps may have been too short to tell anything.
    constexpr double least_growth = 0.05;
    int k = 0;
    while (k + 1 < count(vertices) && log_period(0) - log_period(k) < least_growth)
        ++k;
    const Reals& earlier = vertices[end == 0 ? k : count(vertices) - 1 - k].x;
    for (int i = 0; i < count(problem.varied); ++i)
        if (std::abs(last[i] - earlier[i]) >
            nearly_resting_parameters * problem.varied[i].range.length() * (log_period(0) - log_period(k)))
            return false;
    return std::any_of(vertices.begin(), vertices.end(), [&](const TracedVertex& vertex) {
        return log_period(0) - vertex.x[place::log_period] > std::log(clear_period_growth);
    });
}

} // namespace lagcont
