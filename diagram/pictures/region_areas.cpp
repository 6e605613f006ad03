#include "diagram/pictures/region_areas.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"

#include <tuple>

namespace lagcont {
namespace {

constexpr std::array hues{palette[5], palette[2], palette[4], palette[3], highlight, palette[1]};
constexpr int most_zeros_named = 3;
/// No edge of an outline spans more of a range than this, so that it can bend on an axis of the other scale.
constexpr double longest_edge = 0.05;

/// Those of the region's zero variables that tell it from another region.
std::vector<std::string> telling_zeros(const Region& region, const std::vector<Region>& all) {
    std::vector<std::string> zeros = region.zero;
    std::erase_if(zeros, [&](const std::string& name) {
        return std::all_of(all.begin(), all.end(), [&](const Region& other) {
            return other.stable.value_or(0) == 0 ||
                   std::find(other.zero.begin(), other.zero.end(), name) != other.zero.end();
        });
    });
    return zeros;
}

std::string legend_of(const Region& region, const std::vector<std::string>& zeros) {
    if (!region.stable)
        return "number of stable equilibria unknown";
    if (*region.stable == 0)
        return "no stable equilibrium";
    std::string text =
        *region.stable == 1 ? "1 stable equilibrium" : fmt::format("{} stable equilibria", *region.stable);
    if (count(zeros) > most_zeros_named)
        text += fmt::format(", {} variables 0", zeros.size());
    else if (!zeros.empty())
        text += fmt::format(", {} = 0", listing(zeros, " = "));
    return region.variant == 0 ? text : fmt::format("{}, branch {}", text, region.variant + 1);
}

std::vector<Xy> subdivided(const std::vector<std::array<double, 2>>& outline,
                           const std::vector<Range>& ranges, bool swapped) {
    std::vector<Xy> points;
    for (int k = 0; k < count(outline); ++k) {
        const std::array<double, 2>& from = outline[k];
        const std::array<double, 2>& to = outline[(k + 1) % outline.size()];
        double span = 0;
        for (int i = 0; i < count(ranges) && from[0] != to[0] && from[1] != to[1]; ++i)
            span =
                std::max(span, std::min(std::abs((to[i] - from[i]) / (ranges[i].to - ranges[i].from)), 1.0));
        const int parts = 1 + static_cast<int>(span / longest_edge);
        for (int part = 0; part < parts; ++part) {
            const auto at = [&](int i) {
                const double share = static_cast<double>(part) / parts;
                return part > 0 && ranges[i].logarithmic ? from[i] * std::pow(to[i] / from[i], share)
                                                         : std::lerp(from[i], to[i], share);
            };
            points.push_back({at(swapped ? 1 : 0), at(swapped ? 0 : 1)});
        }
    }
    return points;
}

} // namespace

std::vector<Area> region_areas(const Diagram& diagram, bool swapped) {
    std::vector<const Region*> regions;
    regions.reserve(diagram.regions.size());
    for (const Region& region : diagram.regions)
        regions.push_back(&region);
    const auto order = [](const Region* region) {
        return std::tuple(!region->stable, region->stable, region->zero.size(), region->zero,
                          region->variant);
    };
    std::stable_sort(regions.begin(), regions.end(),
                     [&](const Region* a, const Region* b) { return order(a) < order(b); });
    std::vector<std::pair<std::vector<std::string>, int>> branches;
    std::vector<Area> areas;
    for (const Region* region : regions) {
        Area area{.colour = region->stable ? "white" : "#E0E0E0",
                  .legend = legend_of(*region, telling_zeros(*region, diagram.regions))};
        if (region->stable > 0) {
            auto branch =
                std::find(branches.begin(), branches.end(), std::pair(region->zero, region->variant));
            if (branch == branches.end())
                branch = branches.emplace(branch, region->zero, region->variant);
            area.colour = hues[(branch - branches.begin()) % hues.size()];
            area.opacity = 1 - std::pow(0.72, *region->stable);
        }
        for (const auto& outline : region->outlines)
            area.outlines.push_back(subdivided(outline, diagram.ranges, swapped));
        areas.push_back(std::move(area));
    }
    return areas;
}

} // namespace lagcont
