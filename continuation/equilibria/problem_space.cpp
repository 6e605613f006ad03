#include "continuation/equilibria/problem_space.hpp"

#include "common/format.hpp"

namespace lagcont {

std::vector<Limit> bounds_of(const Problem& problem, bool step_over) {
    std::vector<Limit> limits;
    for (int i = 0; i < problem.size(); ++i)
        for (const auto& [value, side] :
             {std::pair(problem.bounds[i].low, -1), std::pair(problem.bounds[i].high, 1)})
            if (std::isfinite(value))
                limits.push_back({i, value, side, ends::bound, step_over});
    return limits;
}

std::vector<Limit> limits_of(const Problem& problem) {
    std::vector<Limit> limits = bounds_of(problem, true);
    for (int k = 0; k < count(problem.varied); ++k) {
        limits.push_back({problem.size() + k, problem.varied[k].range.low, -1});
        limits.push_back({problem.size() + k, problem.varied[k].range.high, 1});
    }
    return limits;
}

Metric metric_for(const Problem& problem, const Reals& sizes) {
    Metric metric;
    for (const double size : sizes)
        metric.add_relative(size, problem.size());
    for (const VariedParameter& parameter : problem.varied)
        metric.add_parameter(parameter.range, parameter.logarithmic);
    return metric;
}

std::string parameters_text(const Problem& problem, const Reals& x) {
    std::string text;
    for (int k = 0; k < count(problem.varied); ++k)
        text +=
            fmt::format("{}{} = {:.10g}", k > 0 ? ", " : "", problem.varied[k].name, x[problem.size() + k]);
    return text;
}

std::string equilibrium_text(const Problem& problem, const Reals& x) {
    constexpr int most_shown = 6;
    std::string text;
    for (int i = 0; i < std::min(problem.equation->visible(), most_shown); ++i)
        text += fmt::format("{}{} = {:.6g}", i > 0 ? ", " : "", problem.equation->variables()[i].name,
                            x[i] + 0.0);
    text += problem.equation->visible() > most_shown ? ", ..." : "";
    return problem.varied.empty() ? text : text + " at " + parameters_text(problem, x);
}

} // namespace lagcont
