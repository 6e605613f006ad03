#include "cli/commands.hpp"

#include "cli/monitor.hpp"
#include "common/format.hpp"
#include "common/text.hpp"

#include <lagcont/lagcont.hpp>

#include <algorithm>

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

Model named_model(const std::string& name) {
    const std::vector<std::string> names = examples();
    std::error_code ignored;
    const bool built_in =
        !fs::is_regular_file(name, ignored) && std::find(names.begin(), names.end(), name) != names.end();
    if (!built_in && name != "-" && !fs::exists(name, ignored))
        if (const std::string hint = suggestion(fs::path(name).stem().string(), names); !hint.empty())
            throw InputError(
                fmt::format("there is no file or built-in model '{}'{}", printable(name, 400), hint));
    return built_in ? Model::example(name) : Model::load(name);
}

RangeSetting range_from(const std::string& entry) {
    const auto [name, range] = split_at('=', entry, "--vary", "NAME=FROM:TO");
    const auto [from, rest] = split_at(':', range, "--vary " + name, "FROM:TO");
    const std::size_t colon = rest.find(':');
    return {name, from, rest.substr(0, colon), colon == std::string::npos ? "" : rest.substr(colon + 1)};
}

Model model_from(const Arguments& arguments) {
    Model model = named_model(arguments.model);
    for (const std::string& setting : arguments.settings) {
        const auto [name, value] = split_at('=', setting, "--set", "NAME=VALUE");
        model.set_formula(name, value);
    }
    if (!arguments.ranges.empty()) {
        std::vector<RangeSetting> ranges;
        std::transform(arguments.ranges.begin(), arguments.ranges.end(), std::back_inserter(ranges),
                       range_from);
        model.set_ranges(ranges);
    }
    if (!arguments.search.empty())
        model.set_search(arguments.search);
    if (arguments.cycles && !model.has_cycles())
        model.set_cycles();
    if (const GridSetting& grid = arguments.grid; grid.N || !grid.nodes.empty() || !grid.rho.empty())
        model.set_grid(grid);
    return model;
}

fs::path folder_for(const Arguments& arguments, const Model& model) {
    if (!arguments.output.empty())
        return arguments.output;
    std::error_code ignored;
    return model.short_name() + (fs::is_regular_file(model.short_name(), ignored) ? "-result" : "");
}

/// For a call that was stopped before it had anything to show. An earlier result stays as it is.
int stopped(const std::vector<std::string>& warnings) {
    print_warnings(warnings);
    return incomplete;
}

/// Writes into the folder, if there is one, and prints.
template <class Outcome>
int deliver(const Outcome& outcome, const Arguments& arguments, const fs::path& folder) {
    write_then_print(
        [&] {
            if (!folder.empty())
                write(outcome, folder);
        },
        arguments.json ? to_json(outcome) : summary(outcome), outcome.warnings);
    return outcome.complete ? 0 : incomplete;
}

int run(const Arguments& arguments) {
    const Model model = model_from(arguments);
    const Diagram diagram = model.run(Monitor().options(arguments.threads, arguments.verbose));
    if (diagram.curves.empty())
        return stopped(diagram.warnings);
    const fs::path folder = arguments.json ? fs::path(arguments.output) : folder_for(arguments, model);
    const int status = deliver(diagram, arguments, folder);
    if (!arguments.json)
        print(fmt::format("\nWritten to {}; open {}\n", folder.string(), (folder / "report.html").string()));
    return status;
}

int roots(const Arguments& arguments) {
    const Model model = model_from(arguments);
    const Roots found = model.roots(Monitor().proceed());
    return found.variables.empty() ? stopped(found.warnings) : deliver(found, arguments, arguments.output);
}

int simulate(const Arguments& arguments) {
    const Model model = model_from(arguments);
    SimulateOptions options{.to = evaluate(arguments.to, "--to")};
    for (const std::string& time : arguments.at)
        options.at.push_back(evaluate(time, "--at"));
    if (!arguments.step.empty())
        options.step = evaluate(arguments.step, "--step");
    options.tolerance = arguments.tolerance.value_or(options.tolerance);
    const Solution solution = [&] {
        Monitor monitor;
        options.progress = monitor.time_progress(options.to);
        return model.simulate(options);
    }();
    if (solution.variables.empty())
        return stopped(solution.warnings);
    const fs::path folder = arguments.json ? fs::path(arguments.output) : folder_for(arguments, model);
    const int status = deliver(solution, arguments, folder);
    if (!arguments.json)
        print(fmt::format("\nWritten to {}\n", folder.string()));
    return status;
}

int check(const Arguments& arguments) {
    const Model model = model_from(arguments);
    const Findings findings = model.check(Monitor().proceed());
    if (!findings.complete)
        return stopped(findings.warnings);
    print(arguments.json ? to_json(findings) : summary(findings));
    print_warnings(findings.warnings);
    return 0;
}

int ode(const Arguments& arguments) {
    const Model model = model_from(arguments);
    const Ode written = model.export_ode(arguments.format == "auto" ? OdeFormat::auto07p : OdeFormat::matcont,
                                         Monitor().proceed());
    if (written.files.empty())
        return stopped(written.warnings);
    const fs::path folder = folder_for(arguments, model);
    write(written, folder);
    for (const Ode::File& file : written.files)
        print((folder / file.name).string() + "\n");
    if (written.accuracy)
        fmt::print(stderr, "N = {} was chosen, with rho = {}, for a relative accuracy of {:.0e}\n", written.N,
                   written.rho, *written.accuracy);
    print_warnings(written.warnings);
    return 0;
}

void set_limits(PlotAxis& axis, const std::string& limits, const std::string& option) {
    if (limits.empty())
        return;
    const auto [low, high] = split_at(':', limits, option, "LOW:HIGH with a colon between the two limits");
    const auto limit = [&](const std::string& text) {
        return text.empty() ? std::nullopt : std::optional(evaluate(text, option));
    };
    axis.low = limit(low);
    axis.high = limit(high);
}

void draw(const Arguments& arguments) {
    PlotOptions options = arguments.plot;
    // Checked first, since in "--xlim 0 1" the second number is taken for a result.
    set_limits(options.x, arguments.limits[0], "--xlim");
    set_limits(options.y, arguments.limits[1], "--ylim");
    print(plot({arguments.results.begin(), arguments.results.end()}, options, arguments.output).string() +
          "\n");
}

std::string examples_table() {
    std::vector<std::vector<std::string>> rows;
    for (const std::string& name : examples()) {
        const std::string description = Model::example(name).description();
        rows.push_back({name, description.substr(0, description.find(" Source:"))});
    }
    return aligned(rows);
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
        return check(arguments);
    if (command == "ode")
        return ode(arguments);
    if (command == "plot")
        draw(arguments);
    else if (arguments.model.empty())
        print(examples_table());
    else
        print(example_file(arguments.model));
    return 0;
}

} // namespace lagcont::cli
