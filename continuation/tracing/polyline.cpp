#include "continuation/tracing/polyline.hpp"

#include "common/bisection.hpp"
#include "continuation/path/step.hpp"

namespace lagcont {
namespace {

/// The cubic between two vertices is within this share of the chord of the curve.
constexpr double cubic_error = 3e-3;
/// A curve that misses a point by less than this passes it, however short its steps.
constexpr double least_miss = 3e-5;

/// The cubic from vertex k to the next. Where their tangents do not suit the chord, it is the chord itself.
Step cubic_from(const TracedCurve& curve, int k) {
    Station from{curve.vertices[k].x, curve.vertices[k].tangent};
    Station to{curve.vertices[k + 1].x, curve.vertices[k + 1].tangent};
    const Reals scale = curve.metric.scales(from.x);
    const Reals chord = along(to.x, -1, from.x);
    for (Station* station : {&from, &to}) {
        normalize(*station, scale);
        if (!(scaled_dot(station->tangent, chord, scale) * longest_detour >
              scaled_distance(from.x, to.x, scale)))
            station->tangent = chord;
    }
    normalize(from, scale);
    return {std::move(from), std::move(to), scale};
}

/// The place on a step at which `height`, which differs in sign at its ends, is 0.
template <class Height>
double zero_on(const Step& step, Height height) {
    const bool rising = height(0) < height(step.length());
    return halve(0, step.length(), 32, [&](double sigma) { return (height(sigma) < 0) == rising; }).first;
}

} // namespace

std::vector<Reals> crossings_of(const TracedCurve& curve, int index, double value) {
    std::vector<Reals> crossings;
    for (int k = 0; k < count(curve.vertices); ++k) {
        const double here = curve.vertices[k].x[index] - value;
        const double next = k + 1 < count(curve.vertices) ? curve.vertices[k + 1].x[index] - value : 0;
        if (here == 0 && (k == 0 || curve.vertices[k - 1].x[index] != value)) {
            crossings.push_back(curve.vertices[k].x);
        } else if (sign(here) * sign(next) < 0) {
            const Step step = cubic_from(curve, k);
            crossings.push_back(
                step.at(zero_on(step, [&](double sigma) { return step.at(index, sigma, 0) - value; })));
            crossings.back()[index] = value;
        }
    }
    return crossings;
}

std::vector<Passage> passages_of(const TracedCurve& curve, const Reals& point) {
    Reals padded = point;
    padded.resize(curve.vertices[0].x.size());
    Reals scale = curve.metric.scales(padded);
    scale.resize(point.size());
    std::vector<Passage> passages;
    double next_distance = scaled_distance(curve.vertices[0].x, point, scale);
    for (int k = 0; k + 1 < count(curve.vertices); ++k) {
        const Reals& from = curve.vertices[k].x;
        const Reals& to = curve.vertices[k + 1].x;
        const double distance = std::exchange(next_distance, scaled_distance(to, point, scale));
        const double chord = scaled_distance(from, to, scale);
        if (!(distance + next_distance < longest_detour * chord))
            continue;
        const Step step = cubic_from(curve, k);
        const Reals direction = along(to, -1, from);
        const double sigma = zero_on(
            step, [&](double s) { return scaled_dot(along(step.at(s), -1, padded), direction, scale); });
        Passage passage{k, sigma / step.length(), step.at(sigma)};
        passage.distance = scaled_distance(passage.x, point, scale);
        if (passage.distance < cubic_error * chord + least_miss)
            passages.push_back(std::move(passage));
    }
    return passages;
}

} // namespace lagcont
