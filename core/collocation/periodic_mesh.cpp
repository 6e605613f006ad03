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
/// On a smooth function that disagreement is several times the error.
constexpr double hidden_share = 0.1;
/// An amplitude counts as at least these shares of the variable's greatest value, and of its typical size.
constexpr double least_share_of_value = 1e-3;
constexpr double least_share_of_typical = 1e-5;
/// A variable that stays below this share of its size is 0 but for rounding.
constexpr double rounding_share = 1e-9;
/// A variable that is fed by one of both signs has only that one's absolute accuracy.
constexpr double least_local_share = 1e-3;
/// Where a positive variable is low, it acts on what follows through its integrals and its values at the
/// intervals' ends, which have twice the digits. So its relative error there may be this many times larger.
constexpr double local_allowance = 300;
/// Of the squared distance from the mean: the change over half a period that counts as none.
constexpr double symmetry_mismatch = 0.1;

/// A wanted length grows by at most this times the distance. Otherwise a new interval could cover the end of
/// a very long one together with the start of a sharp layer.
constexpr double steepest_grading = 1.5;

/// Sets `edges` to a finer mesh, and returns how many intervals each of those should become, if the old ones
/// are to have these lengths.
Reals graded_parts(const Reals& old, const Reals& lengths, Reals& edges) {
    const int n = count(lengths);
    Reals at_start(n); // Of each old interval.
    for (int k = 0; k < n; ++k)
        at_start[k] = std::min(lengths[k], lengths[(k + n - 1) % n]);
    for (int turn = 0; turn < 2 * n; ++turn)
        for (const int k : {turn % n, n - 1 - turn % n}) {
            const double rise = steepest_grading * (old[k + 1] - old[k]);
            at_start[k] = std::min(at_start[k], at_start[(k + 1) % n] + rise);
            at_start[(k + 1) % n] = std::min(at_start[(k + 1) % n], at_start[k] + rise);
        }
    Reals parts;
    edges = {0};
    for (int k = 0; k < n; ++k) {
        const auto wanted = [&](double s) {
            return std::min({lengths[k], at_start[k] + steepest_grading * (s - old[k]),
                             at_start[(k + 1) % n] + steepest_grading * (old[k + 1] - s)});
        };
        while (edges.back() < old[k + 1]) {
            const double from = edges.back();
            edges.push_back(std::min(from + std::max(wanted(from) / 3, epsilon), old[k + 1]));
            parts.push_back((edges.back() - from) / wanted((from + edges.back()) / 2));
        }
    }
    return parts;
}

/// Divides a stretch with these edges into so many intervals of equal shares of the parts.
Reals divided(const Reals& old, const Reals& parts, int least) {
    const double total = std::accumulate(parts.begin(), parts.end(), 0.0);
    const int intervals = std::max(static_cast<int>(std::ceil(total)), least);
    Reals edges{0};
    double before = 0; // The parts up to interval k.
    for (int k = 0; k < count(parts); before += parts[k++])
        while (count(edges) < intervals && count(edges) * total / intervals <= before + parts[k])
            edges.push_back(
                std::lerp(old[k], old[k + 1], (count(edges) * total / intervals - before) / parts[k]));
    edges.push_back(old.back());
    return edges;
}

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

Reals local_sizes(std::span<const double> values, const std::vector<VariableSize>& known,
                  const Reals& sizes) {
    const std::vector<Interval> ranges = node_ranges(values, count(sizes));
    const bool all_positive =
        std::all_of(ranges.begin(), ranges.end(), [](const Interval& range) { return range.low > 0; });
    Reals local;
    for (auto first = values.begin(); first != values.end(); first += stages) {
        const int i = count(local) % count(sizes);
        const bool positive = ranges[i].low > 0 && ranges[i].high > rounding_share * sizes[i];
        local.push_back(
            positive
                ? std::clamp(*std::max_element(first, first + stages),
                             (all_positive || known[i].invariant_zero ? tiny : least_local_share) * sizes[i],
                             sizes[i])
                : sizes[i]);
    }
    return local;
}

