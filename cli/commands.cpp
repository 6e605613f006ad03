#include "cli/commands.hpp"

#include "api/simulation.hpp"
#include "cli/findings.hpp"
#include "cli/monitor.hpp"
#include "cli/tables.hpp"
#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/formats/files.hpp"
#include "diagram/formats/result_json.hpp"
#include "diagram/pictures/orbit_pictures.hpp"
#include "diagram/pictures/picture_file.hpp"
#include "diagram/pictures/pictures.hpp"
#include "diagram/pictures/solution_pictures.hpp"
#include "diagram/result_files.hpp"
#include "models/examples/examples.hpp"
#include "models/file/overrides.hpp"

#include <lagcont/error.hpp>

#include <nlohmann/json.hpp>

namespace lagcont::cli {
namespace {

namespace fs = std::filesystem;

constexpr int incomplete = 3;

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw RunError("cannot write to standard output: " + std::generic_category().message(errno));
}

void print_warnings(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings)
        fmt::print(stderr, "warning: {}\n", warning);
}

/// The files come first, since a closed pipe ends the program. If they cannot be written, the text is still
/// printed.
void write_then_print(const std::function<void()>& write, std::string_view text,
                      const std::vector<std::string>& warnings) {
    std::exception_ptr failure;
    try {
        write();
    } catch (const std::runtime_error&) {
        failure = std::current_exception();
    }
    print(text);
    print_warnings(warnings);
    if (failure)
        std::rethrow_exception(failure);
}

std::pair<std::string, std::string> split_at(char separator, const std::string& text,
                                             const std::string& option, const char* form) {
    const std::size_t at = text.find(separator);
    if (at == std::string::npos)
        throw InputError(fmt::format("{}: expected {}, not '{}'", option, form, printable(text)));
    return {text.substr(0, at), text.substr(at + 1)};
}

ModelFile named_model(const std::string& name) {
    const std::vector<std::string> examples = example_names();
    std::error_code ignored;
    const bool built_in = !fs::is_regular_file(name, ignored) &&
                          std::find(examples.begin(), examples.end(), name) != examples.end();
    if (!built_in && name != "-" && !fs::exists(name, ignored))
        if (const std::string hint = suggestion(fs::path(name).stem().string(), examples); !hint.empty())
            throw InputError(
                fmt::format("there is no file or built-in model '{}'{}", printable(name, 400), hint));
    return built_in ? example_model(name) : load_model(name);
}

ModelFile model_from(const Arguments& arguments) {
    ModelFile model = named_model(arguments.model);
    for (const std::string& setting : arguments.settings) {
        const auto [name, value] = split_at('=', setting, "--set", "NAME=VALUE");
        set_value(model, name, given_quantity(value, "--set " + name));
    }
    if (!arguments.ranges.empty())
        model.vary.clear();
    for (const std::string& entry : arguments.ranges) {
        const auto [name, range] = split_at('=', entry, "--vary", "NAME=FROM:TO");
        const std::string role = "--vary " + name;
        const auto [from, rest] = split_at(':', range, role, "FROM:TO");
        const std::size_t colon = rest.find(':');
        model.vary.push_back(
            {name, {"", 0, role}, given_quantity(from, role), given_quantity(rest.substr(0, colon), role)});
        if (colon != std::string::npos)
            model.vary.back().logarithmic = is_logarithmic(rest.substr(colon + 1), model.vary.back().place);
    }
    const auto option = [](const char* name) { return Place{"", 0, name}; };
    if (!arguments.search.empty())
        model.search = search_named(arguments.search, option("--search"));
    if (arguments.cycles && !model.cycles)
        model.cycles = {option("--cycles")};
    if (arguments.N)
        discretization_of(model, option("-N")).N = checked_N(*arguments.N, option("-N"));
    if (!arguments.nodes.empty())
        discretization_of(model, option("--nodes")).nodes = node_family(arguments.nodes, option("--nodes"));
    if (!arguments.rho.empty())
        discretization_of(model, option("--rho")).rho = Formula{arguments.rho, option("--rho")};
    return model;
}

