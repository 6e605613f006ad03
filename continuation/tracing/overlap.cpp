#include "continuation/tracing/overlap.hpp"

#include "continuation/tracing/polyline.hpp"

namespace lagcont {
namespace {

/// The cubic between two vertices is within this share of the chord of the curve, and the squared cosine of
/// the angle between their tangents is above the second.
constexpr double cubic_error = 0.01;
constexpr double least_alignment = 0.998;
/// The relative error of the equations that two separate evaluations may differ by.
constexpr double evaluation_noise = 1e-13;

} // namespace

bool lies_on(const TracedCurve& curve, const Station& station, Corrector& corrector) {
    const Reals& x = station.x;
    if (curve.vertices[0].x.size() != x.size())
        return false;
    const Reals scale = curve.metric.scales(x); // In which that curve's steps were short.
    const auto height = [&](const Reals& y) { return scaled_dot(along(y, -1, x), station.tangent, scale); };
    double next_distance = scaled_distance(curve.vertices[0].x, x, scale);
    for (int k = 0; k + 1 < count(curve.vertices); ++k) {
        const TracedVertex& a = curve.vertices[k];
        const TracedVertex& b = curve.vertices[k + 1];
        const double distance = std::exchange(next_distance, scaled_distance(b.x, x, scale));
        if (std::min(distance, next_distance) < same_solution)
            return true;
        const double chord = scaled_distance(a.x, b.x, scale);
        if (distance + next_distance > longest_detour * chord || height(a.x) * height(b.x) > 0)
            continue;
        // The known curve's own cubic picks the solution, which tells it from a neighbour however close.
        Station from{a.x, a.tangent};
        normalize(from, scale);
        const Step step(from, {b.x, b.tangent}, scale);
        double sigma = step.length() * height(a.x) / (height(a.x) - height(b.x));
        for (int iteration = 0; iteration < 4; ++iteration)
            sigma -= height(step.at(sigma)) / scaled_dot(step.at(sigma, 1), station.tangent, scale);
        const Reals guess = step.at(sigma);
        const Reals slope = step.at(sigma, 1);
        const double alignment = square(scaled_dot(slope, station.tangent, scale)) /
                                 scaled_dot(slope, slope, scale) /
                                 scaled_dot(station.tangent, station.tangent, scale);
        if (!(scaled_distance(guess, x, scale) < cubic_error * chord && alignment > least_alignment))
            continue;
        const std::optional<Station> met = corrector.correct(guess, station.tangent, scale, {.adapt = false});
        if (met && distance_across(met->x, station, scale) <
                       same_singular_point + evaluation_noise * station.amplification)
            return true;
    }
    return false;
}

} // namespace lagcont
