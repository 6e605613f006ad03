// Finds room for the labels of marked points.
#pragma once

#include "diagram/pictures/chart.hpp"

namespace lagcont {

struct Box {
    double left;
    double top;
    double right;
    double bottom;

    [[nodiscard]] bool meets(const Box& other) const {
        return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
    }
    [[nodiscard]] bool holds(Xy point) const {
        return point.x >= left && point.x <= right && point.y >= top && point.y <= bottom;
    }
};

/// A label never covers a mark or another label, and covers as little of the lines as it can.
class LabelPlacer {
public:
    explicit LabelPlacer(const Box& frame);

    void avoid(const Box& box) { taken_.push_back(box); }
    /// A segment inside the frame.
    void discourage(Xy from, Xy to);
    /// Empty if there is no room near the point.
    std::optional<Box> place(Xy point, double width, double height);

private:
    [[nodiscard]] int cell(Xy point) const;
    [[nodiscard]] int ink_under(const Box& box) const;

    Box frame_;
    int columns_;
    std::vector<bool> inked_;
    std::vector<Box> taken_;
};

} // namespace lagcont
