// One axis of a chart: its limits, its round ticks, and the map to the page.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace lagcont {

struct AxisOptions {
    std::string label;
    std::optional<double> low; ///< Empty: from the data.
    std::optional<double> high;
    std::optional<bool> logarithmic; ///< Empty: as suits what is drawn.
};

struct Tick {
    double value = 0;
    std::string text;     ///< Empty for a minor tick.
    std::string exponent; ///< Written raised after the text.
};

class AxisScale {
public:
    /// Throws InputError if the limits leave nothing to draw.
    AxisScale(const AxisOptions& options, const std::vector<double>& data);

    /// 0 at the low limit and 1 at the high one. NaN for a value that the axis cannot show.
    [[nodiscard]] double share(double value) const { return (transformed(value) - low_) / (high_ - low_); }
    [[nodiscard]] std::vector<Tick> ticks() const;
    [[nodiscard]] std::pair<double, double> limits() const;

private:
    [[nodiscard]] double transformed(double value) const;

    bool logarithmic_;
    double low_ = 0; ///< Transformed.
    double high_ = 1;
};

} // namespace lagcont
