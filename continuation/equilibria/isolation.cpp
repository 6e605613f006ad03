#include "continuation/equilibria/isolation.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/path/bordered.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// A matrix that amplifies a generic vector by more than this is singular within rounding.
constexpr double singular_gain = 1e12;
/// Generic states are up to this share of their sizes from the start.
constexpr double generic_offset = 0.3;
/// A weight, or a weighted sum relative to its terms, that counts as 0.
constexpr double negligible_weight = 1e-9;
/// Neighbours are sought this share of the swept range away, from states moved by up to the second share.
constexpr double neighbour_share = 0.013;
constexpr double neighbour_offset = 0.01;

bool singular_at(Workspace& workspace, const Reals& x, const Reals& sizes) {
    if (workspace.evaluator().adapt(x) == Evaluator::Fit::failed)
        return false;
    std::vector<Entry<double>> entries = state_jacobian(workspace.evaluator());
    for (Entry<double>& entry : entries)
        entry.value *= sizes[entry.column];
    LinearSolver<double> solver(workspace.problem().storage);
    if (!solver.factor(workspace.states(), entries))
        return true;
    Reals probe(workspace.states());
    for (int i = 0; i < count(probe); ++i)
        probe[i] = generic_component(i) / solver.row_scales()[i];
    solver.solve(probe);
    return std::any_of(probe.begin(), probe.end(),
                       [](double value) { return !(std::abs(value) < singular_gain); });
}

/// Weights w, the largest 1, for which w . G vanishes at states that are not equilibria either.
std::optional<Reals> conserved_weights(Workspace& workspace, const Start& start) {
    const int d = workspace.states();
    const auto generic = [&](int attempt) {
        Reals point = start.x;
        for (int i = 0; i < d; ++i)
            point[i] += generic_offset * start.sizes[i] * scattered(attempt, i);
        return workspace.evaluator().adapt(point) != Evaluator::Fit::failed;
    };
    // Such weights are a left null vector of every sum of Jacobians. A sum has no other, except by symmetry.
    std::vector<Entry<Complex>> sum;
    for (int attempt = 0; attempt < 3 && generic(attempt); ++attempt)
        for (const Entry<double>& entry : state_jacobian(workspace.evaluator()))
            sum.push_back({entry.row, entry.column, entry.value});
    for (int m = 1; m <= std::min(d, 4); ++m) {
        Bordered bordered(d, m, start.sizes, workspace.problem().storage);
        if (!bordered.factor(sum) || !generic(3))
            continue;
        std::vector<Complexes> basis;
        basis.reserve(m);
        for (int k = 0; k < m; ++k)
            basis.push_back(bordered.left(k));
        // With several laws, eliminate so that the one shown has few terms.
        const auto pivot = [](const Complexes& w) {
            return std::max_element(w.begin(), w.end(),
                                    [](Complex a, Complex b) { return square(a) < square(b); }) -
                   w.begin();
        };
        for (int k = 0; k + 1 < m; ++k) {
            const auto at = pivot(basis[k]);
            for (int later = k + 1; later < m; ++later) {
                const Complex factor = basis[later][at] / basis[k][at];
                for (int i = 0; i < d; ++i)
                    basis[later][i] -= factor * basis[k][i];
            }
        }
        Reals weights;
        double total = 0;
        double size = 0;
        for (int i = 0; i < d; ++i) {
            weights.push_back((basis.back()[i] / basis.back()[pivot(basis.back())]).real());
            total += weights[i] * workspace.evaluator().residual()[i];
            size += std::abs(weights[i] * workspace.evaluator().residual()[i]);
        }
        if (std::abs(total) <= negligible_weight * size && size > 0)
            return weights;
    }
    return std::nullopt;
}

std::string sum_text(const Reals& weights, const std::vector<Variable>& variables) {
    std::string text;
    int terms = 0;
    for (int i = 0; i < count(weights); ++i) {
        if (std::abs(weights[i]) < negligible_weight)
            continue;
        if (++terms > 12)
            return text + " + ...";
        const std::string factor = fmt::format("{:.6g}", std::abs(weights[i]));
        if (weights[i] < 0 || !text.empty())
            text += weights[i] < 0 ? " - " : " + ";
        text += (factor == "1" ? "" : factor + "*") + variables[i].name;
    }
    return text;
}

} // namespace

void require_isolated(Workspace& workspace, const Start& start) {
    const Problem& problem = workspace.problem();
    if (!singular_at(workspace, start.x, start.sizes))
        return;
    // A start that happens to be a fold or a branch point has regular neighbours.
    bool has_neighbour = false;
    for (const double share : {neighbour_share, -neighbour_share}) {
        if (problem.varied.empty())
            break;
        Reals moved = start.x;
        moved[problem.size()] += share * problem.varied[0].range.length();
        for (int attempt = 0; attempt < 2; ++attempt) {
            const std::optional<Reals> neighbour = least_squares_equilibrium(workspace, moved, start.sizes);
            if (neighbour && !singular_at(workspace, *neighbour, start.sizes))
                return;
            has_neighbour = has_neighbour || neighbour;
            for (int i = 0; i < problem.size(); ++i)
                moved[i] += neighbour_offset * start.sizes[i] * scattered(i, 0);
        }
    }
    if (const std::optional<Reals> weights = conserved_weights(workspace, start))
        throw RunError(
            fmt::format("the equilibria are not isolated, because {} is conserved; remove one of these "
                        "equations, and give its variable in 'define' as the fixed total minus the others",
                        sum_text(*weights, problem.equation->variables())));
    if (has_neighbour)
        throw RunError("the equilibria are not isolated: at each value of the parameter there is a whole "
                       "family of them; if a quantity is conserved, fix its value and remove one equation");
}

} // namespace lagcont
