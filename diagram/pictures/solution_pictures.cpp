#include "diagram/pictures/solution_pictures.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"

#include <lagcont/error.hpp>

#include <algorithm>

namespace lagcont {
namespace {

/// Variables share an axis only if their sizes are within this factor of the first one's.
constexpr double comparable = 1000;
/// With no lag and no period, a portrait looks back by this share of the whole time.
constexpr double fallback_lag_share = 0.02;

/// At each of the solution's times. NaN where it is before the first.
Reals values_named(const Solution& solution, const std::string& name) {
    if (name == "t")
        return solution.t;
    std::string plain = name;
    std::erase(plain, ' ');
    const std::size_t bracket = plain.rfind("(t-");
    const bool delayed = bracket != std::string::npos && plain.ends_with(')');
    const double lag =
        delayed ? parse_number(plain.substr(bracket + 3, plain.size() - bracket - 4)).value_or(-1) : 0;
    const auto found = std::find(solution.variables.begin(), solution.variables.end(),
                                 delayed ? plain.substr(0, bracket) : plain);
    if (found == solution.variables.end() || !(lag >= 0))
        throw InputError(fmt::format("'{}' is not t, a variable, or a past value such as \"{}(t-1)\"{}",
                                     printable(name), printable(solution.variables.at(0)),
                                     suggestion(name, solution.variables)));
    const Reals& values = solution.state.at(found - solution.variables.begin());
    if (!delayed)
        return values;
    // By the cubic through the four nearest samples.
    const Reals& t = solution.t;
    Reals past(values.size(), not_a_number);
    for (int k = 0, after = 0; k < count(t) && count(t) >= 4; ++k) {
        const double time = t[k] - lag;
        if (time < t[0])
            continue;
        while (t[after] < time)
            ++after;
        const int first = std::clamp(after - 2, 0, count(t) - 4);
        past[k] = 0;
        for (int i = first; i < first + 4; ++i) {
            double term = values[i];
            for (int j = first; j < first + 4; ++j)
                term *= j == i ? 1 : (time - t[j]) / (t[i] - t[j]);
            past[k] += term;
        }
        // Beside a jump a cubic would swing far out.
        const auto [low, high] = std::minmax_element(values.begin() + first, values.begin() + first + 4);
        past[k] = std::clamp(past[k], *low - (*high - *low) / 4, *high + (*high - *low) / 4);
    }
    return past;
}

double size_of(const Reals& values) {
    double size = 0;
    for (const double value : values)
        size = std::max(size, std::abs(value));
    return size;
}

std::vector<std::string> default_names(const Solution& solution) {
    std::vector<std::string> names;
    const double first = size_of(solution.state.at(0));
    const int stride = (count(solution.variables) + count(palette) - 1) / count(palette);
    for (int i = 0; i < count(solution.variables); i += stride) {
        const double size = size_of(solution.state.at(i));
        if (i == 0 || (!solution.variables[i].ends_with('\'') && size < comparable * first &&
                       first < comparable * size))
            names.push_back(solution.variables[i]);
    }
    return names;
}

} // namespace

Chart solution_chart(const std::vector<NamedSolution>& solutions, AxisOptions x, AxisOptions y) {
    const Solution& first = *solutions.at(0).solution;
    x.label = x.label.empty() ? "t" : x.label;
    std::vector<std::string> names = y.label.empty() ? default_names(first) : std::vector{y.label};
    names.resize(solutions.size() > 1 || x.label != "t" ? 1 : names.size());
    y.label = names.size() == 1 ? names[0] : "";
    Chart chart{.title = first.name, .x = std::move(x), .y = std::move(y)};
    for (const NamedSolution& named : solutions)
        for (const std::string& name : names) {
            const Reals across = values_named(*named.solution, chart.x.label);
            const Reals up = values_named(*named.solution, name);
            Line line{
                .stroke = {palette[chart.lines.size() % palette.size()], chart.x.label == "t" ? 1.4 : 0.9},
                .legend = solutions.size() > 1 ? named.legend : (names.size() > 1 ? name : "")};
            for (int k = 0; k < count(up); ++k)
                if (std::isfinite(across[k]) && std::isfinite(up[k]))
                    line.points.push_back({across[k], up[k]});
            if (chart.x.label != "t" && !line.points.empty())
                chart.marks.push_back({.at = line.points.back(), .legend = "at the end"});
            chart.lines.push_back(std::move(line));
        }
    return chart;
}

Chart portrait_chart(const Solution& solution) {
    const std::string& name = solution.variables.at(0);
    // Neighbours in a family move almost alike.
    if (solution.variables.size() > 1 && !(name.ends_with(']') && solution.lag > 0))
        return solution_chart({{&solution, ""}}, {name}, {solution.variables[1]});
    const double whole = solution.t.empty() ? 1 : solution.t.back();
    const double lag = solution.lag > 0 && solution.lag < whole / 2
                           ? solution.lag
                           : solution.period.value_or(4 * fallback_lag_share * whole) / 4;
    return solution_chart({{&solution, ""}}, {name}, {fmt::format("{}(t-{:.3g})", name, lag)});
}

} // namespace lagcont