Reals interval_errors(const std::vector<Variable>& variables, const PeriodicFunction& function,
                      std::span<const double> values, const std::vector<VariableSize>& known) {
    const int d = count(variables);
    Reals amplitudes;
    for (const Interval& range : node_ranges(values, d))
        amplitudes.push_back(std::max({range.length(), least_share_of_value * std::abs(range.high),
                                       least_share_of_typical * known[amplitudes.size()].typical}));
    const Reals sizes = local_sizes(values, known, amplitudes);
    const Reals& mesh = function.mesh();
    Reals errors(function.intervals());
    for (int k = 0; k < count(errors); ++k)
        for (int i = 0; i < d; ++i) {
            const int last = variables[i].renewal ? stages - 1 : stages;
            const StageValues& c = function.coefficients(k, i);
            // A kink or a thin layer may hide before the first node. Then the polynomials on either side
            // disagree.
            const int before = (k > 0 ? k : count(errors)) - 1;
            const StageValues& b = function.coefficients(before, i);
            const double ratio = (mesh[k + 1] - mesh[k]) / (mesh[before + 1] - mesh[before]);
            const double hidden =
                variables[i].renewal ? value_of(c, 0) - value_of(b, 1)
                                     : Radau::tables().nodes()[1] * (slope_of(c, 0) - ratio * slope_of(b, 1));
            const double error = std::max({std::abs(c[last]), second_last_share * std::abs(c[last - 1]),
                                           hidden_share * std::abs(hidden)});
            errors[k] =
                std::max(errors[k], error / std::min(local_allowance * sizes[k * d + i], amplitudes[i]));
        }
    return errors;
}

Reals equidistributed(const Reals& old, const Reals& errors, double aim, bool symmetric) {
    Reals lengths(errors.size());
    for (int k = 0; k < count(errors); ++k)
        lengths[k] = (old[k + 1] - old[k]) /
                     std::clamp(std::pow(errors[k] / aim, 1.0 / stages), least_parts, most_parts);
    Reals mesh;
    const Reals parts = graded_parts(old, lengths, mesh);
    if (!symmetric)
        return divided(mesh, parts, least_intervals);
    Reals folded{0.5};
    for (const double edge : mesh)
        folded.push_back(edge > 0.5 ? edge - 0.5 : edge);
    std::sort(folded.begin(), folded.end());
    const auto density = [&](double s) {
        const int k = interval_at(mesh, s);
        return parts[k] / (mesh[k + 1] - mesh[k]);
    };
    Reals folded_parts;
    for (int k = 0; k + 1 < count(folded); ++k) {
        const double middle = (folded[k] + folded[k + 1]) / 2;
        folded_parts.push_back((folded[k + 1] - folded[k]) *
                               std::max(density(middle), density(middle + 0.5)));
    }
    Reals edges = divided(folded, folded_parts, (least_intervals + 1) / 2);
    for (int k = 1, half = count(edges); k < half; ++k)
        edges.push_back(0.5 + edges[k]);
    return edges;
}

Reals subdivided(const Reals& mesh, const Reals& errors, double limit) {
    constexpr int parts = 3;
    const int mirror = is_symmetric(mesh) ? count(errors) / 2 : 0;
    Reals edges{0};
    for (int k = 0; k < count(errors); ++k) {
        for (int part = 1; part < parts && std::max(errors[k], errors[(k + mirror) % count(errors)]) > limit;
             ++part)
            edges.push_back(std::lerp(mesh[k], mesh[k + 1], 1.0 * part / parts));
        edges.push_back(mesh[k + 1]);
    }
    return edges;
}

Reals finer(const Reals& mesh) {
    constexpr double error_ratio = 30;
    return equidistributed(mesh, Reals(mesh.size() - 1, error_ratio), 1, is_symmetric(mesh));
}

bool is_symmetric(const Reals& mesh) {
    const int half = count(mesh) / 2;
    return count(mesh) % 2 == 1 &&
           std::equal(mesh.begin() + half, mesh.end(), mesh.begin(),
                      [](double later, double edge) { return std::abs(later - edge - 0.5) < 20 * epsilon; });
}

bool is_nearly_symmetric(const PeriodicFunction& function, std::span<const double> values) {
    constexpr int samples = 7;
    const std::vector<Interval> ranges = node_ranges(values, function.variables());
    std::array<double, samples> changes{};
    for (int i = 0; i < count(ranges); ++i) {
        const double mean = function.mean(i);
        const double size =
            std::max({ranges[i].high - mean, mean - ranges[i].low, rounding_share * std::abs(mean), tiny});
        // A variable that the symmetry leaves alone has half the period, and changes nothing here either.
        for (int k = 0; k < samples; ++k) {
            const double s = k / (2.0 * samples);
            changes[k] +=
                square((function.at(i, s) - mean) / size) - square((function.at(i, s + 0.5) - mean) / size);
        }
    }
    return std::all_of(changes.begin(), changes.end(), [&](double change) {
        return std::abs(change) < symmetry_mismatch * std::sqrt(count(ranges));
    });
}

Reals uniform_mesh(int intervals) {
    Reals edges((std::max(intervals, least_intervals) + 1) / 2 * 2 + 1);
    for (int k = 0; k < count(edges); ++k)
        edges[k] = k / (count(edges) - 1.0);
    return edges;
}

} // namespace lagcont
