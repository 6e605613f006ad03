#include "diagram/report/report.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/numbers.hpp"
#include "common/text_file.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/formats/summary.hpp"
#include "diagram/pictures/index_picture.hpp"
#include "diagram/pictures/markup.hpp"
#include "diagram/pictures/region_areas.hpp"
#include "diagram/pictures/styles.hpp"

#include <nlohmann/json.hpp>

namespace lagcont {

EmbeddedFiles report_sources();

namespace {

/// JSON can have '<' only inside strings, where its escape means the same and cannot end a script element.
std::string inert(const std::string& json) {
    std::string safe;
    for (const char c : json)
        if (c == '<')
            safe += "\\u003c";
        else
            safe += c;
    return safe;
}

using Json = nlohmann::json;

Json pairs_of(const std::vector<Xy>& points) {
    Json pairs = Json::array();
    for (const Xy& point : points)
        pairs.push_back({point.x, point.y});
    return pairs;
}

Json line_look(const Line& line) {
    return {{"colour", line.stroke.colour},   {"width", line.stroke.width},
            {"dashes", line.stroke.dashes},   {"opacity", line.stroke.opacity},
            {"legend", line.legend},          {"side", line.hatched_side},
            {"setsLimits", line.sets_limits}, {"points", pairs_of(line.points)}};
}

/// A chart of lines alone.
Json chart_look(const Chart& chart) {
    Json lines = Json::array();
    for (const Line& line : chart.lines)
        lines.push_back(line_look(line));
    return {{"axes", Json::array({chart.x.label, chart.y.label})}, {"lines", std::move(lines)}};
}

Json curve_look(const Curve& curve) {
    Json stretches = Json::array();
    for (const auto& [first, last, stable, line] : stretches_of(curve))
        stretches.emplace_back(line_look(line))
            .update({{"first", first}, {"last", last}, {"stable", stable}});
    return {{"isBranch", entry_of(curve.kind).codimension == 0}, {"stretches", std::move(stretches)}};
}

Json point_look(const SpecialPoint& point) {
    const Mark mark = mark_of(point);
    const std::string subtype = subtype_of(point);
    return {{"onBranch", entry_of(point.kind).codimension == 1},
            {"path", mark.shape.path},
            {"stroke", mark.shape.stroke_width},
            {"fill", mark.fill},
            {"legend", mark.legend},
            {"title", entry_of(point.kind).title + (subtype.empty() ? "" : ", " + subtype)}};
}

Json area_look(const Area& area) {
    Json outlines = Json::array();
    for (const std::vector<Xy>& outline : area.outlines)
        outlines.push_back(pairs_of(outline));
    return {{"outlines", std::move(outlines)},
            {"colour", area.colour},
            {"opacity", area.opacity},
            {"legend", area.legend}};
}

/// All that the page needs besides the result, so that it draws as the SVG files do.
std::string looks_json(const Diagram& diagram) {
    Json looks{{"curves", Json::array()},
               {"points", Json::array()},
               {"areas", Json::array()},
               {"symbols", Json::array()},
               {"sentences", sentences_of(diagram)},
               {"large", is_large(diagram)},
               {"norm", norm_name(diagram)},
               {"palette", palette},
               {"mostLabelled", most_labelled},
               {"minorSize", minor_mark_size}};
    if (is_large(diagram))
        looks["alongIndex"] = chart_look(index_chart(diagram, {}, {}));
    for (const Curve& curve : diagram.curves)
        looks["curves"].push_back(curve_look(curve));
    for (const SpecialPoint& point : diagram.points)
        looks["points"].push_back(point_look(point));
    for (const Area& area : region_areas(diagram, false))
        looks["areas"].push_back(area_look(area));
    for (const std::vector<std::string>* names : {&diagram.parameters, &diagram.variables})
        for (const std::string& name : *names)
            looks["symbols"].push_back({name, typeset(name).base, typeset(name).subscript});
    return looks.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// By curve, by vertex and by column.
std::string sketches_json(const Diagram& diagram) {
    std::string text = "[";
    const auto close = [&] {
        text.back() == ',' ? text.replace(text.size() - 1, 1, "],") : text.append("],");
    };
    for (const Curve& curve : diagram.curves) {
        text += '[';
        for (int k = 0; k < count(curve.vertices) && curve.kind == CurveKind::cycle; ++k) {
            text += '[';
            for (const std::vector<float>& column : curve.vertices[k].sketch) {
                text += '[';
                for (const float value : column)
                    text += std::isfinite(value) ? fmt::format("{:.6g},", value) : "null,";
                close();
            }
            close();
        }
        close();
    }
    close();
    text.pop_back();
    return text;
}

} // namespace

std::string report_html(const Diagram& diagram, const std::string& equations) {
    const auto source = [](std::string_view name) {
        return std::string(find_embedded(report_sources(), name));
    };
    return fill_template(source("report.html"),
                         {{"TITLE", escaped(diagram.name)},
                          {"STYLE", source("report.css")},
                          {"EQUATIONS", equations},
                          {"RESULT", inert(diagram_json(diagram))},
                          {"LOOKS", inert(looks_json(diagram))},
                          {"SKETCHES", sketches_json(diagram)},
                          {"SCRIPT", source("axis.js") + source("plot.js") + source("page.js")}});
}

} // namespace lagcont
