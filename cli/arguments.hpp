// The command line, parsed.
#pragma once

#include <lagcont/lagcont.hpp>

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace lagcont::cli {

struct Arguments {
    std::string command;
    std::string model; ///< For `example`, its name.
    std::string output;
    bool json = false;

    std::vector<std::string> settings;
    std::vector<std::string> ranges;
    GridSetting grid;

    std::string search;
    bool cycles = false;
    int threads = 0;
    bool verbose = false;
    std::string format;

    std::string to;
    std::vector<std::string> at;
    std::string step;
    std::optional<double> tolerance;

    std::vector<std::string> results;
    PlotOptions plot;
    std::array<std::string, 2> limits; ///< Of x and of y.
};

/// The arguments, or the exit status if help, the version or a usage error has been printed instead.
std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv);

} // namespace lagcont::cli
