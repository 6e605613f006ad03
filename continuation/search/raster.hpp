// The faces into which polylines cut the unit square, found on a grid of points.
//
// Two neighbouring points belong to one face unless a polyline passes between them. A face's outline goes
// through the very places where they do, so it is far more accurate than the grid.
#pragma once

#include "common/numbers.hpp"

#include <array>
#include <cstdint>

namespace lagcont {

using PlanePoint = std::array<double, 2>;

class Raster {
public:
    static constexpr int size = 160;

    Raster();

    void cut(PlanePoint from, PlanePoint to);
    /// Numbers the faces, after the last cut. Returns how many there are.
    int find_faces();

    /// The coordinate of row or column i of the grid.
    static double place(int i) { return (i + 0.5) / size; }
    /// -1 outside the grid.
    [[nodiscard]] int face(int i, int j) const {
        return i < 0 || j < 0 || i >= size || j >= size ? -1 : faces_[j * size + i];
    }
    /// The face at a point, if the four grid points around it agree on it.
    [[nodiscard]] std::optional<int> face_at(PlanePoint point) const;
    /// For each face, its closed outlines.
    [[nodiscard]] std::vector<std::vector<std::vector<PlanePoint>>> outlines(int faces) const;

private:
    /// Where a link between two neighbours is first and last cut, in 255ths of its length.
    struct Link {
        std::uint8_t first = 255;
        std::uint8_t last = 0;

        [[nodiscard]] bool open() const { return first > last; }
    };

    [[nodiscard]] PlanePoint exit_point(int i, int j, int side) const;

    std::array<std::vector<Link>, 2> links_; ///< To the next point along each axis.
    std::vector<int> faces_;
};

} // namespace lagcont
