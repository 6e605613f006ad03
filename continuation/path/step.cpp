#include "continuation/path/step.hpp"

#include "continuation/path/metric.hpp"

namespace lagcont {

Step::Step(Station from, Station to, Reals scale)
    : from_(std::move(from)), to_(std::move(to)), scale_(std::move(scale)) {
    for (int i = 0; i < count(scale_); ++i)
        length_ += (from_.tangent[i] / scale_[i]) * ((to_.x[i] - from_.x[i]) / scale_[i]);
    stretch_ = 1 / scaled_dot(from_.tangent, to_.tangent, scale_);
    cosine_ = 1 / stretch_ / std::sqrt(scaled_dot(to_.tangent, to_.tangent, scale_));
}

double Step::at(int i, double sigma, int order) const {
    const double u = sigma / length_;
    const double first = from_.tangent[i];
    const double mean = (to_.x[i] - from_.x[i]) / length_;
    const double cubic = first + stretch_ * to_.tangent[i] - 2 * mean;
    const double quadratic = mean - first - cubic;
    if (order == 0)
        return from_.x[i] + sigma * (first + u * (quadratic + u * cubic));
    return order == 1 ? first + u * (2 * quadratic + 3 * u * cubic)
                      : (2 * quadratic + 6 * u * cubic) / length_;
}

Reals Step::at(double sigma, int order) const {
    Reals values(scale_.size());
    for (int i = 0; i < count(values); ++i)
        values[i] = at(i, sigma, order);
    return values;
}

void normalize(Station& station, const Reals& scale) {
    const double length = std::sqrt(scaled_dot(station.tangent, station.tangent, scale));
    for (double& component : station.tangent)
        component /= length;
}

} // namespace lagcont
