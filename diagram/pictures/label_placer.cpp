#include "diagram/pictures/label_placer.hpp"

#include "common/numbers.hpp"

#include <algorithm>

namespace lagcont {
namespace {

constexpr double cell_size = 3;

int cells_in(double length) {
    return static_cast<int>(length / cell_size) + 1;
}

} // namespace

LabelPlacer::LabelPlacer(const Box& frame)
    : frame_(frame), columns_(cells_in(frame.right - frame.left)),
      inked_(static_cast<std::size_t>(columns_) * cells_in(frame.bottom - frame.top)) {}

int LabelPlacer::cell(Xy point) const {
    return (cells_in(point.y - frame_.top) - 1) * columns_ + cells_in(point.x - frame_.left) - 1;
}

void LabelPlacer::discourage(Xy from, Xy to) {
    const int steps = cells_in(std::hypot(to.x - from.x, to.y - from.y));
    for (int k = 0; k <= steps; ++k)
        if (const Xy point{std::lerp(from.x, to.x, 1.0 * k / steps),
                           std::lerp(from.y, to.y, 1.0 * k / steps)};
            frame_.holds(point))
            inked_[cell(point)] = true;
}

int LabelPlacer::ink_under(const Box& box) const {
    int ink_cells = 0;
    const int across = cell({box.right, box.top}) - cell({box.left, box.top});
    for (int first = cell({box.left, box.top}); first <= cell({box.left, box.bottom}); first += columns_)
        ink_cells +=
            static_cast<int>(std::count(inked_.begin() + first, inked_.begin() + first + across + 1, true));
    return ink_cells;
}

std::optional<Box> LabelPlacer::place(Xy point, double width, double height) {
    constexpr std::array<Xy, 8> directions{
        {{0.7, -0.7}, {-0.7, -0.7}, {0.7, 0.7}, {-0.7, 0.7}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}}};
    std::optional<Box> best;
    double best_cost = infinity;
    for (const double distance : {8.0, 18.0, 30.0})
        for (const Xy direction : directions) {
            const double left = point.x + distance * direction.x + (sign(direction.x) - 1) * width / 2;
            const double top = point.y + distance * direction.y + (sign(direction.y) - 1) * height / 2;
            const Box box{left, top, left + width, top + height};
            if (!frame_.holds({box.left, box.top}) || !frame_.holds({box.right, box.bottom}) ||
                std::any_of(taken_.begin(), taken_.end(), [&](const Box& other) { return box.meets(other); }))
                continue;
            if (const double cost = distance / 3 + ink_under(box); cost < best_cost) {
                best = box;
                best_cost = cost;
            }
        }
    if (best)
        avoid(*best);
    return best;
}

} // namespace lagcont
