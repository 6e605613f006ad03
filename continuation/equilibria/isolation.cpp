#include "continuation/equilibria/isolation.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/state_solvers.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/path/thresholds.hpp"
#include "core/linear_algebra/null_space.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// A matrix that amplifies a generic vector by more than this is singular within rounding.
constexpr double singular_gain = 1e12;
/// A double solution is found to only half the digits, and the gain beside it is no more than about this.
constexpr double multiple_gain = 1e6;
/// Generic states are up to this share of their sizes from the start.
constexpr double generic_offset = 0.3;
/// A weight, or a weighted sum relative to its terms, that counts as 0.
constexpr double negligible_weight = 1e-9;
/// Neighbours are sought this share of the swept range away, from states moved by up to the second share.
constexpr double neighbour_share = 0.013;
constexpr double neighbour_offset = 0.01;

constexpr int most_pins = 8;

/// The sizes of the equations' terms at x and a little way off, where those that vanish at x do not. It
/// leaves the evaluator at x.
Reals nearby_term_sizes(Workspace& workspace, const Reals& x, const Reals& sizes) {
    Evaluator& evaluator = workspace.evaluator();
    Reals moved = x;
    for (int i = 0; i < workspace.states(); ++i)
        moved[i] += generic_offset / 4 * sizes[i];
    const Reals beside = evaluator.evaluate(moved) ? term_sizes(evaluator, sizes) : Reals(workspace.states());
    evaluator.evaluate(x);
    Reals terms = term_sizes(evaluator, sizes);
    for (int i = 0; i < count(terms); ++i)
        terms[i] = std::max(terms[i], beside[i]);
    return terms;
}

/// How much the inverse Jacobian amplifies a generic vector, relative to the equations' terms.
double gain_at(Workspace& workspace, const Reals& x, const Reals& sizes) {
    if (workspace.evaluator().adapt(x) == Evaluator::Fit::failed)
        return 0;
    std::vector<Entry<double>> entries = state_jacobian(workspace.evaluator());
    for (Entry<double>& entry : entries)
        entry.value *= sizes[entry.column];
    LinearSolver<double> solver(workspace.problem().storage);
    if (!solver.factor(workspace.states(), entries))
        return infinity;
    Reals probe = nearby_term_sizes(workspace, x, sizes);
    for (int i = 0; i < count(probe); ++i)
        probe[i] = generic_component(i) * std::max(probe[i], 1 / solver.row_scales()[i]);
    solver.solve(probe);
    double gain = 0;
    for (const double value : probe)
        gain = std::isfinite(value) ? std::max(gain, std::abs(value)) : infinity;
    return gain;
}

bool singular_at(Workspace& workspace, const Reals& x, const Reals& sizes) {
    const double gain = gain_at(workspace, x, sizes);
    return gain > singular_gain || (gain > multiple_gain && nearly_singular(workspace, x));
}

/// Whether the weighted right sides cancel on a history that is not constant too. If they do not, the sum
/// itself is not conserved: part of it is in transit through a delay.
bool cancels_at_all_lags(Workspace& workspace, const Reals& weights) {
    Characteristic& characteristic = workspace.characteristic();
    const Complex lambda(0, characteristic.rate());
    Complexes sums(weights.size());
    Reals sizes(weights.size());
    for (const Entry<Complex>& entry : characteristic.entries(lambda).value) {
        sums[entry.column] += weights[entry.row] * entry.value;
        sizes[entry.column] += modulus(weights[entry.row] * entry.value);
    }
    for (int j = 0; j < count(weights); ++j)
        if (modulus(sums[j] - weights[j] * lambda) > same_singular_point * sizes[j])
            return false;
    return true;
}

