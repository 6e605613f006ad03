#include "diagram/result_files.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/formats/csv.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/pictures.hpp"
#include "diagram/report/report.hpp"

namespace lagcont {

void write_diagram(const Diagram& diagram, const std::filesystem::path& folder) {
    constexpr std::size_t most_pictures = 8;
    std::vector<TextFile> files{{"points.csv", points_csv(diagram)}, {"report.html", report_html(diagram)}};
    for (const Curve& curve : diagram.curves)
        files.push_back({file_name_from(curve.label) + ".csv", curve_csv(diagram, curve)});
    const auto picture = [&](const std::string& y) {
        return chart_svg(diagram_chart({{&diagram, ""}}, {}, {y}));
    };
    for (std::size_t i = 0;
         !diagram.parameters.empty() && i < std::min(diagram.variables.size(), most_pictures); ++i)
        files.push_back(
            {i == 0 ? "branches.svg" : fmt::format("branches-{}.svg", i + 1), picture(diagram.variables[i])});
    if (has_plane(diagram) || !diagram.regions.empty())
        files.push_back({"plane.svg", picture(diagram.parameters[1])});
    files.push_back({"result.json", diagram_json(diagram)});
    write_folder(folder, "run", files);
}

void write_roots(const Roots& roots, const std::filesystem::path& folder) {
    write_folder(folder, "roots",
                 {{"roots.csv", roots_csv(roots)},
                  {"spectrum.svg", chart_svg(spectrum_chart(roots))},
                  {"roots.json", roots_json(roots)}});
}

Diagram read_diagram(std::filesystem::path path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        path /= "result.json";
    return parse_diagram(decode(read_file(path, std::size_t{1} << 30)).utf8, path.string());
}

} // namespace lagcont
