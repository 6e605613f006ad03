#include "core/spectrum/root_bound.hpp"

namespace lagcont {
namespace {

/// The loop gain allowed at the bound. The margin below 1 lets a root be seen before it can cross.
constexpr double gain_at_bound = 0.8;
/// The search for the bound multiplies the frequency by ever larger factors, up to this.
constexpr double largest_factor = 1e10;
/// The bound where every frequency passes. The next search must be able to climb from it.
constexpr double lowest_frequency = 1e-30;

} // namespace

RootBound::RootBound(Characteristic& characteristic)
    : characteristic_(characteristic), variables_(characteristic.variables()),
      linearization_(characteristic.linearization()), matrix_(characteristic.blank()),
      mixing_(variables_.size()), renewal_gain_(gain_at_bound) {
    neutral_ = is_neutral(variables_);
    divided_ = neutral_ && !matrix_.sparse() &&
               std::count_if(variables_.begin(), variables_.end(), [](const Variable& v) {
                   return v.renewal;
               }) <= DifferenceOperator::largest_order;
    for (const Term& term : linearization_.terms)
        if (undelayed_differential(term) && term.row != term.column) {
            const auto [i, j] = std::minmax(term.row, term.column);
            couplings_.emplace_back(matrix_.slot(i, j), matrix_.slot(j, i));
        }
    std::sort(couplings_.begin(), couplings_.end());
    couplings_.erase(std::unique(couplings_.begin(), couplings_.end()), couplings_.end());
    coupled_ = !couplings_.empty();
}

/// An undelayed renewal variable in a renewal equation. In a sparse system these stay part of R.
bool RootBound::algebraic(const Term& term) const {
    if (divided_)
        return DifferenceOperator::holds(term, variables_, linearization_);
    return !matrix_.sparse() && term.kernel == Term::present && variables_[term.row].renewal &&
           variables_[term.column].renewal;
}

bool RootBound::undelayed_differential(const Term& term) const {
    return term.kernel == Term::present && !variables_[term.row].renewal && !variables_[term.column].renewal;
}

template <class Add>
void RootBound::spread(int row, int column, Add add) const {
    if (mixing_[row].empty())
        add(row, column, Complex(1));
    for (const auto& [target, factor] : mixing_[row])
        add(target, column, factor);
}

void RootBound::mix_block(const Complexes& matrix) {
    const std::vector<int>& block = difference_->block();
    for (int j = 0; j < count(block); ++j) {
        mixing_[block[j]].clear();
        for (int i = 0; i < count(block); ++i)
            mixing_[block[j]].emplace_back(block[i], matrix[i * count(block) + j]);
    }
}

void RootBound::split_undelayed_part() {
    const int order = count(variables_);
    undelayed_.assign(matrix_.values().size(), 0.0);
    bool has_algebraic = false;
    for (const Term& term : linearization_.terms) {
        has_algebraic = has_algebraic || algebraic(term);
        if (undelayed_differential(term))
            undelayed_[matrix_.slot(term.row, term.column)] += term.coefficient;
    }
    if (neutral_) {
        const double radius = difference_.emplace(variables_, linearization_).radius();
        renewal_gain_ = divided_ ? gain_at_bound : std::lerp(std::min(radius, 1.0), 1.0, gain_at_bound);
        if (divided_ && radius < 1) {
            const Reals bound = difference_->inverse_bound().values;
            mix_block({bound.begin(), bound.end()});
        }
    }
    if (!has_algebraic || divided_)
        return;
    matrix_.clear();
    Complexes& block = matrix_.values();
    for (int i = 0; i < order; ++i)
        block[matrix_.slot(i, i)] = 1;
    for (const Term& term : linearization_.terms)
        if (algebraic(term))
            block[matrix_.slot(term.row, term.column)] -= term.coefficient;
    const bool singular = matrix_.invert().real() == -infinity;
    for (int row = 0; row < order; ++row) {
        mixing_[row].clear();
        for (int target = 0; target < order; ++target)
            if (const double factor = block[matrix_.slot(target, row)].real(); factor != 0)
                mixing_[row].emplace_back(target, singular ? not_a_number : factor);
    }
}

bool RootBound::clears(double omega, bool by_symmetry) {
    bounds_.assign(1, 1.0);
    for (const Kernel& kernel : linearization_.kernels)
        bounds_.push_back(kernel.bound(omega));
    matrix_.clear();
    Complexes& comparison = matrix_.values();
    for (const Term& term : linearization_.terms) {
        if (algebraic(term) || undelayed_differential(term))
            continue;
        const double bound = std::abs(term.coefficient) * bounds_[term.kernel + 1];
        spread(term.row, term.column, [&](int i, int j, Complex factor) {
            const double half = std::abs(factor.real()) * bound / 2;
            comparison[matrix_.slot(i, j)] -= half;
            comparison[by_symmetry ? matrix_.slot(j, i) : matrix_.slot(i, j)] -= half;
        });
    }
    for (const auto& [above, below] : couplings_) {
        const double skew = std::abs(undelayed_[above] - undelayed_[below]) / 2;
        comparison[above] -= by_symmetry ? skew : std::abs(undelayed_[above]);
        comparison[below] -= by_symmetry ? skew : std::abs(undelayed_[below]);
    }
    for (int i = 0; i < count(variables_); ++i) {
        const int slot = matrix_.slot(i, i);
        const double a = by_symmetry ? 0 : undelayed_[slot];
        const double distance = a > 0 ? omega - a : std::sqrt(omega * omega + a * a);
        // The margin is on the frequency alone: a strongly damped row may come close to balance at all of
        // them.
        const double margin = (1 - gain_at_bound) * omega * (a > 0 ? 1 : omega / distance);
        comparison[slot] += variables_[i].renewal ? renewal_gain_ : distance - margin;
    }
    matrix_.eliminate();
    for (int i = 0; i < count(variables_); ++i)
        if (!(comparison[matrix_.slot(i, i)].real() > 0))
            return false;
    return true;
}

double RootBound::frequency() {
    split_undelayed_part();
    if (difference_ && !(difference_->radius() < 1))
        return infinity;
    constexpr double ratio = 1.25;
    double omega = last_;
    if (clears(omega)) {
        // If every frequency passes there is no unstable root; stop at one that is low enough to be cheap.
        for (int step = 0; step < 8 && clears(omega / ratio); ++step)
            omega /= step >= 2 && clears(omega / 1000) ? 1000 : ratio;
    } else {
        double failed = omega;
        double factor = ratio;
        for (omega *= factor; !clears(omega); omega *= factor) {
            if (omega > huge)
                return infinity;
            failed = omega;
            factor = std::min(factor * factor, largest_factor);
        }
        constexpr double close_enough = 1.01 * ratio;
        while (omega > close_enough * failed) {
            const double middle = std::sqrt(omega * failed);
            (clears(middle) ? omega : failed) = middle;
        }
    }
    last_ = std::max(omega, lowest_frequency);
    return last_;
}

double RootBound::phase(double omega) {
    double phase = 0;
    if (divided_) {
        Complexes inverse;
        phase = difference_->invert_at(omega, inverse);
        mix_block(inverse);
    }
    matrix_.clear();
    Complexes& values = matrix_.values();
    for (const Entry<Complex>& entry : characteristic_.entries({0, omega}).value)
        spread(entry.row, entry.column,
               [&](int i, int j, Complex factor) { values[matrix_.slot(i, j)] += factor * entry.value; });
    matrix_.eliminate();
    for (int i = 0; i < count(variables_); ++i) {
        const Complex pivot = values[matrix_.slot(i, i)];
        phase += variables_[i].renewal ? std::arg(pivot) : pi / 2 + std::arg(pivot * Complex(0, -1));
    }
    return phase;
}

} // namespace lagcont
