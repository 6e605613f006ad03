#include "models/evaluation/periodic_rule.hpp"

#include "core/linear_algebra/elimination.hpp"
#include "core/quadrature/legendre.hpp"

namespace lagcont {
namespace {

/// So many periods stand for all those of a far panel, if it holds more than the second number.
constexpr int sampled_periods = 14;
constexpr double least_sampled_span = 60;
/// A sum over more periods than this is an integral with its first correction.
constexpr double longest_plain_sum = 300;

using PieceValues = std::array<double, piece_size>;

/// On [0, 1].
struct GaussRule {
    PieceValues nodes{};
    PieceValues weights{};
    std::array<PieceValues, 2> last_polynomials{};

    GaussRule() {
        constexpr int n = piece_size;
        for (int j = 0; j < n; ++j) {
            const auto [x, weight] = gauss_node(n, j);
            nodes[j] = (1 + x) / 2;
            weights[j] = weight / 2;
            for (const int k : {0, 1})
                last_polynomials[k][j] = (2 * n - 2 * k - 1) * legendre_polynomials(x)[n - k - 1];
        }
    }
};

const GaussRule& gauss() {
    static const GaussRule rule;
    return rule;
}

/// Whole numbers near the Chebyshev points of 0 to `periods` - 1, with the weights that sum any polynomial of
/// lower degree over all of those.
Quadrature sum_rule(double periods) {
    constexpr int n = sampled_periods;
    const double half = (periods - 1) / 2;
    Quadrature rule;
    DenseMatrix system(n, n + 1);
    for (int k = 0; k < n; ++k) {
        rule.nodes.push_back(std::round(half * (1 - std::cos(pi * k / (n - 1)))));
        for (int degree = 0; degree < n; ++degree)
            system(degree, k) = std::cos(degree * std::acos(rule.nodes[k] / half - 1));
    }
    for (int degree = 0; degree < n; degree += 2) {
        double& sum = system(degree, n);
        if (periods > longest_plain_sum) // Euler and Maclaurin's formula.
            sum = 2 * half / (1 - square(degree)) + 1 + square(degree) / (6 * half) -
                  square(degree) * (square(degree) - 1) * (square(degree) - 4) / (5400 * half * square(half));
        else
            for (int j = 0; j < periods; ++j)
                sum += std::cos(degree * std::acos(j / half - 1));
    }
    std::vector<int> exchanges;
    eliminate(system, exchanges);
    substitute_back(system);
    for (int k = 0; k < n; ++k)
        rule.weights.push_back(system(k, n));
    return rule;
}

void add_pieces(const Reals& cuts, double factor, Quadrature& rule) {
    const GaussRule& unit = gauss();
    const std::size_t first = rule.nodes.size();
    rule.nodes.resize(first + (cuts.size() - 1) * piece_size);
    rule.weights.resize(rule.nodes.size());
    double* __restrict node = &rule.nodes[first];
    double* __restrict weight = &rule.weights[first];
    for (int p = 0; p + 1 < count(cuts); ++p, node += piece_size, weight += piece_size) {
        const double start = cuts[p];
        const double length = cuts[p + 1] - start;
        for (int j = 0; j < piece_size; ++j) {
            node[j] = start + length * unit.nodes[j];
            weight[j] = factor * length * unit.weights[j];
        }
    }
}

} // namespace

const Reals& PeriodicRule::cut(const Reals& edges, std::span<const LagAlong> lags, const PeriodicPast& past) {
    constexpr double most_periods = 1e4;
    cuts_ = edges;
    for (const auto& [offset, slope] : lags) {
        const auto [nearest, farthest] =
            std::minmax({offset + slope * edges.front(), offset + slope * edges.back()});
        joints_.clear();
        if (farthest > nearest)
            past.joints(nearest, std::min(farthest, nearest + most_periods * past.period()), joints_);
        for (double& joint : joints_)
            joint = (joint - offset) / slope;
        if (slope < 0)
            std::reverse(joints_.begin(), joints_.end());
        merged_.resize(cuts_.size() + joints_.size());
        std::merge(cuts_.begin(), cuts_.end(), joints_.begin(), joints_.end(), merged_.begin());
        cuts_.assign(merged_.begin(), std::unique(merged_.begin(), merged_.end()));
    }
    return cuts_;
}

void PeriodicRule::fill(const Reals& edges, std::span<const LagAlong> lags, const PeriodicPast& past,
                        Quadrature& rule) {
    rule.nodes.clear();
    rule.weights.clear();
    const auto parallel = [&](const LagAlong& lag) { return lag.slope > 0 && lag.slope == lags[0].slope; };
    const bool repeats = !lags.empty() && std::all_of(lags.begin(), lags.end(), parallel);
    const double period = repeats ? past.period() / lags[0].slope : infinity;
    near_.assign(1, edges[0]);
    for (int p = 1; p < count(edges); ++p) {
        const double from = std::max(edges[p - 1], distinct_periods * period);
        if (const double periods = std::floor((edges[p] - from) / period); periods > least_sampled_span) {
            near_.push_back(from);
            add_pieces(cut(near_, lags, past), 1, rule);
            const Quadrature sum = sum_rule(periods);
            for (int k = 0; k < sampled_periods; ++k) {
                const double start = from + sum.nodes[k] * period;
                add_pieces(cut({start, start + period}, lags, past), sum.weights[k], rule);
            }
            near_.assign(1, from + periods * period);
        }
        near_.push_back(edges[p]);
    }
    add_pieces(cut(near_, lags, past), 1, rule);
}

std::pair<double, double> PeriodicRule::measure(const double* values, const double* weights) {
    const auto& [last, second_last] = gauss().last_polynomials;
    std::array<double, 3> sums{};
    for (int j = 0; j < piece_size; ++j) {
        const double weighted = weights[j] * values[j];
        sums = {sums[0] + std::abs(weighted), sums[1] + weighted * last[j],
                sums[2] + weighted * second_last[j]};
    }
    return {sums[0], std::max(std::abs(sums[1]), std::abs(sums[2]) / 3)};
}

} // namespace lagcont