fs::path folder_for(const Arguments& arguments, const ModelFile& model) {
    if (!arguments.output.empty())
        return arguments.output;
    std::error_code ignored;
    return short_name(model) + (fs::is_regular_file(short_name(model), ignored) ? "-result" : "");
}

int run(const Arguments& arguments) {
    const ModelFile model = model_from(arguments);
    const Diagram diagram = [&] {
        Monitor monitor;
        return run_model(model, monitor.options(arguments.threads, arguments.verbose));
    }();
    if (diagram.curves.empty()) { // It was stopped before the first. An earlier result stays as it is.
        print_warnings(diagram.warnings);
        return incomplete;
    }
    const fs::path folder = folder_for(arguments, model);
    write_then_print(
        [&] {
            if (!arguments.json || !arguments.output.empty())
                write_diagram(diagram, folder);
        },
        arguments.json ? diagram_json(diagram) : diagram_table(diagram), diagram.warnings);
    if (!arguments.json)
        print(fmt::format("\nWritten to {}; open {}\n", folder.string(), (folder / "report.html").string()));
    return diagram.complete ? 0 : incomplete;
}

int roots(const Arguments& arguments) {
    const Roots found = roots_of_model(model_from(arguments));
    write_then_print(
        [&] {
            if (!arguments.output.empty())
                write_roots(found, arguments.output);
        },
        arguments.json ? roots_json(found) : roots_table(found), found.warnings);
    return found.complete ? 0 : incomplete;
}

int simulate(const Arguments& arguments) {
    const ModelFile model = model_from(arguments);
    const auto number = [](const std::string& text, const char* option) {
        return constant_value({text, {"", 0, option}});
    };
    SimulateOptions options{.to = number(arguments.to, "--to")};
    for (const std::string& time : arguments.at)
        options.at.push_back(number(time, "--at"));
    if (!arguments.step.empty())
        options.step = number(arguments.step, "--step");
    options.tolerance = arguments.tolerance.value_or(options.tolerance);
    const Solution solution = [&] {
        Monitor monitor;
        options.progress = monitor.time_progress(options.to);
        return simulate_model(model, options);
    }();
    if (solution.variables.empty()) { // It was stopped before it began.
        print_warnings(solution.warnings);
        return incomplete;
    }
    const fs::path folder = folder_for(arguments, model);
    write_then_print(
        [&] {
            if (!arguments.json || !arguments.output.empty())
                write_solution(solution, folder);
        },
        arguments.json ? solution_json(solution) : solution_text(solution), solution.warnings);
    if (!arguments.json)
        print(fmt::format("\nWritten to {}\n", folder.string()));
    return solution.complete ? 0 : incomplete;
}

void check(const Arguments& arguments) {
    const Understanding understood = understand(model_from(arguments));
    print(arguments.json ? findings_json(understood) : findings_text(understood));
    print_warnings(understood.prepared.warnings);
}

void ode(const Arguments& arguments) {
    const ModelFile model = model_from(arguments);
    const auto [files, N, rho, chosen, warnings] =
        ode_of_model(model, arguments.format == "auto" ? OdeFormat::auto07p : OdeFormat::matcont);
    const fs::path folder = folder_for(arguments, model);
    write_folder(folder, files[0].name, files);
    for (const TextFile& file : files)
        print((folder / file.name).string() + "\n");
    if (chosen)
        fmt::print(stderr, "N = {} was chosen, with rho = {}, for a relative accuracy of {:.0e}\n", N, rho,
                   ode_accuracy);
    print_warnings(warnings);
}

AxisOptions axis_from(const Arguments::Axis& given, const std::string& option) {
    AxisOptions axis{.label = given.name, .logarithmic = given.logarithmic};
    if (given.limits.empty())
        return axis;
    const auto [low, high] =
        split_at(':', given.limits, option, "LOW:HIGH with a colon between the two limits");
    const auto limit = [&](const std::string& text) {
        return text.empty() ? std::nullopt : std::optional(constant_value({text, {"", 0, option}}));
    };
    axis.low = limit(low);
    axis.high = limit(high);
    return axis;
}

