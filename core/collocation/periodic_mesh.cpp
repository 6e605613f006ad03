#include "core/collocation/periodic_mesh.hpp"

#include <numeric>

namespace lagcont {
namespace {

constexpr int least_intervals = 3;
/// One change of the mesh turns an interval into this many at least, and at most.
constexpr double least_parts = 0.4;
constexpr double most_parts = 5;
/// The last coefficient may be 0 by chance, so this share of the one before counts too.
constexpr double second_last_share = 0.1;
/// An amplitude counts as at least these shares of the variable's greatest value, and of its typical size.
constexpr double least_share_of_value = 1e-3;
constexpr double least_share_of_typical = 1e-5;
/// A variable that stays below this share of its size is 0 but for rounding.
constexpr double rounding_share = 1e-9;

} // namespace

std::vector<Interval> node_ranges(std::span<const double> values, int variables) {
    std::vector<Interval> ranges(variables, {infinity, -infinity});
    for (int block = 0; block * stages < count(values); ++block) {
        Interval& range = ranges[block % variables];
        for (int j = block * stages; j < (block + 1) * stages; ++j)
            range = {std::min(range.low, values[j]), std::max(range.high, values[j])};
    }
    return ranges;
}

Reals local_sizes(std::span<const double> values, const Reals& sizes) {
    const std::vector<Interval> ranges = node_ranges(values, count(sizes));
    Reals local;
    for (auto first = values.begin(); first != values.end(); first += stages) {
        const int i = count(local) % count(sizes);
        const bool positive = ranges[i].low > 0 && ranges[i].high > rounding_share * sizes[i];
        local.push_back(positive
                            ? std::clamp(*std::max_element(first, first + stages), tiny * sizes[i], sizes[i])
                            : sizes[i]);
    }
    return local;
}

Reals interval_errors(const std::vector<Variable>& variables, const PeriodicFunction& function,
                      std::span<const double> values, const Reals& typical) {
    const int d = count(variables);
    Reals amplitudes;
    for (const Interval& range : node_ranges(values, d))
        amplitudes.push_back(std::max({range.length(), least_share_of_value * std::abs(range.high),
                                       least_share_of_typical * typical[amplitudes.size()]}));
    const Reals sizes = local_sizes(values, amplitudes);
    Reals errors(function.intervals());
    for (int k = 0; k < count(errors); ++k)
        for (int i = 0; i < d; ++i) {
            const int last = variables[i].renewal ? stages - 1 : stages;
            const StageValues& c = function.coefficients(k, i);
            errors[k] =
                std::max(errors[k], std::max(std::abs(c[last]), second_last_share * std::abs(c[last - 1])) /
                                        sizes[k * d + i]);
        }
    return errors;
}

Reals equidistributed(const Reals& mesh, const Reals& errors, double aim) {
    Reals parts;
    parts.reserve(errors.size());
    for (const double error : errors)
        parts.push_back(std::clamp(std::pow(error / aim, 1.0 / stages), least_parts, most_parts));
    const double total = std::accumulate(parts.begin(), parts.end(), 0.0);
    const int intervals = std::max(static_cast<int>(std::ceil(total)), least_intervals);
    Reals edges{0};
    double before = 0; // The parts up to interval k.
    for (int k = 0; k < count(parts); before += parts[k++])
        for (double next = 0;
             count(edges) < intervals && (next = count(edges) * total / intervals - before) <= parts[k];)
            edges.push_back(std::lerp(mesh[k], mesh[k + 1], next / parts[k]));
    edges.push_back(1);
    return edges;
}

Reals uniform_mesh(int intervals) {
    Reals edges(std::max(intervals, least_intervals) + 1);
    for (int k = 0; k < count(edges); ++k)
        edges[k] = k / (count(edges) - 1.0);
    return edges;
}

} // namespace lagcont
