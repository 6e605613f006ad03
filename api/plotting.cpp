#include "api/plotting.hpp"

#include "api/derived_axes.hpp"
#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/pictures/index_picture.hpp"
#include "diagram/pictures/orbit_pictures.hpp"
#include "diagram/pictures/picture_file.hpp"
#include "diagram/pictures/pictures.hpp"
#include "diagram/pictures/solution_pictures.hpp"
#include "diagram/result_files.hpp"
#include "models/file/model_reader.hpp"

namespace lagcont {
namespace {

AxisOptions options_of(const PlotAxis& axis) {
    return {axis.name, axis.low, axis.high, axis.logarithmic};
}

/// Their N, if that tells them all apart.
std::optional<std::vector<std::string>> grid_names(const std::vector<Result>& results) {
    std::vector<std::string> names;
    for (const Result& result : results) {
        const Diagram* diagram = std::get_if<Diagram>(&result);
        if (diagram == nullptr)
            return std::nullopt;
        const bool fixed = diagram->model.find("\"discretization\"") != std::string::npos;
        const std::optional<Discretization> grid =
            fixed ? read_model(diagram->model, "the result's model").discretization : std::nullopt;
        const std::string name = grid ? fmt::format("N = {}", grid->N) : "delay equation";
        if (std::count(names.begin(), names.end(), name) > 0)
            return std::nullopt;
        names.push_back(name);
    }
    return names;
}

Chart single_chart(Result& result, const PlotOptions& options) {
    if (Diagram* diagram = std::get_if<Diagram>(&result); diagram != nullptr && options.view == View::orbits)
        for (const PlotAxis* axis : {&options.x, &options.y})
            add_expression(*diagram, axis->name);
    const AxisOptions x = options_of(options.x);
    const AxisOptions y = options_of(options.y);
    if (const Diagram* diagram = std::get_if<Diagram>(&result);
        diagram != nullptr && options.view != View::multipliers)
        return options.view == View::orbits ? profile_chart(*diagram, x, y) : index_chart(*diagram, x, y);
    if (options.view != View::curves && !std::holds_alternative<Diagram>(result))
        throw InputError("only a diagram has orbits, multipliers and profiles");
    Chart chart = options.view == View::multipliers ? multiplier_chart(std::get<Diagram>(result))
                                                    : spectrum_chart(std::get<Roots>(result));
    for (const auto& [axis, given] : {std::pair(&chart.x, &x), std::pair(&chart.y, &y)}) {
        axis->low = given->low ? given->low : axis->low;
        axis->high = given->high ? given->high : axis->high;
    }
    return chart;
}

Chart overlaid_chart(std::vector<Result>& results, const PlotOptions& options,
                     const std::vector<std::string>& names) {
    std::vector<NamedDiagram> diagrams;
    std::vector<NamedSolution> solutions;
    for (int k = 0; k < count(results); ++k) {
        Diagram* diagram = std::get_if<Diagram>(&results[k]);
        Solution* solution = std::get_if<Solution>(&results[k]);
        for (const PlotAxis* axis : {&options.x, &options.y})
            if (diagram != nullptr)
                add_expression(*diagram, axis->name);
            else
                add_expression(*solution, axis->name.substr(0, axis->name.rfind("(t")));
        if (diagram != nullptr)
            diagrams.push_back({diagram, printable(names[k])});
        else
            solutions.push_back({solution, printable(names[k])});
    }
    if (!diagrams.empty() && !solutions.empty())
        throw InputError("a diagram and a solution in time cannot be drawn together");
    const AxisOptions x = options_of(options.x);
    const AxisOptions y = options_of(options.y);
    return diagrams.empty() ? solution_chart(solutions, x, y)
                            : diagram_chart(diagrams, x, y, options.sweep_points);
}

} // namespace

Chart chart_of(std::vector<Result> results, const PlotOptions& options, std::vector<std::string> names) {
    const bool alone =
        options.view != View::curves || std::any_of(results.begin(), results.end(), [](const Result& result) {
            return std::holds_alternative<Roots>(result);
        });
    if (results.empty() || (alone && results.size() > 1))
        throw InputError(results.empty() ? "there is no result to draw"
                                         : "this picture shows one result at a time");
    if (options.legends.size() > results.size())
        throw InputError("there are more legends than results");
    while (names.size() < results.size())
        names.push_back(fmt::format("result {}", names.size() + 1));
    if (results.size() > 1)
        names = grid_names(results).value_or(names);
    std::copy(options.legends.begin(), options.legends.end(), names.begin());

    Chart chart = alone ? single_chart(results[0], options) : overlaid_chart(results, options, names);
    constexpr std::size_t longest_text = 200;
    chart.title = printable(options.title.value_or(chart.title), longest_text);
    chart.x.label = printable(options.x.label.value_or(chart.x.label), longest_text);
    chart.y.label = printable(options.y.label.value_or(chart.y.label), longest_text);
    for (Mark& mark : chart.marks)
        mark.label = options.point_labels ? mark.label : "";
    return chart;
}

std::string to_svg(const std::vector<Result>& results, const PlotOptions& options) {
    return chart_svg(chart_of(results, options));
}

std::filesystem::path plot(const std::vector<std::filesystem::path>& results, const PlotOptions& options,
                           const std::filesystem::path& file) {
    const bool of_time =
        options.view == View::curves &&
        (options.x.name == "t" || (options.x.name + options.y.name).find("(t") != std::string::npos);
    std::vector<Result> read;
    std::vector<std::string> names;
    for (const std::filesystem::path& path : results) {
        read.push_back(read_any_result(path, of_time));
        names.push_back(path.string());
    }
    const std::string svg = chart_svg(chart_of(std::move(read), options, std::move(names)));
    if (!file.empty()) {
        write_picture(svg, file);
        return file;
    }
    std::error_code ignored;
    const std::filesystem::path folder =
        std::filesystem::is_directory(results[0], ignored) ? results[0] : ("." / results[0]).parent_path();
    write_folder(folder, "plot", {{"plot.svg", svg}});
    return (folder / "plot.svg").lexically_normal();
}

} // namespace lagcont