/// What tells overlaid results apart: their N if any has one, and otherwise where they were read from.
std::vector<std::string> default_legends(const std::vector<Diagram>& diagrams,
                                         const std::vector<std::string>& paths) {
    std::vector<std::string> by_size;
    for (const Diagram& diagram : diagrams) {
        const nlohmann::json model = nlohmann::json::parse(diagram.model);
        const nlohmann::json::json_pointer N("/discretization/N");
        const std::string legend = model.contains(N) ? "N = " + model[N].dump() : "delay equation";
        if (std::find(by_size.begin(), by_size.end(), legend) != by_size.end())
            return paths;
        by_size.push_back(legend);
    }
    return by_size;
}

Chart chart_of(const Arguments& arguments) {
    // Checked first, since in "--xlim 0 1" the second number is taken for a result.
    const AxisOptions x = axis_from(arguments.x, "--xlim");
    const AxisOptions y = axis_from(arguments.y, "--ylim");
    if (arguments.orbits || arguments.multipliers) {
        if (arguments.results.size() > 1)
            throw InputError("the orbits of several results cannot be drawn together");
        const Diagram diagram = read_diagram(arguments.results[0]);
        return arguments.orbits ? profile_chart(diagram, x, y) : multiplier_chart(diagram);
    }
    const bool of_time = x.label == "t" || (x.label + y.label).find("(t") != std::string::npos;
    std::vector<Diagram> diagrams;
    std::vector<Solution> solutions;
    for (const std::string& path : arguments.results) {
        std::variant<Diagram, Solution> result = read_any_result(path, of_time);
        if (std::holds_alternative<Diagram>(result))
            diagrams.push_back(std::get<Diagram>(std::move(result)));
        else
            solutions.push_back(std::get<Solution>(std::move(result)));
    }
    if (!diagrams.empty() && !solutions.empty())
        throw InputError("a diagram and a solution in time cannot be drawn together");
    if (arguments.legends.size() > arguments.results.size())
        throw InputError("--legend is given more often than there are results");
    std::vector<std::string> legends =
        diagrams.empty() ? arguments.results : default_legends(diagrams, arguments.results);
    std::copy(arguments.legends.begin(), arguments.legends.end(), legends.begin());
    std::vector<NamedDiagram> named_diagrams;
    std::vector<NamedSolution> named_solutions;
    for (int k = 0; k < count(legends); ++k)
        if (diagrams.empty())
            named_solutions.push_back({&solutions[k], printable(legends[k])});
        else
            named_diagrams.push_back({&diagrams[k], printable(legends[k])});
    return diagrams.empty() ? solution_chart(named_solutions, x, y)
                            : diagram_chart(named_diagrams, x, y, arguments.sweep_points);
}

void plot(const Arguments& arguments) {
    Chart chart = chart_of(arguments);
    chart.title = printable(arguments.title.value_or(chart.title), 200);

    fs::path file = arguments.output;
    if (file.empty()) {
        std::error_code ignored;
        const fs::path first = arguments.results[0];
        const fs::path folder = fs::is_directory(first, ignored) ? first : ("." / first).parent_path();
        write_folder(folder, "plot", {{"plot.svg", chart_svg(chart)}});
        file = (folder / "plot.svg").lexically_normal();
    } else {
        write_picture(chart_svg(chart), file);
    }
    print(file.string() + "\n");
}

} // namespace

int execute(const Arguments& arguments) {
    const std::string& command = arguments.command;
    if (command == "run")
        return run(arguments);
    if (command == "roots")
        return roots(arguments);
    if (command == "simulate")
        return simulate(arguments);
    if (command == "check")
        check(arguments);
    else if (command == "plot")
        plot(arguments);
    else if (command == "ode")
        ode(arguments);
    else if (arguments.model.empty())
        print(examples_table());
    else
        print(example_text(arguments.model));
    return 0;
}

} // namespace lagcont::cli
