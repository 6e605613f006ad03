#include "continuation/tracing/landmarks.hpp"

namespace lagcont {
namespace {

/// The farthest that a point may be for one step to clear it.
constexpr double longest_leap = 0.14;
/// A leap starts at this distance times the square root of the amplification, but at least at the second.
constexpr double leap_per_root_amplification = 1e-4;
constexpr double shortest_leap = 0.004;
/// Times the distance to the point, which lands a little farther beyond it than it began before it.
constexpr double leap_ratio = 2.07;
/// The cosine of the angle between the tangent and the direction to a point: for a leap, and for a straight
/// join.
constexpr double dead_ahead = 0.99;
constexpr double roughly_ahead = 0.95;
/// With no landmark, an amplification above this that grows this fast betrays such a point.
constexpr double suspect_amplification = 1e6;
constexpr double suspect_growth = 100;
/// Above these amplifications rounding stops the curve, beyond a leap from the point and within one.
constexpr double hopeless_far = 3e7;
constexpr double hopeless_near = 1e10;

/// Relative, per unit of length.
double growth_of_amplification(const Step& step) {
    return std::log(step.to().amplification / step.from().amplification) / step.length();
}

/// From the end of the step. Infinite unless the direction to the point has at least this cosine with the
/// tangent.
double distance_ahead(const Step& step, const Event& point, double cosine) {
    const double distance = scaled_distance(point.x, step.to().x, step.scale());
    const double forward = scaled_dot(along(point.x, -1, step.to().x), step.to().tangent, step.scale());
    return forward > cosine * distance ? distance : infinity;
}

} // namespace

double leap_length(const Step& step, const std::vector<Landmark>& landmarks) {
    const double amplification = step.to().amplification;
    const double reach =
        std::clamp(leap_per_root_amplification * std::sqrt(amplification), shortest_leap, longest_leap);
    for (const Landmark& landmark : landmarks)
        if (const double distance = distance_ahead(step, landmark.event, dead_ahead); distance < reach)
            return leap_ratio * distance;
    // An amplification like distance^-k has the relative growth k / distance, so this clears it for k up
    // to 5.
    const double growth = growth_of_amplification(step);
    return amplification > suspect_amplification && growth > suspect_growth ? 11 / growth : 0;
}

const Landmark* unreachable_landmark(const Step& step, const std::vector<Landmark>& landmarks) {
    for (const Landmark& landmark : landmarks) {
        const double distance = distance_ahead(step, landmark.event, roughly_ahead);
        // The amplification must be growing like a power of the distance from this very point.
        const double power = distance * growth_of_amplification(step);
        if (distance < 2 && power > 1 && power < 30 &&
            step.to().amplification > (distance > longest_leap ? hopeless_far : hopeless_near))
            return &landmark;
    }
    return nullptr;
}

} // namespace lagcont