/// Weights w, one of them 1, for which w . G vanishes at states that are not equilibria either.
std::optional<Reals> conserved_weights(Workspace& workspace, const Start& start) {
    constexpr int samples = 3;
    const int d = workspace.states();
    Evaluator& evaluator = workspace.evaluator();
    // Such weights are a left null vector of every Jacobian.
    std::vector<Entry<double>> entries;
    Reals units(d, tiny);
    for (int sample = 0; sample < samples; ++sample) {
        Reals point = start.x;
        for (int i = 0; i < d; ++i)
            point[i] += generic_offset * start.sizes[i] * scattered(sample, i);
        if (evaluator.adapt(point) == Evaluator::Fit::failed)
            return std::nullopt;
        for (const auto& [row, column, value] : state_jacobian(evaluator)) {
            entries.push_back({row, sample * d + column, value * start.sizes[column]});
            units[row] = std::max(units[row], std::abs(entries.back().value));
        }
    }
    for (Entry<double>& entry : entries)
        entry.value /= units[entry.row];

    const auto merit = [&](int row, double weight) { return std::abs(weight) / units[row]; };
    for (NullVector& vector : left_null_space(d, samples * d, entries, merit)) {
        double total = 0;
        double size = 0;
        for (int i = 0; i < d; ++i) {
            vector.weights[i] *= units[vector.pivot] / units[i];
            total += vector.weights[i] * evaluator.residual()[i];
            size += std::abs(vector.weights[i] * evaluator.residual()[i]);
        }
        if (std::abs(total) <= negligible_weight * size && size > 0 &&
            cancels_at_all_lags(workspace, vector.weights))
            return vector.weights;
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

/// Each null vector of the Jacobian gives a pin, in place of the equation that weighs most in the left one:
/// on that equation's own variable, or else on the largest entry's. Empty if the Jacobian stays singular.
std::vector<Pin> null_space_pins(Workspace& workspace, const Start& start) {
    const int d = workspace.states();
    if (!workspace.move_to(start.x))
        return {};
    std::vector<Entry<double>> jacobian = state_jacobian(workspace.evaluator());
    Reals terms = nearby_term_sizes(workspace, start.x, start.sizes);
    std::vector<Pin> pins;
    while (count(pins) < std::min(d, most_pins)) {
        // Inverse iteration, with a shift that keeps the matrix from being exactly singular.
        Reals rows(d, std::numeric_limits<double>::min());
        for (const Entry<double>& entry : jacobian)
            rows[entry.row] += std::abs(entry.value) * start.sizes[entry.column];
        for (int i = 0; i < d; ++i)
            rows[i] = std::max(rows[i], terms[i]);
        std::vector<Entry<double>> entries;
        entries.reserve(jacobian.size() + d);
        for (const Entry<double>& entry : jacobian)
            entries.push_back(
                {entry.row, entry.column, entry.value * start.sizes[entry.column] / rows[entry.row]});
        for (int i = 0; i < d; ++i)
            entries.push_back({i, i, (1 + scattered(i, 1)) / singular_gain});
        LinearSolver<double> solver(workspace.problem().storage);
        if (!solver.factor(d, entries))
            return {};
        Reals right(d);
        for (int i = 0; i < d; ++i)
            right[i] = generic_component(i);
        Reals left = right;
        solver.solve(right);
        solver.solve_transposed(left);
        const auto largest = [](const Reals& v) {
            return static_cast<int>(
                std::max_element(v.begin(), v.end(),
                                 [](double a, double b) { return std::abs(a) < std::abs(b); }) -
                v.begin());
        };
        const int row = largest(left);
        const double gain = std::abs(right[largest(right)]);
        const int variable = std::abs(right[row]) > neighbour_offset * gain ? row : largest(right);
        const Pin pin{row, variable, start.x[variable]};
        if (gain < (pins.empty() ? multiple_gain : 100 * multiple_gain))
            return pins;
        pins.push_back(pin);
        terms[pin.row] = 0;
        std::erase_if(jacobian, [&](const Entry<double>& entry) { return entry.row == pin.row; });
        jacobian.push_back({pin.row, pin.variable, 1});
    }
    return count(pins) == d ? pins : std::vector<Pin>();
}

/// Whether an equilibrium near `point` has the pinned variables at these values.
bool exists_with(Workspace& workspace, const std::vector<Pin>& pins, Reals point, const Reals& sizes,
                 bool only_first = false) {
    std::vector<bool> held(sizes.size());
    for (const Pin& pin : pins)
        held[pin.variable] = !only_first || &pin == pins.data();
    point = best_fit(workspace, point, sizes, held);
    if (!workspace.evaluator().evaluate(point))
        return false;
    Reals own = sizes; // The sizes of a degenerate equilibrium are too rough to judge a residual by.
    for (int i = 0; i < count(own); ++i)
        own[i] = std::abs(point[i]) + same_singular_point * sizes[i];
    const Reals misfits = relative_residuals(workspace.evaluator(), own);
    return *std::max_element(misfits.begin(), misfits.end()) <= same_singular_point;
}

/// Whether no equilibrium is found when any one of the pinned variables is moved, either way.
bool is_isolated(Workspace& workspace, std::vector<Pin> pins, const Start& start) {
    for (int k = 0; k < count(pins); ++k, std::rotate(pins.begin(), pins.begin() + 1, pins.end()))
        for (const double side : {1.0, -1.0}) {
            Reals moved = start.x;
            moved[pins[0].variable] += side * generic_offset * start.sizes[pins[0].variable];
            if (exists_with(workspace, pins, moved, start.sizes, true))
                return false;
        }
    return !pins.empty();
}

} // namespace

std::vector<Pin> pins_for(Workspace& workspace, const Start& start) {
    const Problem& problem = workspace.problem();
    if (!singular_at(workspace, start.x, start.sizes))
        return {};
    // A start that happens to be a fold or a branch point has regular neighbours.
    bool has_neighbour = false;
    for (const double share : {neighbour_share, -neighbour_share}) {
        if (problem.varied.empty())
            break;
        Reals moved = start.x;
        moved[problem.size()] += share * problem.varied[0].range.length();
        for (int attempt = 0; attempt < 2; ++attempt) {
            std::optional<Reals> neighbour = least_squares_equilibrium(workspace, moved, start.sizes);
            // A multiple solution is only approached, and the Jacobian is regular just beside it.
            for (int i = 0; i < problem.size() && neighbour; ++i)
                if (std::abs((*neighbour)[i] - start.x[i]) < short_step * start.sizes[i])
                    (*neighbour)[i] = start.x[i];
            if (neighbour && !singular_at(workspace, *neighbour, start.sizes))
                return {};
            has_neighbour = has_neighbour || neighbour;
            for (int i = 0; i < problem.size(); ++i)
                moved[i] += neighbour_offset * start.sizes[i] * scattered(i, 0);
        }
    }
    const bool exactly = gain_at(workspace, start.x, start.sizes) > singular_gain;
    if (std::vector<Pin> pins = null_space_pins(workspace, start); is_isolated(workspace, pins, start)) {
        if (problem.varied.empty())
            return {};
        Reals moved = start.x;
        const Interval& range = problem.varied[0].range;
        double& parameter = moved[problem.size()];
        parameter += (parameter < (range.low + range.high) / 2 ? 1 : -1) * neighbour_share * range.length();
        if (exists_with(workspace, pins, moved, start.sizes))
            return pins;
        if (!has_neighbour)
            return {};
        if (exactly)
            throw RunError(fmt::format(
                "0 is a root at every value of {0}, and the equilibrium's {1} changes with {0}, which "
                "cannot be followed; write the equations in the deviation of {1} from its equilibrium",
                problem.varied[0].name, problem.equation->variables()[pins[0].variable].name));
    }
    if (!exactly)
        return {};
    if (const std::optional<Reals> weights = conserved_weights(workspace, start))
        throw RunError(fmt::format(
            "the equilibria are not isolated, because {} is conserved; give each of these "
            "variables a value in 'start', which fixes the total; or, if the weights change with a varied "
            "parameter, remove one equation, and give its variable in 'define' as the total minus the others",
            sum_text(*weights, problem.equation->variables())));
    if (has_neighbour)
        throw RunError("the equilibria are not isolated: at each value of the parameter there is a whole "
                       "family of them; if a quantity is conserved, fix its value and remove one equation");
    return {};
}

} // namespace lagcont
