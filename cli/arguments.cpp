#include "cli/arguments.hpp"

#include "common/format.hpp"
#include "common/text.hpp"

#include <lagcont/lagcont.hpp>

#include <CLI/CLI.hpp>

namespace lagcont::cli {
namespace {

void add_model(CLI::App& command, Arguments& arguments) {
    command
        .add_option("MODEL", arguments.model,
                    "A model file, - for standard input, or the name of a built-in model")
        ->required();
    command.add_option("--set", arguments.settings, "Sets a parameter, or a variable's start value")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
}

void add_model_options(CLI::App& command, Arguments& arguments) {
    add_model(command, arguments);
    command
        .add_option("--vary", arguments.ranges,
                    "Replaces the file's 'vary'; give it twice for two parameters")
        ->type_name("NAME=FROM:TO[:log]")
        ->allow_extra_args(false);
    command.add_option("-N", arguments.grid.N, "Answers for the ODE on one Laguerre grid of N nodes")
        ->type_name("N");
    command.add_option("--nodes", arguments.grid.nodes, "That grid's nodes")->type_name("extrema|zeros");
    command.add_option("--rho", arguments.grid.rho, "That grid's scale, which may depend on the parameters")
        ->type_name("EXPR");
}

void add_folder(CLI::App& command, Arguments& arguments) {
    command
        .add_option("-o,--output", arguments.output,
                    "The folder to write to; by default named after the model")
        ->type_name("DIR");
}

void add_json_flag(CLI::App& command, Arguments& arguments) {
    command.add_flag("--json", arguments.json, "Prints the result as JSON, and writes no files without -o");
}

void add_run(CLI::App& command, Arguments& arguments) {
    add_model_options(command, arguments);
    add_folder(command, arguments);
    add_json_flag(command, arguments);
    command
        .add_option("--search", arguments.search,
                    "Follows the curves that the sweep leads to; or all curves in the ranges, the default; "
                    "or other equilibria too")
        ->type_name("sweep|box|all");
    command.add_flag("--cycles", arguments.cycles,
                     "Follows the periodic orbits too, with their bifurcations");
    command
        .add_option("--threads", arguments.threads,
                    "The most threads to use; 0, the default, is one per core")
        ->check(CLI::Range(0, 1024));
    command.add_flag("-v,--verbose", arguments.verbose, "Logs each curve, and why each failed step failed");
}

void add_roots(CLI::App& command, Arguments& arguments) {
    add_model_options(command, arguments);
    command
        .add_option("-o,--output", arguments.output, "A folder for roots.json, roots.csv and spectrum.svg")
        ->type_name("DIR");
    add_json_flag(command, arguments);
}

void add_simulate(CLI::App& command, Arguments& arguments) {
    add_model(command, arguments);
    command.add_option("--to", arguments.to, "The final time")->type_name("T")->required();
    CLI::Option* at =
        command
            .add_option("--at", arguments.at, "The times of the output; by default they follow the solution")
            ->type_name("T1,T2,...")
            ->delimiter(',')
            ->allow_extra_args(false);
    command.add_option("--step", arguments.step, "Or the step between them")->type_name("DT")->excludes(at);
    command.add_option("--tolerance", arguments.tolerance, "The relative accuracy; by default 1e-8")
        ->type_name("TOL");
    add_folder(command, arguments);
    add_json_flag(command, arguments);
}

void add_check(CLI::App& command, Arguments& arguments) {
    add_model_options(command, arguments);
    command.add_flag("--json", arguments.json, "Prints the findings as JSON");
}

void add_plot(CLI::App& command, Arguments& arguments) {
    command
        .add_option("RESULT", arguments.results,
                    "A result.json, solution.json or roots.json, or its folder; several are overlaid")
        ->required();
    command
        .add_option("-o,--output", arguments.output,
                    "An .svg, .pdf or .png; by default plot.svg beside the result")
        ->type_name("FILE");
    PlotOptions& plot = arguments.plot;
    for (const int k : {0, 1}) {
        const std::string letter = k == 0 ? "x" : "y";
        PlotAxis& axis = k == 0 ? plot.x : plot.y;
        command
            .add_option("-" + letter, axis.name,
                        "A varied parameter, a variable, a named expression, omega, l1, period or norm; of a "
                        "solution, also t or y(t-2)")
            ->type_name("NAME");
        command
            .add_option("--" + letter + "lim", arguments.limits.at(k),
                        "That axis's limits; either may be left out")
            ->type_name("LOW:HIGH");
        command.add_option("--" + letter + "label", axis.label, "Replaces that axis's label")
            ->type_name("TEXT");
        command.add_flag(fmt::format("--log{0},!--lin{0}", letter), axis.logarithmic,
                         "Makes that axis logarithmic, or linear");
    }
    command.add_option("--title", plot.title, "Replaces the title; \"\" removes it");
    command.add_flag("--sweep-points", plot.sweep_points,
                     "Marks the sweep's own points on a chart in two parameters");
    command.add_flag("--labels,!--no-labels", plot.point_labels,
                     "Writes the labels beside the special points, or leaves them out");
    const auto add_view = [&](const char* flag, View view, const char* help) {
        return command.add_flag_callback(flag, [&plot, view] { plot.view = view; }, help);
    };
    CLI::Option* orbits =
        add_view("--orbits", View::orbits,
                 "Draws the listed periodic orbits; the axes are t, variables or named expressions");
    CLI::Option* multipliers =
        add_view("--multipliers", View::multipliers, "Draws their Floquet multipliers")->excludes(orbits);
    add_view("--profile", View::profile, "Draws the states along their index; -y names the family")
        ->excludes(orbits, multipliers);
    command.add_option("--legend", plot.legends, "Names the next of several results")
        ->allow_extra_args(false);
}

void add_ode(CLI::App& command, Arguments& arguments) {
    add_model_options(command, arguments);
    command.add_option("--format", arguments.format, "The package to write for")
        ->required()
        ->check(CLI::IsMember({"auto", "matcont"}));
    add_folder(command, arguments);
}

void add_example(CLI::App& command, Arguments& arguments) {
    command.add_option("NAME", arguments.model, "The model to print");
}

struct Command {
    const char* name;
    const char* summary;
    void (*add_options)(CLI::App&, Arguments&);
    const char* examples;
};

constexpr std::array commands{
    Command{"run", "Computes the bifurcation diagram", add_run,
            "  lagcont run beretta_breda --cycles\n  lagcont run blowflies --set mu=4 --vary eta=0.2:25 -o "
            "flies\n"
            "  lagcont run blowflies -N 20 --rho mu/2 --json"},
    Command{"roots", "Lists the rightmost characteristic roots of an equilibrium", add_roots,
            "  lagcont roots beretta_breda --set tau=2\n  lagcont roots blowflies --set eta=20 --set y=40 -o "
            "spectrum"},
    Command{"simulate", "Solves the equations in time", add_simulate,
            "  lagcont simulate mackey_glass --set tau=17 --to 1000\n  lagcont simulate blowflies --set "
            "eta=30 --set y=50 --to 50 --step 0.1 --json"},
    Command{"check", "Reads a model and says how it was understood", add_check, "  lagcont check blowflies"},
    Command{"plot", "Redraws saved results", add_plot,
            "  lagcont plot beretta_breda -x tau -y omega -o frequency.svg\n"
            "  lagcont plot flies --logx --ylim 0:700 --title \"\" -o figure.svg"},
    Command{"ode", "Writes the pseudospectral ODE for AUTO-07p or MatCont", add_ode,
            "  lagcont ode beretta_breda --format auto\n  lagcont ode blowflies -N 20 --rho mu/2 "
            "--format matcont -o flies"},
    Command{"example", "Lists the built-in models, or prints one", add_example,
            "  lagcont example\n  lagcont example blowflies > model.json"},
};

} // namespace

std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv) {
    constexpr int bad_usage = 2;
    Arguments arguments;
    CLI::App app("Continuation and bifurcation analysis of delay and renewal equations.", "lagcont");
    app.set_version_flag("--version", std::string("lagcont ") + version());
    app.require_subcommand(0, 1);
    for (const Command& command : commands) {
        CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
        // Only the command in use gets its options: building them all would show in a run of a few
        // milliseconds.
        if (argc < 2 || std::string_view(argv[1]) != command.name)
            continue;
        command.add_options(subcommand, arguments);
        subcommand.footer(std::string("Examples:\n") + command.examples);
        arguments.command = command.name;
    }
    app.footer("Examples:\n  lagcont example blowflies > model.json\n  lagcont run model.json\n\n"
               "Exit status: 0 done; 1 nothing could be computed; 2 bad input or usage;\n"
               "3 incomplete, and what was computed is written.");
    if (argc > 1 && arguments.command.empty() && argv[1][0] != '-') {
        std::vector<std::string> names;
        names.reserve(commands.size());
        for (const Command& command : commands)
            names.emplace_back(command.name);
        const std::string hint = suggestion(argv[1], names);
        const std::string word = printable(argv[1], 400);
        std::cerr << "error: '" << word << "' is not a command"
                  << (hint.empty() ? "; for the diagram of a model, use 'lagcont run " + word + "'" : hint)
                  << '\n';
        return bad_usage;
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : bad_usage;
    }
    if (!arguments.command.empty())
        return arguments;
    std::cerr << app.help();
    return bad_usage;
}

} // namespace lagcont::cli
