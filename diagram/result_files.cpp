#include "diagram/result_files.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/formats/csv.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/index_picture.hpp"
#include "diagram/pictures/orbit_pictures.hpp"
#include "diagram/pictures/pictures.hpp"
#include "diagram/pictures/solution_pictures.hpp"
#include "diagram/report/report.hpp"

namespace lagcont {
namespace {

constexpr std::size_t largest_result = std::size_t{1} << 30;

} // namespace

void write_diagram(const Diagram& diagram, const std::string& equations,
                   const std::filesystem::path& folder) {
    constexpr std::size_t most_pictures = 8;
    std::vector<TextFile> files{{"points.csv", points_csv(diagram)},
                                {"report.html", report_html(diagram, equations)}};
    for (const Curve& curve : diagram.curves)
        files.push_back({file_name_from(curve.label) + ".csv", curve_csv(diagram, curve)});
    const auto picture = [&](const std::string& y) {
        return chart_svg(diagram_chart({{&diagram, ""}}, {}, {y}));
    };
    // A large system is shown by its norm, and by variables from all along its index.
    const bool large = is_large(diagram);
    const std::size_t size = diagram.variables.size();
    for (std::size_t k = 0; !diagram.parameters.empty() && k < std::min(size, most_pictures); ++k) {
        const std::size_t i = large && k > 0 ? (k - 1) * (size - 1) / (most_pictures - 2) : k;
        files.push_back({k == 0 ? "branches.svg" : fmt::format("branches-{}.svg", k + 1),
                         picture(large && k == 0 ? norm_name(diagram) : diagram.variables[i])});
    }
    if (large)
        files.push_back({"profile.svg", chart_svg(index_chart(diagram, {}, {}))});
    if (has_plane(diagram) || !diagram.regions.empty())
        files.push_back({"plane.svg", picture(diagram.parameters[1])});
    if (std::any_of(diagram.curves.begin(), diagram.curves.end(),
                    [](const Curve& curve) { return curve.kind == CurveKind::cycle; }))
        files.push_back({"period.svg", picture("period")});
    if (!diagram.orbits.empty())
        files.insert(files.end(), {{"orbits.csv", orbits_csv(diagram)},
                                   {"multipliers.csv", multipliers_csv(diagram)},
                                   {"orbits.svg", chart_svg(profile_chart(diagram, {}, {}))},
                                   {"multipliers.svg", chart_svg(multiplier_chart(diagram))}});
    for (std::size_t k = 0; k < diagram.orbits.size(); ++k)
        files.push_back({fmt::format("orbit-{}.csv", k + 1), orbit_csv(diagram, diagram.orbits[k])});
    files.push_back({"result.json", diagram_json(diagram)});
    write_folder(folder, "run", files);
}

void write_roots(const Roots& roots, const std::filesystem::path& folder) {
    write_folder(folder, "roots",
                 {{"roots.csv", roots_csv(roots)},
                  {"spectrum.svg", chart_svg(spectrum_chart(roots))},
                  {"roots.json", roots_json(roots)}});
}

void write_solution(const Solution& solution, const std::filesystem::path& folder) {
    std::vector<TextFile> files{{"solution.csv", solution_csv(solution)}};
    if (solution.t.size() > 1) {
        files.push_back({"series.svg", chart_svg(solution_chart({{&solution, ""}}, {}, {}))});
        files.push_back({"portrait.svg", chart_svg(portrait_chart(solution))});
    }
    files.push_back({"solution.json", solution_json(solution)});
    write_folder(folder, "simulate", files);
}

Result read_any_result(std::filesystem::path path, bool solution_first) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) {
        const bool solution = std::filesystem::exists(path / "solution.json", ignored) &&
                              (solution_first || !std::filesystem::exists(path / "result.json", ignored));
        const bool roots = !std::filesystem::exists(path / "result.json", ignored) &&
                           std::filesystem::exists(path / "roots.json", ignored);
        const char* other = roots ? "roots.json" : "result.json";
        path /= solution ? "solution.json" : other;
    }
    return parse_result(decode(read_file(path, largest_result)).utf8, path.string());
}

Diagram read_diagram(std::filesystem::path path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        path /= "result.json";
    return parse_diagram(decode(read_file(path, largest_result)).utf8, path.string());
}

} // namespace lagcont
