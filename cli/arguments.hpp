// The command line, parsed.
#pragma once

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
    std::optional<double> N;
    std::string nodes;
    std::string rho;

    std::string search;
    bool cycles = false;
    int threads = 0;
    bool verbose = false;
    std::string format;

    std::string to;
    std::vector<std::string> at;
    std::string step;
    std::optional<double> tolerance;

    struct Axis {
        std::string name;
        std::string limits;
        std::optional<bool> logarithmic;
    };
    std::vector<std::string> results;
    Axis x;
    Axis y;
    std::optional<std::string> title;
    std::vector<std::string> legends;
    bool sweep_points = false;
    bool orbits = false;
    bool multipliers = false;
};

/// The arguments, or the exit status if help, the version or a usage error has been printed instead.
std::variant<Arguments, int> parse_arguments(int argc, const char* const* argv);

} // namespace lagcont::cli
