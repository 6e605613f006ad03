#include "models/rewriting/reduction.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "core/linear_algebra/linear_solver.hpp"
#include "core/linear_algebra/null_space.hpp"
#include "core/term_sizes.hpp"
#include "models/symbolic/expression_text.hpp"

namespace lagcont {
namespace {

constexpr int samples_wanted = 3;
/// From this attempt on, the parameters are taken near their given values.
constexpr int first_near_attempt = 2 * samples_wanted;
/// A generic state is up to this share of its size from the guess. One that is 0 there has the size 1.
constexpr double generic_offset = 0.3;
/// A Jacobian that amplifies a generic vector by less than this is regular, and nothing is to be found.
constexpr double regular_gain = 1e9;
/// A weighted sum vanishes, or a weight is a whole number, to within this share.
constexpr double exact_share = 1e-9;
/// What rounding leaves of a total of 0, as a share of its largest part.
constexpr double rounding_share = 1e-13;
/// The guess is multiplied by these to see whether a total holds beyond a kink.
constexpr std::array far_factors{1.0, 0.1, 7.0, 1e-3, 200.0};

class Finder {
public:
    Finder(System& system, const Problem& problem, Evaluator& evaluator)
        : system_(system), problem_(problem), d_(problem.size()), base_(problem.filled(problem.guesses[0])),
          evaluator_(evaluator), row_sizes_(d_), column_sizes_(d_) {
        for (const double value : base_)
            sizes_.push_back(value != 0 ? std::abs(value) : 1);
    }

    std::optional<Reduction> run() {
        // One regular Jacobian settles the matter, and the integrals are cheapest where the run needs them.
        if (take_sample(first_near_attempt) && is_regular())
            return std::nullopt;
        jacobians_.clear();
        terms_.clear();
        for (int attempt = 0; attempt < 4 * samples_wanted && count(jacobians_) < samples_wanted; ++attempt)
            if (take_sample(attempt) && count(jacobians_) == 1 && is_regular())
                return std::nullopt;
        if (count(jacobians_) < samples_wanted)
            return std::nullopt;
        equilibrate();
        std::optional<Reduction> rotation = find_phases();
        if (rotation && is_angle(rotation->phases[0]))
            return rotation;
        const std::optional<Reduction> totals = find_totals();
        return totals || !rotation || conserves_here() ? totals : rotation;
    }

private:
    [[nodiscard]] Reals generic_point(int attempt, double factor) const {
        Reals point = base_;
        for (int i = 0; i < d_; ++i) {
            const double moved =
                factor * (base_[i] + generic_offset * sizes_[i] * scattered(i + 7 * attempt, attempt % 5));
            point[i] = problem_.bounds[i].contains(moved)
                           ? moved
                           : base_[i] * (1 - generic_offset * scattered(attempt, i));
        }
        for (const VariedParameter& parameter : problem_.varied) {
            const double generic = parameter.at_share(scattered(attempt, count(point)));
            // Where the ranges hold values at which nothing is defined, those near the given ones are tried.
            point.push_back(attempt < first_near_attempt ? generic
                                                         : std::lerp(parameter.value, generic, 0.01));
        }
        return point;
    }

    bool take_sample(int attempt) {
        Reals point = generic_point(attempt, 1);
        if (evaluator_.adapt(point) == Evaluator::Fit::failed)
            return false;
        jacobians_.push_back(state_jacobian(evaluator_));
        const Linearization& linear = evaluator_.linearization();
        for (const Term& term : linear.terms)
            terms_.push_back({term.row, term.column, size_of(term, linear)});
        for (int i = 0; i < d_; ++i)
            if (problem_.equation->variables()[i].renewal)
                terms_.push_back({i, i, 1});
        point_ = std::move(point);
        return true;
    }

    [[nodiscard]] bool is_regular() const {
        std::vector<Entry<double>> entries = jacobians_[0];
        for (Entry<double>& entry : entries)
            entry.value *= sizes_[entry.column];
        Reals probe(d_);
        for (const Entry<double>& term : terms_)
            probe[term.row] += generic_component(term.row) * term.value * sizes_[term.column];
        LinearSolver<double> solver(problem_.storage);
        if (!solver.factor(d_, entries))
            return false;
        solver.solve(probe);
        return std::all_of(probe.begin(), probe.end(),
                           [](double value) { return std::abs(value) < regular_gain; });
    }

