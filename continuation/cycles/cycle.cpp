#include "continuation/cycles/cycle.hpp"

namespace lagcont {
namespace {

/// A diagram shows the extremes of the first few variables. Their axes count as this many amplitudes long,
/// and the period's as so long in its logarithm.
constexpr int drawn_variables = 8;
constexpr double axis_in_amplitudes = 3;
constexpr double period_axis = 1.5;
/// An axis is no shorter than this share of the variable's typical size.
constexpr double shortest_axis_share = 0.5;

void add_parameters(Metric& metric, const Problem& problem) {
    for (const VariedParameter& parameter : problem.varied)
        metric.add_parameter(parameter.range, parameter.logarithmic);
}

} // namespace

PeriodicProblem::Orbit CycleSpace::orbit(std::span<const double> x) const {
    return {mesh, values_in(x), std::exp(x[place::log_period]), x.first(2)};
}

PeriodicFunction CycleSpace::function(std::span<const double> x) const {
    return {problem->equation->variables(), mesh, values_in(x)};
}

Reals CycleSpace::moved(const Reals& x, const Reals& other) const {
    if (other == mesh)
        return x;
    Reals result = function(x).on(other);
    result.insert(result.begin(), x.begin(), x.begin() + place::values);
    return result;
}

Reals CycleSpace::units(std::span<const double> x) const {
    Reals largest;
    for (const Interval& range : node_ranges(values_in(x), count(sizes)))
        largest.push_back(std::max(sizes[largest.size()].typical, range.length()));
    Reals result;
    result.reserve(x.size());
    for (const double size : local_sizes(values_in(x), sizes, largest))
        result.insert(result.end(), stages, size);
    return result;
}

void CycleSpace::fit(Metric& metric, const Reals& x) const {
    metric.truncate(place::values);
    const std::span<const double> values = values_in(x);
    const std::vector<Interval> ranges = node_ranges(values, count(sizes));
    const Reals unit = units(x);
    // A step's length is then a root mean square over the nodes.
    const double crowd = std::sqrt(stages * (count(mesh) - 1.0));
    for (int j = 0; j < count(values); ++j) {
        const int i = j / stages % count(sizes);
        const bool drawn = i < drawn_variables && (values[j] == ranges[i].low || values[j] == ranges[i].high);
        metric.add_fixed(crowd * unit[j], drawn ? std::max(axis_in_amplitudes * ranges[i].length(),
                                                           shortest_axis_share * sizes[i].typical)
                                                : infinity);
    }
}

Metric CycleSpace::metric(const Reals& x) const {
    Metric result;
    add_parameters(result, *problem);
    if (count(problem->varied) < 2)
        result.add_fixed(1);
    result.add_fixed(1, period_axis);
    result.add_fixed(1);
    fit(result, x);
    return result;
}

Reals CycleSpace::signature(const Reals& x) const {
    const PeriodicFunction orbit = function(x);
    Reals result(sizes.size());
    for (int i = 0; i < count(result); ++i)
        result[i] = orbit.mean(i);
    result.insert(result.end(), x.begin(), x.begin() + count(problem->varied));
    result.push_back(x[place::log_period]);
    return result;
}

Metric CycleSpace::signature_metric() const {
    Metric result;
    for (const VariableSize& size : sizes)
        result.add_relative(size.typical);
    add_parameters(result, *problem);
    result.add_fixed(1);
    return result;
}

std::vector<VariableSize> variable_sizes(const Problem& problem, std::span<const double> typical) {
    constexpr int most_tested = 100;
    const std::unique_ptr<Evaluator> evaluator = problem.equation->evaluator(problem.quadrature_tolerance());
    std::vector<VariableSize> sizes;
    Reals point(problem.size());
    for (int i = 0; i < problem.size(); ++i)
        point[i] = typical[i] * (0.5 + scattered(i, 0));
    point = problem.point(point);
    for (int i = 0; i < problem.size(); ++i) {
        const double value = std::exchange(point[i], 0);
        sizes.push_back({typical[i], problem.size() > 1 && i < most_tested &&
                                         evaluator->adapt(point) != Evaluator::Fit::failed &&
                                         evaluator->residual()[i] == 0});
        point[i] = value;
    }
    return sizes;
}

Reals cycle_unknowns(std::span<const double> parameters, double period, const Reals& values) {
    Reals x(place::values);
    std::copy(parameters.begin(), parameters.end(), x.begin());
    x[place::log_period] = std::log(period);
    x.insert(x.end(), values.begin(), values.end());
    return x;
}

} // namespace lagcont
