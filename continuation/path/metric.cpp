#include "continuation/path/metric.hpp"

namespace lagcont {
namespace {

/// A state's unit is at least these shares of its typical size, and of the largest that it has been. So one
/// that has been large is not followed through every decade on its way to 0.
constexpr double typical_share = 0.2;
constexpr double remembered_share = 0.05;
/// A parameter's unit is at least this share of its largest unit, however close to 0 its range begins.
constexpr double finest_parameter_share = 1e-12;
/// A state's axis is at least this share of its unit, however little it changes.
constexpr double shortest_axis_share = 0.1;

// A curve escapes to infinity if a state has grown by a factor, while the parameters' share of the tangent
// has fallen below a bound.
struct Escape {
    double growth;
    double progress;
};
constexpr Escape overflowing{1e60, infinity};
constexpr Escape like_a_power{1e7, 1e-3};
/// Such a state is still moderate when the parameter has run out of digits.
constexpr Escape like_a_logarithm{10, 1e-10};
/// The share of its unit by which a parameter must have changed, for its standing still to mean anything.
constexpr double least_travel = 1e-3;

} // namespace

void Metric::add_relative(double typical, int crowd) {
    coordinates_.push_back(
        {.floor = typical_share * typical, .factor = std::sqrt(std::max(1.0, crowd / 2.0))});
}

void Metric::add_parameter(const Interval& range, bool logarithmic) {
    const double cap = range.length() / 6;
    if (logarithmic) {
        const double log_length = std::log(range.high / range.low);
        const double factor = std::min(log_length / 6, 1.0);
        coordinates_.push_back({range.low, cap / factor, factor, range.length(), log_length});
        return;
    }
    const double nearest = range.contains(0) ? cap / 10 : std::min(std::abs(range.low), std::abs(range.high));
    coordinates_.push_back(
        {.floor = std::max(nearest, finest_parameter_share * cap), .cap = cap, .axis = range.length()});
}

void Metric::add_fixed(double unit, double axis) {
    coordinates_.push_back({.floor = unit, .cap = unit, .axis = axis});
}

void Metric::forget_parameters() {
    for (Coordinate& coordinate : coordinates_)
        if (coordinate.axis > 0)
            coordinate.seen = Coordinate().seen;
}

void Metric::visit(const Reals& x) {
    for (int i = 0; i < count(coordinates_); ++i) {
        Interval& seen = coordinates_[i].seen;
        seen = {std::min(seen.low, x[i]), std::max(seen.high, x[i])};
    }
}

double Metric::own_size(const Coordinate& coordinate, double x) {
    const double remembered =
        coordinate.axis == 0 ? remembered_share * std::max(coordinate.seen.high, -coordinate.seen.low) : 0;
    return std::min(std::max({std::abs(x), coordinate.floor, remembered}), coordinate.cap);
}

void Metric::scales(const Reals& x, Reals& out) const {
    out.resize(coordinates_.size());
    for (int i = 0; i < count(out); ++i)
        out[i] = coordinates_[i].factor * own_size(coordinates_[i], x[i]);
}

Reals Metric::scales(const Reals& x) const {
    Reals out;
    scales(x, out);
    return out;
}

double Metric::axis_length(int i, double x) const {
    const Coordinate& coordinate = coordinates_[i];
    if (coordinate.axis > 0)
        return coordinate.axis;
    return std::max(std::max(coordinate.seen.high, x) - std::min(coordinate.seen.low, x),
                    shortest_axis_share * own_size(coordinate, x));
}

bool Metric::escaping(const Reals& x, const Reals& tangent) const {
    double growth = 0;
    double progress = 0;
    bool has_moved = false;
    for (int i = 0; i < count(coordinates_); ++i) {
        const Coordinate& coordinate = coordinates_[i];
        if (coordinate.axis == 0 && x[i] * tangent[i] > 0) {
            growth = std::max(growth, std::abs(x[i]) / coordinate.floor);
        } else if (coordinate.axis > 0) {
            progress += std::abs(tangent[i]) / own_size(coordinate, x[i]);
            has_moved = has_moved || coordinate.seen.length() > least_travel * coordinate.cap;
        }
    }
    const auto escapes = [&](Escape way) { return growth > way.growth && progress < way.progress; };
    return escapes(overflowing) || escapes(like_a_power) || (has_moved && escapes(like_a_logarithm));
}

double scaled_dot(const Reals& u, const Reals& v, const Reals& scale) {
    double sum = 0;
    for (int i = 0; i < count(scale); ++i)
        sum += (u[i] / scale[i]) * (v[i] / scale[i]);
    return sum;
}

double scaled_distance(const Reals& u, const Reals& v, const Reals& scale) {
    double sum = 0;
    for (int i = 0; i < count(scale); ++i)
        sum += square((u[i] - v[i]) / scale[i]);
    return std::sqrt(sum);
}

Reals along(Reals u, double factor, const Reals& v) {
    for (int i = 0; i < count(u); ++i)
        u[i] += factor * v[i];
    return u;
}

} // namespace lagcont
