// The regions between the stability boundaries, and the number of stable equilibria in each.
//
// The boundaries give the regions' shapes, and the survey's rows give the numbers. Where two rows disagree
// about a region, the number changes along no known curve, and is left unknown.
#pragma once

#include "continuation/search/raster.hpp"
#include "continuation/search/survey.hpp"

namespace lagcont {

class RegionMap {
public:
    RegionMap(const Problem& problem, const std::vector<Curve>& curves, const Survey& survey);

    /// Shares of the second parameter's axis at which further rows would cross the regions that none does.
    [[nodiscard]] Reals missing_rows() const;
    [[nodiscard]] std::vector<Region> regions() const;

private:
    struct Face {
        int points = 0;
        bool sampled = false;
        Region region;
    };

    [[nodiscard]] PlanePoint shares_of(std::span<const double> parameters) const;
    void sample(const SearchLine& row);
    void record(const SearchLine& row, int face, double parameter);

    const Problem& problem_;
    Raster raster_;
    std::vector<Face> faces_;
    bool known_ = true; ///< False if a boundary is missing.
    /// Segments across which stability passes from one branch to another.
    std::vector<std::array<PlanePoint, 2>> exchanges_;
};

} // namespace lagcont
