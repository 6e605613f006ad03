// The module lagcont._core: the library's calls with the GIL released, and charts as plain Python values.
//
// A result crosses over as a handle, from which the package reads its JSON, or for a solution its arrays.
#include "api/plotting.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/markup.hpp"
#include "diagram/result_files.hpp"

#include <lagcont/lagcont.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <atomic>
#include <chrono>
#include <thread>

namespace py = pybind11;
using namespace py::literals;

namespace lagcont {
namespace {

using Clock = std::chrono::steady_clock;
using Released = py::call_guard<py::gil_scoped_release>;

/// Lets Python handle its signals during a long call, and asks `poll` whether to go on. Only the calling
/// thread does so.
class Watch {
public:
    explicit Watch(const py::object& poll) : poll_(poll) {}

    bool proceed() {
        constexpr std::chrono::milliseconds interval(50);
        if (!stopped_ && std::this_thread::get_id() == thread_ && Clock::now() > last_ + interval) {
            const py::gil_scoped_acquire gil;
            try {
                if (PyErr_CheckSignals() != 0)
                    throw py::error_already_set();
                stopped_ = !poll_.is_none() && poll_().is(py::bool_(false));
            } catch (const py::error_already_set&) {
                raised_ = std::current_exception();
                stopped_ = true;
            }
            last_ = Clock::now();
        }
        return !stopped_;
    }

