#include "diagram/pictures/axis_scale.hpp"

#include "common/format.hpp"
#include "common/numbers.hpp"

#include <lagcont/error.hpp>

#include <algorithm>

namespace lagcont {
namespace {

/// 1, 2 or 5 times a power of ten, giving about six intervals.
double round_step(double length) {
    const double power = std::pow(10, std::floor(std::log10(length / 7.5)));
    for (const double factor : {1.0, 2.0, 5.0})
        if (length / (factor * power) <= 7.5)
            return factor * power;
    return 10 * power;
}

std::string with_minus(const std::string& text) {
    return text.starts_with('-') ? "−" + text.substr(1) : text;
}

std::vector<Tick> linear_ticks(double low, double high) {
    const double step = round_step(high - low);
    const int magnitude = static_cast<int>(std::floor(std::log10(std::max(std::abs(low), std::abs(high)))));
    const int exponent = magnitude >= 5 || magnitude <= -4 ? magnitude : 0;
    const int decimals = std::max(0, exponent - static_cast<int>(std::floor(std::log10(step) + 1e-9)));
    const double first = std::ceil(low / step - 1e-9);
    std::vector<Tick> ticks;
    for (int k = 0; k < 20 && (first + k) * step <= high + 1e-9 * step; ++k) {
        const double value = (first + k) * step + 0.0;
        const std::string digits =
            with_minus(fmt::format("{:.{}f}", value / std::pow(10, exponent), decimals));
        if (exponent == 0)
            ticks.push_back({value, digits, ""});
        else
            ticks.push_back(value == 0 ? Tick{0, "0", ""}
                                       : Tick{value, digits + "×10", with_minus(std::to_string(exponent))});
    }
    return ticks;
}

} // namespace

std::pair<double, double> AxisScale::limits() const {
    return logarithmic_ ? std::pair(std::pow(10, low_), std::pow(10, high_)) : std::pair(low_, high_);
}

double AxisScale::transformed(double value) const {
    if (!logarithmic_)
        return value;
    return value > 0 ? std::log10(value) : not_a_number;
}

AxisScale::AxisScale(const AxisOptions& options, const std::vector<double>& data)
    : logarithmic_(options.logarithmic.value_or(false)) {
    double least = infinity;
    double most = -infinity;
    for (const double value : data)
        if (const double place = transformed(value); std::abs(place) < 1e290) {
            least = std::min(least, place);
            most = std::max(most, place);
        }
    if (least > most && logarithmic_ && !data.empty() && !(options.low && options.high))
        throw InputError(fmt::format("the axis of {} cannot be logarithmic, since it has no positive value",
                                     options.label));
    if (least > most)
        least = most = 0;
    const double size = std::max(std::abs(least), std::abs(most));
    const double margin = most - least > 1e-9 * size + 1e-290
                              ? 0.04 * (most - least)
                              : std::max(size / 10, size < 1e-280 ? 1.0 : 0.0);
    low_ = options.low ? transformed(*options.low) : least - margin;
    high_ = options.high ? transformed(*options.high) : most + margin;
    if (!(high_ - low_ > 1e-13 * std::abs(low_) + 1e-295 && std::isfinite(high_ - low_)))
        throw InputError(fmt::format("the limits of the axis of {} must be finite and rising{}",
                                     options.label, logarithmic_ ? ", and positive" : ""));
}

std::vector<Tick> AxisScale::ticks() const {
    if (!logarithmic_)
        return linear_ticks(low_, high_);
    const double decades = high_ - low_;
    if (decades < 0.8)
        return linear_ticks(std::pow(10, low_), std::pow(10, high_));
    const int stride = static_cast<int>(std::ceil(decades / 8));
    const bool plain = low_ > -3.5 && high_ < 4.5;
    std::vector<Tick> ticks;
    for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade)
        for (int digit = 1; digit <= (decades < 7 ? 9 : 1); ++digit) {
            Tick tick{digit * std::pow(10, decade)};
            const bool named =
                (digit == 1 && decade % stride == 0) || (decades < 2.5 && (digit == 2 || digit == 5));
            if (named && plain)
                tick.text = fmt::format("{:g}", tick.value);
            else if (named)
                tick = {tick.value, digit == 1 ? "10" : fmt::format("{}×10", digit),
                        with_minus(std::to_string(decade))};
            if (share(tick.value) >= -1e-9 && share(tick.value) <= 1 + 1e-9)
                ticks.push_back(tick);
        }
    return ticks;
}

} // namespace lagcont