    /// By the sizes of the terms, since an entry itself may be what rounding has left of them.
    void equilibrate() {
        for (const Entry<double>& term : terms_)
            row_sizes_[term.row] = std::max(row_sizes_[term.row], term.value * sizes_[term.column]);
        std::replace(row_sizes_.begin(), row_sizes_.end(), 0.0, 1.0);
        for (const Entry<double>& term : terms_)
            column_sizes_[term.column] =
                std::max(column_sizes_[term.column], term.value / row_sizes_[term.row]);
        std::replace(column_sizes_.begin(), column_sizes_.end(), 0.0, 1.0);
    }

    /// In the model's units, with whole numbers made exact.
    std::vector<NullVector> null_space(bool right, const std::function<double(int, double)>& merit) const {
        std::vector<Entry<double>> entries;
        for (int k = 0; k < count(jacobians_); ++k)
            for (const auto& [row, column, value] : jacobians_[k])
                entries.push_back({right ? column : row, k * d_ + (right ? row : column),
                                   value / row_sizes_[row] / column_sizes_[column]});
        const Reals& units = right ? column_sizes_ : row_sizes_;
        std::vector<NullVector> basis =
            left_null_space(d_, count(jacobians_) * d_, entries, [&](int i, double weight) {
                return i < system_.size() && !system_.variables[i].renewal ? merit(i, weight / units[i]) : 0;
            });
        for (NullVector& vector : basis)
            for (int i = 0; i < d_; ++i) {
                const double weight = vector.weights[i] * units[vector.pivot] / units[i];
                const double whole = std::round(weight);
                vector.weights[i] = std::abs(weight - whole) < exact_share * std::abs(whole) ? whole : weight;
            }
        return basis;
    }

    [[nodiscard]] TrialHistory trial() const {
        TrialHistory history{
            {point_.begin(), point_.begin() + d_}, {point_.begin() + d_, point_.end()}, sizes_};
        for (double& swing : history.swing)
            swing *= generic_offset;
        return history;
    }

    /// Whether a full turn of this variable alone changes nothing.
    bool is_angle(int variable) {
        Reals turned = point_;
        turned[variable] += 2 * pi;
        if (evaluator_.adapt(turned) == Evaluator::Fit::failed)
            return false;
        const Reals after = evaluator_.residual();
        evaluator_.adapt(point_);
        bool same = true;
        bool matters = false;
        for (int i = 0; i < d_; ++i)
            same = same && std::abs(after[i] - evaluator_.residual()[i]) <=
                               exact_share * (row_sizes_[i] + std::abs(after[i]));
        for (const Entry<double>& entry : jacobians_[0])
            matters = matters ||
                      (entry.column == variable &&
                       std::abs(entry.value) > exact_share * row_sizes_[entry.row] * column_sizes_[variable]);
        return same && matters;
    }

    std::optional<Reduction> find_phases() {
        for (const NullVector& shift :
             null_space(true, [&](int i, double) { return i < system_.visible ? d_ - i : 0; })) {
            Reduction reduction{.phases = {shift.pivot}, .rate_name = std::string(drift_name)};
            std::vector<std::string> names;
            for (int i = 0; i < system_.size(); ++i)
                if (shift.weights[i] != 0) {
                    if (i != shift.pivot)
                        reduction.phases.push_back(i);
                    names.push_back(system_.variables[i].name);
                }
            if (!rotates(system_, reduction.phases, trial(), row_sizes_))
                continue;
            const auto is_taken = [&](const Variable& variable) {
                return variable.name == reduction.rate_name;
            };
            while (std::any_of(system_.variables.begin(), system_.variables.end(), is_taken))
                reduction.rate_name += '_';
            constexpr std::size_t longest_list = 100;
            reduction.notes.push_back(fmt::format("Adding a constant to {} changes nothing. The states turn "
                                                  "at the rate '{}', and are given with {} = 0.",
                                                  printable(listing(names), longest_list),
                                                  reduction.rate_name, system_.variables[shift.pivot].name));
            return reduction;
        }
        return std::nullopt;
    }

