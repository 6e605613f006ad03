#include "diagram/report/report.hpp"

#include "common/kind_table.hpp"
#include "common/text_file.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/markup.hpp"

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

/// The table of kinds, by their keys.
std::string kinds_json() {
    nlohmann::json kinds;
    for (const PointEntry& entry : point_table)
        kinds["points"][entry.key] = {{"title", entry.title},
                                      {"codimension", entry.codimension},
                                      {"path", entry.shape.path},
                                      {"stroke", entry.shape.stroke_width},
                                      {"fill", entry.fill}};
    for (const CurveEntry& entry : curve_table)
        kinds["curves"][entry.key] = {{"title", entry.title},
                                      {"codimension", entry.codimension},
                                      {"colour", entry.colour},
                                      {"dashes", entry.dashes}};
    return kinds.dump();
}

} // namespace

std::string report_html(const Diagram& diagram) {
    nlohmann::json symbols = nlohmann::json::array();
    for (const std::vector<std::string>* names : {&diagram.parameters, &diagram.variables})
        for (const std::string& name : *names)
            symbols.push_back({name, typeset(name).base, typeset(name).subscript});
    const auto source = [](std::string_view name) {
        return std::string(find_embedded(report_sources(), name));
    };
    return fill_template(
        source("report.html"),
        {{"TITLE", escaped(diagram.name)},
         {"STYLE", source("report.css")},
         {"RESULT", inert(diagram_json(diagram))},
         {"SYMBOLS", inert(symbols.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))},
         {"KINDS", kinds_json()},
         {"SCRIPT", source("report.js")}});
}

} // namespace lagcont
