#include "tests/support.hpp"

#include <future>
#include <thread>

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// Two delays with many Hopf curves between them, so that the run is long enough to use threads.
Model many_curves() {
    return Model::parse(model_text({"x' = -x - p*tanh(x(t - 1.3)) - q*tanh(x(t - 9))"},
                                   R"("parameters": {"p": 0, "q": 2}, "start": {"x": 0}, "max_unstable": 30,
                                      "vary": [{"name": "p", "from": 0, "to": 6}, {"name": "q", "from": 0, "to": 6}])"));
}

} // namespace

TEST_SUITE_BEGIN("api");

TEST_CASE("the result is the same for any number of threads, and for runs side by side") {
    const Model model = many_curves();
    const Diagram alone = model.run({.threads = 1});
    CHECK(alone.complete);
    CHECK(alone.curves.size() > 10);
    std::vector<std::future<std::string>> runs;
    for (const int threads : {2, 3, 8})
        runs.push_back(std::async(std::launch::async,
                                  [&, threads] { return to_json(model.run({.threads = threads})); }));
    for (std::future<std::string>& other : runs)
        CHECK(other.get() == to_json(alone));
}

TEST_CASE("a run can be stopped, and keeps what it has") {
    // On another thread, the last curve might be finished before the run is stopped.
    const Diagram diagram = many_curves().run(
        {.threads = 1, .progress = [](const Progress& progress) { return progress.curves < 3; }});
    CHECK(!diagram.complete);
    CHECK(warns(diagram.warnings, "stopped"));
    CHECK(diagram.curves.at(2).ends[1] != "cancelled");
    CHECK(diagram.curves.back().ends[1] == "cancelled");
}

TEST_CASE("a run on several threads can be stopped, and its finished curves are whole") {
    const Diagram whole = many_curves().run({.threads = 1});
    int vertices = 0;
    for (const Curve& curve : whole.curves)
        vertices += count(curve.vertices);
    const Diagram part =
        many_curves().run({.threads = 4, .progress = [&](const Progress& progress) {
                               // Threads are used only once a run has lasted a while.
                               if (progress.vertices == 1)
                                   std::this_thread::sleep_for(std::chrono::milliseconds(15));
                               return progress.vertices < vertices / 2;
                           }});
    CHECK(!part.complete);
    CHECK(warns(part.warnings, "stopped"));
    for (const Curve& curve : part.curves)
        if (curve.ends[0] != "cancelled" && curve.ends[1] != "cancelled")
            CHECK(std::any_of(whole.curves.begin(), whole.curves.end(), [&](const Curve& other) {
                return other.vertices.size() == curve.vertices.size() && other.ends == curve.ends;
            }));
}

TEST_CASE("a curve without end meets the limit on points") {
    const Diagram diagram =
        Model::parse(model_text({"x' = sin(1/x) - p"}, R"("parameters": {"p": 0}, "start": {"x": 0.001},
        "bounds": {"x": [0, 0.002]}, "vary": [{"name": "p", "from": -2, "to": 2}])"))
            .run();
    CHECK(!diagram.complete);
    CHECK(warns(diagram.warnings, "limit"));
}

TEST_CASE("the log explains a failed step") {
    std::vector<std::string> lines;
    static_cast<void>(Model::parse(model_text({"x' = 1 - x(t - p)"}, sweep_p(0.5, -1, 1)))
                          .run({.log = [&](const std::string& line) { lines.push_back(line); }}));
    CHECK(warns(lines, "a delay is negative"));
}

TEST_CASE("setting a parameter changes only that copy of a model") {
    const Model original = Model::parse(model_text({"x' = a - x"}, R"("parameters": {"a": 1})"));
    Model changed = original;
    changed.set("a", 2.5);
    CHECK(changed.roots().state[0] == near(2.5));
    CHECK(original.roots().state[0] == near(1));
    CHECK_THROWS_AS(changed.set("b", 1), InputError);
}

TEST_CASE("the library does all that the commands do") {
    Model model = Model::parse(
        model_text({"x' = -p*x(t - tau)"},
                   R"j("parameters": {"p": 1, "tau": 1}, "define": {"twice": "2*p + x(t - 1)"})j"));
    model.set_formula("tau", "1/2");
    model.set_ranges({{"p", 1, "2*pi", "log"}});
    model.set_search("sweep");
    CHECK_THROWS_AS(model.set_search("wide"), InputError);
    const Diagram diagram = Model::parse(model.json()).run();
    check_points(diagram, PointKind::hopf, {pi});
    CHECK(mentions(summary(diagram), "3.14159"));
    CHECK(model.check().point_delays == Reals{0.5});
    const std::string svg =
        to_svg({diagram}, {.x = {.label = "gain <p>"}, .y = {"twice"}, .point_labels = false});
    CHECK((mentions(svg, "gain &#60;p&#62;") && mentions(svg, ">twice<") && mentions(svg, ">12<") &&
           !mentions(svg, ">H1<")));
    model.set_grid({.N = 12});
    CHECK(model.export_ode(OdeFormat::auto07p).files.size() == 2);
}

TEST_CASE("every long call can be stopped") {
    const Model model =
        Model::parse(model_text({"u[i]' = u[max(i - 1, 1)] - 2*u[i] - p*u[i](t - 1) for i = 1..5000"},
                                R"("parameters": {"p": 1}, "vary": {"p": [1, 9]}, "start": {"u": 0})"));
    const Proceed never = [] { return false; };
    CHECK_FALSE(model.roots(never).complete);
    CHECK_FALSE(model.check(never).complete);
    CHECK(Model::example("mackey_glass").export_ode(OdeFormat::matcont, never).files.empty());
}