    /// The weighted sum of G at the point last evaluated, whose terms have the given sizes.
    [[nodiscard]] bool vanishes(const Reals& weights, const Reals& terms) const {
        const Reals& residual = evaluator_.residual();
        double sum = 0;
        double size = 0;
        for (int i = 0; i < d_; ++i) {
            sum += weights[i] * residual[i];
            size += std::abs(weights[i]) * (terms[i] + std::abs(residual[i]));
        }
        return std::abs(sum) <= exact_share * size;
    }

    /// Which of the weighted sums of G vanish everywhere.
    std::vector<bool> vanishing(const std::vector<NullVector>& basis) {
        std::vector<bool> holds(basis.size(), true);
        for (int attempt = 0; attempt < 2 * count(far_factors); ++attempt) {
            const Reals point = attempt == 0 ? point_ : generic_point(attempt, far_factors[attempt / 2]);
            if (evaluator_.adapt(point) == Evaluator::Fit::failed)
                continue;
            const Reals terms = term_sizes(evaluator_, point);
            for (int k = 0; k < count(basis); ++k)
                holds[k] = holds[k] && vanishes(basis[k].weights, terms);
        }
        return holds;
    }

    /// Whether some sum is conserved at the last sample's parameters. Then a shift does not make the states
    /// turn, but leads to others with another total, whose weights change with the parameters.
    bool conserves_here() {
        jacobians_.erase(jacobians_.begin(), jacobians_.end() - 1);
        const std::vector<NullVector> basis =
            null_space(false, [](int /*row*/, double weight) { return std::abs(weight); });
        evaluator_.adapt(point_);
        return std::any_of(basis.begin(), basis.end(), [&](const NullVector& one) {
            return vanishes(one.weights, term_sizes(evaluator_, point_));
        });
    }

    std::optional<Reduction> find_totals() {
        // The variable that is given by the others is as inexact as the total, so it should be a large part
        // of it.
        const std::vector<NullVector> basis = null_space(false, [&](int i, double weight) {
            return std::abs(weight * base_[i]) + (i < system_.visible ? tiny : tiny / 2);
        });
        const std::vector<bool> holds = vanishing(basis);
        TrialHistory start{problem_.guesses[0], system_.parameters};
        Reduction reduction;
        for (int k = 0; k < count(basis); ++k) {
            Total total{basis[k].weights, basis[k].pivot};
            const Id quantity = holds[k] ? conserved_quantity(system_, total, trial()).value_or(none) : none;
            total.value = quantity == none ? not_a_number : values_on(system_, {quantity}, start)[0];
            if (!std::isfinite(total.value))
                continue;
            // With a total of exactly 0, its variables can be exactly 0 together.
            if (std::abs(total.value) < rounding_share * std::abs(start.present[total.replaced]))
                total.value = 0;
            reduction.notes.push_back(
                fmt::format("{} is conserved, and is kept at its value on 'start', {:.12g}.",
                            expression_text(system_, quantity, parameter_names()), total.value));
            reduction.totals.push_back(std::move(total));
        }
        return reduction.totals.empty() ? std::nullopt : std::optional(reduction);
    }

    [[nodiscard]] std::vector<std::string> parameter_names() const {
        std::vector<std::string> names;
        names.reserve(problem_.varied.size());
        for (const VariedParameter& parameter : problem_.varied)
            names.push_back(parameter.name);
        return names;
    }

    System& system_;
    const Problem& problem_;
    int d_;
    Reals base_;
    Reals sizes_;
    Evaluator& evaluator_;
    Reals point_; ///< The last generic one.
    std::vector<std::vector<Entry<double>>> jacobians_;
    std::vector<Entry<double>> terms_;
    Reals row_sizes_;
    Reals column_sizes_;
};

} // namespace

void Reduction::apply(System& system) const {
    if (phases.empty())
        fix_totals(system, totals);
    else
        enter_rotating_frame(system, phases, rate_name);
}

std::optional<Reduction> find_reduction(System& system, const Problem& problem, Evaluator& evaluator) {
    return Finder(system, problem, evaluator).run();
}

} // namespace lagcont
