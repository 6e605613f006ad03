#include "continuation/search/regions.hpp"

#include "common/kind_table.hpp"

#include <map>
#include <set>

namespace lagcont {
namespace {

/// A face of fewer grid points is a sliver between two curves, and hidden by their strokes.
constexpr int least_points = 5;
/// The two sides of a boundary are looked at from this distance.
constexpr double side_distance = 2.0 / Raster::size;

} // namespace

PlanePoint RegionMap::shares_of(std::span<const double> parameters) const {
    return {problem_.varied[0].share_of(parameters[0]), problem_.varied[1].share_of(parameters[1])};
}

RegionMap::RegionMap(const Problem& problem, const std::vector<Curve>& curves, const Survey& survey)
    : problem_(problem) {
    // One stable end is enough: where two zero roots meet, a boundary turns off between two vertices.
    const auto cut = [&](const auto& vertices, auto place, bool exchange) {
        for (int k = 0; k + 1 < count(vertices); ++k)
            if (vertices[k].unstable == 0 || vertices[k + 1].unstable == 0) {
                raster_.cut(place(vertices[k]), place(vertices[k + 1]));
                if (exchange)
                    exchanges_.push_back({place(vertices[k]), place(vertices[k + 1])});
            }
    };
    for (const Curve& curve : curves)
        if (entry_of(curve.kind).codimension > 0)
            cut(
                curve.vertices, [&](const Vertex& vertex) { return shares_of(vertex.parameters); },
                curve.kind == CurveKind::branch_point);
    for (const SearchLine& line : survey.lines())
        for (const TracedCurve& branch : line.branches)
            if (line.role == SearchLine::Role::rim)
                cut(
                    branch.vertices,
                    [&](const TracedVertex& vertex) { return shares_of(std::span(vertex.x).last(2)); },
                    false);
    for (const std::vector<Reals>& border : survey.borders()) {
        known_ = known_ && !border.empty();
        for (int k = 1; k < count(border); ++k)
            raster_.cut(shares_of(std::span(border[k - 1]).last(2)), shares_of(std::span(border[k]).last(2)));
    }
    faces_.resize(raster_.find_faces());
    for (int j = 0; j < Raster::size; ++j)
        for (int i = 0; i < Raster::size; ++i)
            ++faces_[raster_.face(i, j)].points;
    for (const SearchLine& line : survey.lines())
        if (survey.is_row(line) && line.whole)
            sample(line);
}

/// In the middle of each stretch of the row that lies in one face.
void RegionMap::sample(const SearchLine& row) {
    const double height = problem_.varied[1].share_of(row.slice.value);
    const auto face_after = [&](int i) { return raster_.face_at({(i + 1.0) / Raster::size, height}); };
    for (int first = 0, i = 1; i < Raster::size; ++i)
        if (face_after(i) != face_after(first)) {
            if (const std::optional<int> face = face_after(first))
                record(row, *face, problem_.varied[0].at_share((first + i + 1.0) / 2 / Raster::size));
            first = i;
        }
}

void RegionMap::record(const SearchLine& row, int face, double parameter) {
    const int swept = problem_.size();
    int stable = 0;
    std::vector<bool> present(problem_.equation->visible());
    for (const TracedCurve& branch : row.branches)
        for (int k = 0; k + 1 < count(branch.vertices); ++k) {
            const TracedVertex& a = branch.vertices[k];
            const TracedVertex& b = branch.vertices[k + 1];
            if ((a.x[swept] < parameter) == (b.x[swept] < parameter) || a.unstable != 0 || b.unstable != 0)
                continue;
            ++stable;
            const Reals scale = branch.metric.scales(a.x);
            for (int i = 0; i < count(present); ++i)
                present[i] =
                    present[i] || std::abs(a.x[i]) + std::abs(b.x[i]) > same_singular_point * scale[i];
        }
    Region& region = faces_[face].region;
    if (std::exchange(faces_[face].sampled, true)) {
        region.stable = region.stable == stable ? region.stable : std::nullopt;
    } else {
        region.stable = stable;
        for (int i = 0; i < count(present) && stable > 0; ++i)
            if (!present[i])
                region.zero.push_back(problem_.equation->variables()[i].name);
    }
}

Reals RegionMap::missing_rows() const {
    std::vector<bool> wanted;
    wanted.reserve(faces_.size());
    for (const Face& face : faces_)
        wanted.push_back(!face.sampled && face.points >= least_points);
    if (std::find(wanted.begin(), wanted.end(), true) == wanted.end())
        return {};
    // For each such face, how many squares of the grid it fills in each row.
    std::map<int, std::vector<int>> widths;
    for (int j = 0; j + 1 < Raster::size; ++j)
        for (int i = 0; i + 1 < Raster::size; ++i)
            if (const int face = raster_.face(i, j);
                wanted[face] && raster_.face_at({(i + 1.0) / Raster::size, (j + 1.0) / Raster::size}))
                ++widths.try_emplace(face, Raster::size).first->second[j];
    std::vector<int> chosen;
    for (const auto& entry : widths) {
        const std::vector<int>& width = entry.second;
        if (std::none_of(chosen.begin(), chosen.end(), [&](int j) { return width[j] > 0; }))
            chosen.push_back(static_cast<int>(std::max_element(width.begin(), width.end()) - width.begin()));
    }
    Reals shares;
    for (const int j : chosen)
        shares.push_back(Raster::place(j) + (1 + 2 * scattered(j, 0)) / 4 / Raster::size);
    return shares;
}

std::vector<Region> RegionMap::regions() const {
    std::vector<std::set<int>> neighbours(faces_.size());
    for (const auto& [from, to] : exchanges_) {
        const Complex middle((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
        const Complex across(from[1] - to[1], to[0] - from[0]);
        const auto face = [&](double side) {
            const Complex point = middle + side * side_distance * across / (modulus(across) + tiny);
            return raster_.face_at({point.real(), point.imag()});
        };
        if (face(1) && face(-1) && face(1) != face(-1))
            neighbours[std::max(*face(1), *face(-1))].insert(std::min(*face(1), *face(-1)));
    }
    std::vector<std::vector<std::vector<PlanePoint>>> outlines = raster_.outlines(count(faces_));
    std::vector<Region> regions;
    for (int face = 0; face < count(faces_); ++face) {
        Region region = known_ ? faces_[face].region : Region();
        const auto clashes = [&](int other) {
            return region.stable > 0 && regions[other].stable == region.stable &&
                   regions[other].zero == region.zero && regions[other].variant == region.variant;
        };
        while (std::any_of(neighbours[face].begin(), neighbours[face].end(), clashes))
            ++region.variant;
        if (faces_[face].sampled)
            region.outlines = std::move(outlines[face]);
        for (std::vector<PlanePoint>& outline : region.outlines)
            for (PlanePoint& point : outline)
                point = {problem_.varied[0].at_share(point[0]), problem_.varied[1].at_share(point[1])};
        regions.push_back(std::move(region));
    }
    std::erase_if(regions, [](const Region& region) { return region.outlines.empty(); });
    return regions;
}

} // namespace lagcont
