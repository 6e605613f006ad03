#include "diagram/formats/csv.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/pictures.hpp"
#include "diagram/report/report.hpp"
#include "tests/support.hpp"

#include <sstream>

using namespace lagcont;
using namespace lagcont::test;
namespace fs = std::filesystem;

namespace {

std::string content(const fs::path& file) {
    return read_file(file, std::size_t{1} << 24);
}

} // namespace

TEST_SUITE_BEGIN("diagram");

TEST_CASE("JSON reads back to the same diagram") {
    for (const char* name : {"blowflies", "reactor"}) {
        const Diagram diagram = Model::example(name).run();
        const Diagram again = parse_diagram(diagram_json(diagram), "test");
        CHECK(diagram_json(again) == diagram_json(diagram));
        CHECK(again.points.back().at.parameters == diagram.points.back().at.parameters);
        CHECK(diagram_json(Model::parse(again.model).run()) == diagram_json(diagram));
    }
}

TEST_CASE("a model and a result of format 1 open whole") {
    const fs::path data = LAGCONT_TEST_DATA;
    const Diagram saved = read_result(data / "result-format-1.json");
    CHECK(diagram_json(saved) == content(data / "result-format-1.json"));
    check_only_point(saved, PointKind::bogdanov_takens, 2, 1);
    check_only_point(Model::load(data / "model-format-1.json").run(), PointKind::bogdanov_takens, 2, 1);
}

TEST_CASE("a chart with regions and a solution of format 1 open whole") {
    const fs::path data = LAGCONT_TEST_DATA;
    CHECK(diagram_json(read_result(data / "chart-format-1.json")) == content(data / "chart-format-1.json"));
    const std::string solution = content(data / "solution-format-1.json");
    CHECK(solution_json(std::get<Solution>(parse_result(solution, "test"))) == solution);
}

TEST_CASE("a model and a result with the keys of release 0.2 open whole") {
    const fs::path data = LAGCONT_TEST_DATA;
    const Diagram saved = read_result(data / "cycles-result-format-1.json");
    CHECK(diagram_json(saved) == content(data / "cycles-result-format-1.json"));
    for (const Diagram& diagram : {saved, Model::load(data / "cycles-model-format-1.json").run()}) {
        REQUIRE(diagram.orbits.size() == 1);
        CHECK(diagram.orbits[0].at.period.value_or(0) == near(pi, 1e-8));
    }
}

TEST_CASE("a damaged result is refused") {
    const std::string json = diagram_json(Model::example("blowflies").run());
    std::string uneven = json;
    uneven.insert(uneven.find("\"eta\": [") + 8, "1, ");
    for (const std::string& text :
         {json.substr(0, json.size() / 2), uneven, std::string("{}"), std::string(100000, '[')})
        CHECK_THROWS_AS(parse_diagram(text, "test"), InputError);
}

TEST_CASE("CSV has one header row and digits that read back") {
    const Diagram diagram = run(model_text(
        {"x' = -omega*tanh(x(t-1))"},
        R"("parameters": {"omega": 1}, "start": {"x": 0}, "vary": [{"name": "omega", "from": 1, "to": 2}])"));
    CHECK(points_csv(diagram).starts_with("label,kind,curve,omega,x,omega_,omega2,l1,quadratic,error,type,"
                                          "unstable,multiplicity\nH1,hopf,EQ1,1.57"));
    std::istringstream rows(curve_csv(diagram, diagram.curves[0]));
    std::string row;
    std::getline(rows, row);
    CHECK(row == "omega,x,unstable");
    for (const Vertex& vertex : diagram.curves[0].vertices) {
        std::getline(rows, row);
        CHECK(std::stod(row) == vertex.parameters[0]);
    }
}

TEST_CASE("markup and spreadsheet formulas stay text") {
    Diagram diagram = Model::example("blowflies").run();
    diagram.name = "</script><b onload='x'>&@SCRIPT@\x01";
    diagram.variables[0] = "=cmd(\"a,b\")<i>";
    diagram.warnings = {"<!--<script>"};
    for (const std::string& text :
         {report_html(diagram, ""), chart_svg(diagram_chart({{&diagram, ""}}, {}, {diagram.variables[0]}))})
        for (const char* live : {"<b ", "<i>", "<!--", "\x01"})
            CHECK(!mentions(text, live));
    CHECK(mentions(report_html(diagram, ""), "@SCRIPT@"));
    CHECK(mentions(points_csv(diagram), ",\"'=cmd(\"\"a,b\"\")<i>\","));
}

TEST_CASE("a rerun leaves no stale file, and touches nothing that it did not write") {
    const Scratch scratch;
    const fs::path& folder = scratch.path();
    Diagram diagram = Model::example("blowflies").run();
    write(diagram, folder);
    write(Model::example("blowflies").roots(), folder);
    write_file(folder / "EQ9.csv", "mine");
    CHECK(fs::exists(folder / "HC1.csv"));
    diagram.curves.resize(1);
    diagram.regions.clear();
    write(diagram, folder);
    CHECK(!fs::exists(folder / "HC1.csv"));
    CHECK(!fs::exists(folder / "plane.svg"));
    CHECK(fs::exists(folder / "roots.csv"));

    // A file in the way stops the writing before anything has changed.
    const std::string before = content(folder / "result.json");
    diagram.curves[0].label = "EQ9";
    CHECK_THROWS_AS(write(diagram, folder), InputError);
    CHECK(content(folder / "EQ9.csv") == "mine");
    CHECK(content(folder / "result.json") == before);
    for (const fs::directory_entry& entry : fs::directory_iterator(folder))
        CHECK(entry.path().extension() != ".tmp");
}
