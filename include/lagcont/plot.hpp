// Pictures of results, as `lagcont plot` draws them. docs/commands.md says what an axis can show.
#pragma once

#include <lagcont/error.hpp>
#include <lagcont/result.hpp>

#include <filesystem>
#include <variant>

namespace lagcont {

/// What is left empty is chosen to suit the result.
struct PlotAxis {
    std::string name; ///< Of what it shows.
    std::optional<double> low;
    std::optional<double> high;
    std::optional<bool> logarithmic;
    std::optional<std::string> label;
};

/// The other pictures of a diagram.
enum class View { curves, orbits, multipliers, profile };

struct PlotOptions {
    PlotAxis x;
    PlotAxis y;
    View view = View::curves;
    std::optional<std::string> title;
    std::vector<std::string> legends; ///< For the first so many of several results.
    bool point_labels = true;
    bool sweep_points = false; ///< Marks the sweep's own points on a chart in two parameters.
};

using Result = std::variant<Diagram, Solution, Roots>;

/// Several diagrams, or several solutions, are overlaid.
LAGCONT_API std::string to_svg(const std::vector<Result>& results, const PlotOptions& options = {});

/// Draws saved results, or their folders, into an .svg, .pdf or .png file, by default plot.svg beside the
/// first. Returns that file.
LAGCONT_API std::filesystem::path plot(const std::vector<std::filesystem::path>& results,
                                       const PlotOptions& options = {},
                                       const std::filesystem::path& file = {});

} // namespace lagcont
