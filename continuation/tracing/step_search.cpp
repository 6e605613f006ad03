#include "continuation/tracing/step_search.hpp"

namespace lagcont {
namespace {

/// A worse estimate suggests that the step has jumped a narrow gap between two branches.
constexpr double worst_error = 1e-6;
/// A test function's stated noise is a safe bound. This share of it is what rounding usually leaves.
constexpr double usual_noise_share = 1e-2;
/// At a turn, the tangent's component along the parameter is below this share of its change across the
/// stencil.
constexpr double turning_share = 1e-3;
constexpr double least_clearance = 1e-6;
/// The determinant and the turning test.
constexpr int carried_values = 2;

} // namespace

template <class Measure>
std::optional<Sample> StepSearch::sample(double sigma, Measure measure) {
    moved = true;
    const std::optional<Station> station =
        corrector_.correct(step.at(sigma), step.from().tangent, step.scale(), {.iterations = 12});
    if (!station)
        return std::nullopt;
    Sample result{.position_noise = kind.accuracy() * (1 + station->amplification), .values = station->x};
    const int parameter = rules.parameters.back();
    result.values.push_back(station->determinant.relative_to(step.from().determinant.log_size));
    result.values.push_back(station->tangent[parameter] / step.scale()[parameter]);
    measure(*station, result);
    return std::isfinite(result.test) ? std::optional(std::move(result)) : std::nullopt;
}

Sampler StepSearch::test_sampler(int test) {
    return [this, test](double sigma) {
        return sample(sigma, [&](const Station& station, Sample& result) {
            const Measured measured = kind.read(station, step.scale()).tests[test];
            result.test = measured.value;
            result.test_noise = measured.noise * usual_noise_share;
        });
    };
}

double StepSearch::heading(const Reals& tangent) const {
    double sum = 0;
    for (const int i : rules.parameters)
        sum += tangent[i] * step.from().tangent[i] / square(step.scale()[i]);
    return sum;
}

Sampler StepSearch::heading_sampler() {
    return [this](double sigma) {
        return sample(
            sigma, [&](const Station& station, Sample& result) { result.test = heading(station.tangent); });
    };
}

Sampler StepSearch::mode_sampler(int track) {
    return [this, track](double sigma) {
        return sample(sigma, [&](const Station& station, Sample& result) {
            const RootList modes = kind.stability().between(to.modes, sigma / step.length(), station.x);
            result.test = modes[track].value.real();
            result.test_noise = modes[track].error;
            for (const Root& mode : modes)
                result.values.insert(result.values.end(), {mode.value.real(), mode.value.imag()});
        });
    };
}

Sampler StepSearch::limit_sampler(const Limit& limit) {
    return [this, &limit](double sigma) {
        return sample(sigma,
                      [&](const Station& station, Sample& result) { result.test = limit.excess(station.x); });
    };
}

Complex StepSearch::mode_in(const Reals& values, int track) const {
    const int at = count(step.scale()) + carried_values + 2 * track;
    return at < count(values) ? Complex(values[at], values[at + 1]) : to.modes.tracks[track].now.value;
}

std::optional<Bracket> StepSearch::bracket_of(int test) const {
    const Measured& first = from.readings.tests[test];
    const Measured& last = to.readings.tests[test];
    if (first.side() == 0 || last.side() == 0)
        return std::nullopt;
    return Bracket{0, first.value, step.length(), last.value};
}

std::optional<Bracket> StepSearch::sign_change_of(int test) const {
    const std::optional<Bracket> bracket = bracket_of(test);
    return bracket && sign(bracket->from_test) != sign(bracket->to_test) ? bracket : std::nullopt;
}

std::optional<Zero> StepSearch::solve(const Sampler& sampler, const Bracket& bracket) const {
    return solve_for_zero(sampler, bracket, rules.tolerance / 1000);
}

std::optional<Zero> StepSearch::locate(const Sampler& sampler, const Bracket& bracket, bool singular) const {
    const auto by = [&](bool interpolation) {
        return interpolation ? interpolate_zero(sampler, bracket, step.scale(), rules.tolerance / 10)
                             : solve(sampler, bracket);
    };
    std::optional<Zero> zero = by(singular);
    return zero ? zero : by(!singular);
}

std::optional<Zero> StepSearch::accepted(std::optional<Zero> zero, const Bracket& bracket) {
    if (zero && (insist || zero->error() < std::max(worst_error, rules.tolerance)))
        return zero;
    if (!insist) {
        failure = "a special point could not be located";
        return std::nullopt;
    }
    const double middle = (bracket.from + bracket.to) / 2;
    return Zero{middle, step.at(middle), middle - bracket.from};
}

Found StepSearch::found_at(const Zero& zero, const Meaning& meaning) const {
    const Reals& scale = step.scale();
    Event event{.meaning = meaning,
                .x = {zero.values.begin(), zero.values.begin() + count(scale)},
                .tangent = step.at(zero.sigma, 1),
                .scale = scale,
                .blur = zero.error(),
                .on_neutral_curve = to.modes.stays_neutral()};
    for (const int i : rules.parameters)
        event.error = std::max(event.error, 2 * zero.across * scale[i] + 2 * epsilon * std::abs(event.x[i]) +
                                                std::abs(event.tangent[i]) * event.blur +
                                                std::abs(step.at(i, zero.sigma, 2)) * square(event.blur));
    for (int i = 0; i < count(scale); ++i)
        if (std::abs(event.x[i]) < std::min(event.blur, solve_accuracy) * scale[i])
            event.x[i] = 0;
    const bool turns =
        zero.before.empty() || std::abs(turning_in(zero.values)) <=
                                   turning_share * std::abs(turning_in(zero.after) - turning_in(zero.before));
    return {.event = std::move(event),
            .sigma = zero.sigma,
            .clearance = std::max(zero.clearance, least_clearance),
            .turns = turns};
}

void StepSearch::measure_zero_modes(Event& event) {
    for (const Track& track : to.modes.tracks)
        if (track.real() && event.speed == 0) // A mode that stays at 0 has no speed but its rounding.
            event.speed = modulus(track.velocity) * step.length() > track.now.blur() ? modulus(track.velocity)
                                                                                     : track.size;
    if (!event.meaning.branching)
        return;
    const int zeros =
        kind.stability().zero_modes(event.x, (same_singular_point + 10 * event.blur) * event.speed);
    event.multiplicity = std::max(zeros - (event.on_neutral_curve ? 1 : 0), 1);
}

void StepSearch::sort() {
    std::stable_sort(found.begin(), found.end(),
                     [](const Found& a, const Found& b) { return a.sigma < b.sigma; });
}

} // namespace lagcont
