#include "continuation/search/raster.hpp"

#include <algorithm>
#include <numeric>

namespace lagcont {
namespace {

/// An outline is thinned to the points that it needs to stay within this distance.
constexpr double outline_error = 6e-4;
constexpr int link_steps = 255;
/// Right, up, left and down.
constexpr std::array<std::array<int, 2>, 4> sides{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

/// Douglas and Peucker's thinning. Appends the points after `first`, up to `last`.
void thin(const std::vector<PlanePoint>& points, int first, int last, std::vector<PlanePoint>& kept) {
    const auto offset = [&](int k) {
        return Complex(points[k][0] - points[first][0], points[k][1] - points[first][1]);
    };
    const Complex chord = offset(last);
    int farthest = first;
    double largest = square(outline_error);
    for (int k = first + 1; k < last; ++k) {
        const double share = chord == 0.0 ? 0 : std::clamp((offset(k) / chord).real(), 0.0, 1.0);
        if (const double squared = square(offset(k) - share * chord); squared > largest) {
            largest = squared;
            farthest = k;
        }
    }
    if (farthest == first) {
        kept.push_back(points[last]);
        return;
    }
    thin(points, first, farthest, kept);
    thin(points, farthest, last, kept);
}

} // namespace

Raster::Raster() : faces_(size * size) {
    links_.fill(std::vector<Link>(faces_.size()));
}

void Raster::cut(PlanePoint from, PlanePoint to) {
    for (const int axis : {0, 1}) {
        // The links along `axis` lie on the grid lines that the segment crosses in the other coordinate.
        const double start = from[1 - axis] * size - 0.5;
        const double end = to[1 - axis] * size - 0.5;
        for (int line = std::max(static_cast<int>(std::ceil(std::min(start, end))), 0);
             line < std::max(start, end) && line < size; ++line) {
            const double along = std::lerp(from[axis], to[axis], (line - start) / (end - start)) * size - 0.5;
            const int link = static_cast<int>(std::floor(along));
            if (link < 0 || link >= size - 1)
                continue;
            Link& cut_link = links_[axis][axis == 0 ? line * size + link : link * size + line];
            const auto at = static_cast<std::uint8_t>(std::lround((along - link) * link_steps));
            cut_link = {std::min(cut_link.first, at), std::max(cut_link.last, at)};
        }
    }
}

int Raster::find_faces() {
    // Each run of joined points in a row gets a number. Runs that are joined across rows are then united.
    std::vector<int> parent;
    const auto root = [&](int run) {
        while (parent[run] != run)
            run = parent[run] = parent[parent[run]];
        return run;
    };
    for (int at = 0; at < size * size; ++at) {
        if (at % size == 0 || !links_[0][at - 1].open())
            parent.push_back(count(parent));
        faces_[at] = count(parent) - 1;
        if (at >= size && links_[1][at - size].open() && parent[faces_[at]] != parent[faces_[at - size]])
            parent[root(faces_[at])] = root(faces_[at - size]);
    }
    std::vector<int> numbers(parent.size(), -1);
    int faces = 0;
    for (int run = 0; run < count(parent); ++run) {
        int& number = numbers[root(run)];
        number = number < 0 ? faces++ : number;
        numbers[run] = number;
    }
    for (int& run : faces_)
        run = numbers[run];
    return faces;
}

std::optional<int> Raster::face_at(PlanePoint point) const {
    const auto below = [](double x) {
        return std::clamp(static_cast<int>(std::floor(x * size - 0.5)), 0, size - 2);
    };
    const int i = below(point[0]);
    const int j = below(point[1]);
    const int own = face(i, j);
    const bool clear = own == face(i + 1, j) && own == face(i, j + 1) && own == face(i + 1, j + 1);
    return clear && point[0] > place(0) && point[0] < place(size - 1) && point[1] > place(0) &&
                   point[1] < place(size - 1)
               ? std::optional(own)
               : std::nullopt;
}

/// Where the way from a grid point to its neighbour on one side leaves the face.
PlanePoint Raster::exit_point(int i, int j, int side) const {
    const int axis = side % 2;
    const bool forward = side < 2;
    PlanePoint point{place(i), place(j)};
    if (face(i + sides[side][0], j + sides[side][1]) < 0) {
        point[axis] = forward ? 1 : 0;
        return point;
    }
    const Link& link = links_[axis][j * size + i - (forward ? 0 : 1 + axis * (size - 1))];
    point[axis] += static_cast<double>(forward ? link.first : link.last - link_steps) / (link_steps * size);
    return point;
}

std::vector<std::vector<std::vector<PlanePoint>>> Raster::outlines(int faces) const {
    std::vector<std::vector<std::vector<PlanePoint>>> all(faces);
    std::vector<bool> passed(faces_.size()); // Every outline has a point whose right side is on it.
    for (int at = 0; at < size * size; ++at) {
        const int own = faces_[at];
        if (((at + 1) % size != 0 && faces_[at + 1] == own) || passed[at])
            continue;
        // Walk around with the face on the left.
        std::vector<PlanePoint> points;
        int i = at % size;
        int j = at / size;
        int side = 0;
        do {
            passed[j * size + i] = passed[j * size + i] || side == 0;
            points.push_back(exit_point(i, j, side));
            const auto [out_i, out_j] = sides[side];
            const auto [on_i, on_j] = sides[(side + 1) % 4];
            if (face(i + on_i, j + on_j) != own) {
                if (face(i + on_i, j + on_j) < 0 && face(i + out_i, j + out_j) < 0) // A corner of the square.
                    points.push_back({i == 0 ? 0.0 : 1.0, j == 0 ? 0.0 : 1.0});
                side = (side + 1) % 4;
            } else if (face(i + on_i + out_i, j + on_j + out_j) == own) {
                i += on_i + out_i;
                j += on_j + out_j;
                side = (side + 3) % 4;
            } else {
                i += on_i;
                j += on_j;
            }
        } while (j * size + i != at || side != 0);
        points.push_back(points.front());
        thin(points, 0, count(points) - 1, all[own].emplace_back());
    }
    return all;
}

} // namespace lagcont
