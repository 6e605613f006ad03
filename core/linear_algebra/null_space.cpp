#include "core/linear_algebra/null_space.hpp"

#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {
namespace {

/// Singular values well below this count as 0, and those well above it do not.
constexpr double threshold = 1e-11;
/// Shares of a vector's size: what is left of one that depends on the others, a weight that is marked, and
/// one that is rounding.
constexpr double dependent_share = 1e-5;
constexpr double marked_share = 1e-3;
constexpr double rounding_share = 1e-10;
constexpr int most_vectors = 100;

double largest_of(const Reals& v) {
    double largest = 0;
    for (const double value : v)
        largest = std::max(largest, std::abs(value));
    return largest;
}

void eliminate(Reals& v, const NullVector& by) {
    const double factor = v[by.pivot];
    for (int i = 0; i < count(v); ++i)
        v[i] -= factor * by.weights[i];
}

} // namespace

std::vector<NullVector> left_null_space(int rows, int columns, const std::vector<Entry<double>>& entries,
                                        const std::function<double(int, double)>& merit) {
    // With d the threshold, the first block of the inverse of [d B; B^T -d] is d / (B B^T + d^2). Times d,
    // that projects onto the null space, and the matrix is never squared.
    std::vector<Entry<double>> system;
    for (const Entry<double>& entry : entries)
        system.insert(system.end(), {{entry.row, rows + entry.column, entry.value},
                                     {rows + entry.column, entry.row, entry.value}});
    for (int i = 0; i < rows + columns; ++i)
        system.push_back({i, i, i < rows ? threshold : -threshold});
    LinearSolver<double> solver;
    if (!solver.factor(rows + columns, system))
        return {};
    std::vector<NullVector> basis;
    std::vector<bool> wanted;
    for (int attempt = 0; attempt <= most_vectors; ++attempt) {
        Reals v(rows);
        for (int i = 0; i < rows; ++i)
            v[i] = std::sin(static_cast<double>(i + 1) * (i + attempt + 2) * (1 + scattered(attempt, 0))) + 1;
        for (int pass = 0; pass < 3; ++pass) {
            v.resize(rows + columns);
            solver.solve(v);
            v.resize(rows);
            for (double& value : v)
                value *= threshold;
        }
        for (const NullVector& known : basis)
            eliminate(v, known);
        const double size = largest_of(v);
        if (!(size > dependent_share))
            break;
        if (attempt == most_vectors)
            return {};
        const auto worth = [&](int i) { return std::abs(v[i]) < marked_share * size ? -1 : merit(i, v[i]); };
        int pivot = 0;
        for (int i = 1; i < rows; ++i)
            pivot = worth(i) > worth(pivot) ? i : pivot;
        wanted.push_back(worth(pivot) > 0);
        const double scale = v[pivot];
        for (double& value : v)
            value /= scale;
        const NullVector found{std::move(v), pivot};
        for (NullVector& known : basis)
            eliminate(known.weights, found);
        basis.push_back(found);
    }
    std::vector<NullVector> result;
    for (int k = 0; k < count(basis); ++k) {
        const double size = largest_of(basis[k].weights);
        for (double& weight : basis[k].weights)
            weight = std::abs(weight) < rounding_share * size ? 0 : weight;
        if (wanted[k])
            result.push_back(std::move(basis[k]));
    }
    return result;
}

} // namespace lagcont