    /// What Python raised meanwhile comes before the call's own outcome.
    template <class Work>
    auto run(Work work) {
        try {
            auto outcome = [&] {
                const py::gil_scoped_release release;
                return work([this](const auto&...) { return proceed(); });
            }();
            if (!raised_)
                return outcome;
        } catch (const std::runtime_error&) {
            if (!raised_)
                throw;
        }
        std::rethrow_exception(raised_);
    }

private:
    const py::object& poll_;
    std::thread::id thread_ = std::this_thread::get_id();
    Clock::time_point last_ = Clock::now();
    std::atomic<bool> stopped_ = false;
    std::exception_ptr raised_;
};

struct Handle {
    Result result;
};

py::bytes bytes_of(const std::vector<double>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

py::bytes bytes_of(const std::vector<Xy>& points) {
    return {reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Xy)};
}

PlotOptions options_from(const py::dict& given) {
    const auto axis = [&](const char* name) {
        return std::apply([](const auto&... parts) { return PlotAxis{parts...}; },
                          given[name]
                              .cast<std::tuple<std::string, std::optional<double>, std::optional<double>,
                                               std::optional<bool>, std::optional<std::string>>>());
    };
    return {axis("x"),
            axis("y"),
            static_cast<View>(given["view"].cast<int>()),
            given["title"].cast<std::optional<std::string>>(),
            {},
            given["labels"].cast<bool>(),
            given["sweep_points"].cast<bool>()};
}

/// With `orbit` given, the diagram's others are left out.
Chart chart_for(const Handle& handle, const py::dict& given) {
    const PlotOptions options = options_from(given);
    const auto orbit = given["orbit"].cast<std::optional<int>>();
    const py::gil_scoped_release release;
    std::vector results{handle.result};
    if (orbit) {
        std::vector<Orbit>& orbits = std::get<Diagram>(results[0]).orbits;
        orbits = {orbits.at(*orbit)};
    }
    return chart_of(std::move(results), options);
}

py::dict chart_values(const Chart& chart) {
    const auto axis = [&](const AxisOptions& options, double Xy::* coordinate) {
        const Symbol symbol = axis_symbol(options.label);
        return py::dict("base"_a = symbol.base, "subscript"_a = symbol.subscript,
                        "log"_a = options.logarithmic.value_or(false),
                        "limits"_a = scale_of(chart, coordinate).limits());
    };
    py::list lines;
    for (const Line& line : chart.lines)
        lines.append(py::dict("points"_a = bytes_of(line.points), "colour"_a = line.stroke.colour,
                              "width"_a = line.stroke.width, "dashes"_a = line.stroke.dashes,
                              "opacity"_a = line.stroke.opacity, "legend"_a = line.legend,
                              "hatched_side"_a = line.hatched_side));
    py::list marks;
    for (const Mark& mark : chart.marks)
        marks.append(py::dict("at"_a = std::pair(mark.at.x, mark.at.y), "path"_a = mark.shape.path,
                              "width"_a = mark.shape.stroke_width, "fill"_a = mark.fill,
                              "label"_a = mark.label, "legend"_a = mark.legend, "size"_a = mark.size));
    py::list areas;
    for (const Area& area : chart.areas) {
        py::list outlines;
        for (const std::vector<Xy>& outline : area.outlines)
            outlines.append(bytes_of(outline));
        areas.append(py::dict("outlines"_a = outlines, "colour"_a = area.colour, "opacity"_a = area.opacity,
                              "legend"_a = area.legend));
    }
    return py::dict("title"_a = chart.title, "x"_a = axis(chart.x, &Xy::x), "y"_a = axis(chart.y, &Xy::y),
                    "ink"_a = ink, "lines"_a = lines, "marks"_a = marks, "areas"_a = areas);
}

/// The JSON of a solution without its values, and those as bytes: first the times.
std::pair<std::string, py::list> solution_parts(const Handle& handle) {
    const auto& whole = std::get<Solution>(handle.result);
    py::list arrays;
    arrays.append(bytes_of(whole.t));
    for (const std::vector<double>& values : whole.state)
        arrays.append(bytes_of(values));
    const Solution head{whole.name,
                        whole.model,
                        whole.variables,
                        {},
                        std::vector<std::vector<double>>(whole.state.size()),
                        whole.behaviour,
                        whole.period,
                        whole.lag,
                        whole.notes,
                        whole.warnings,
                        whole.complete};
    return {to_json(head), arrays};
}

void bind_results(py::module_& module) {
    py::class_<Handle>(module, "Result")
        .def_static(
            "parse", [](const std::string& text) { return Handle{parse_result(text, "the result")}; },
            Released())
        .def_static(
            "load", [](const std::filesystem::path& path) { return Handle{read_any_result(path, false)}; },
            Released())
        .def("kind", [](const Handle& handle) { return handle.result.index(); })
        .def(
            "json",
            [](const Handle& handle) {
                return std::visit([](const auto& one) { return to_json(one); }, handle.result);
            },
            Released())
        .def("summary",
             [](const Handle& handle) {
                 return std::visit([](const auto& one) { return summary(one); }, handle.result);
             })
        .def(
            "write",
            [](const Handle& handle, const std::filesystem::path& folder) {
                std::visit([&](const auto& one) { write(one, folder); }, handle.result);
            },
            Released())
        .def("solution_parts", solution_parts)
        .def("svg", [](const Handle& handle,
                       const py::dict& options) { return chart_svg(chart_for(handle, options)); })
        .def("chart", [](const Handle& handle, const py::dict& options) {
            return chart_values(chart_for(handle, options));
        });
}

void bind_model(py::module_& module) {
    py::class_<Model>(module, "Model")
        .def_static("load", &Model::load, Released())
        .def_static("parse", &Model::parse, Released())
        .def_static("example", &Model::example)
        .def("json", &Model::json)
        .def("short_name", &Model::short_name)
        .def(
            "with_values",
            [](Model model, const std::vector<std::pair<std::string, std::string>>& values) {
                for (const auto& [name, formula] : values)
                    model.set_formula(name, formula);
                return model;
            },
            Released())
        .def("run",
             [](const Model& model, int threads, const py::object& poll) {
                 return Watch(poll).run([&](auto proceed) { return Handle{model.run({threads, proceed})}; });
             })
        .def("roots",
             [](const Model& model) {
                 return Watch(py::none()).run([&](auto proceed) { return Handle{model.roots(proceed)}; });
             })
        .def("simulate",
             [](const Model& model, double to, const std::vector<double>& at, std::optional<double> step,
                double tolerance) {
                 return Watch(py::none()).run([&](auto proceed) {
                     return Handle{model.simulate({to, at, step, tolerance, proceed})};
                 });
             })
        .def("check",
             [](const Model& model) {
                 const Findings findings =
                     Watch(py::none()).run([&](auto proceed) { return model.check(proceed); });
                 return std::pair(to_json(findings), summary(findings));
             })
        .def("export", [](const Model& model, bool for_auto, const std::filesystem::path& folder) {
            const Ode ode = Watch(py::none()).run([&](auto proceed) {
                return model.export_ode(for_auto ? OdeFormat::auto07p : OdeFormat::matcont, proceed);
            });
            write(ode, folder);
            std::vector<std::filesystem::path> files;
            files.reserve(ode.files.size());
            for (const Ode::File& file : ode.files)
                files.push_back(folder / file.name);
            return std::pair(files, ode.warnings);
        });
}

} // namespace
} // namespace lagcont

PYBIND11_MODULE(_core, module) {
    py::register_exception<lagcont::InputError>(module, "InputError", PyExc_ValueError);
    py::register_exception<lagcont::RunError>(module, "RunError", PyExc_RuntimeError);
    module.def("version", lagcont::version);
    module.def("examples", lagcont::examples);
    lagcont::bind_results(module);
    lagcont::bind_model(module);
}
