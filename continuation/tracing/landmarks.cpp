#include "continuation/tracing/landmarks.hpp"

namespace lagcont {
namespace {

/// The farthest that a branch point may be for one step to clear it.
constexpr double longest_leap = 0.14;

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

double leap_length(const Step& step, const std::vector<Event>& landmarks) {
    const double reach = std::clamp(1e-4 * std::sqrt(step.to().amplification), 0.004, longest_leap);
    for (const Event& landmark : landmarks)
        if (const double distance = distance_ahead(step, landmark, 0.99); distance < reach)
            return 2.07 * distance;
    const double growth = growth_of_amplification(step);
    return step.to().amplification > 1e6 && growth > 100 ? 11 / growth : 0;
}

const Event* unreachable_landmark(const Step& step, const std::vector<Event>& landmarks) {
    for (const Event& landmark : landmarks) {
        const double distance = distance_ahead(step, landmark, 0.95);
        // The amplification must be growing like a power of the distance from this very point.
        const double power = distance * growth_of_amplification(step);
        if (distance < 2 && power > 1 && power < 30 &&
            step.to().amplification > (distance > longest_leap ? 3e7 : 1e10))
            return &landmark;
    }
    return nullptr;
}

} // namespace lagcont
