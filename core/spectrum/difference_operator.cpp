#include "core/spectrum/difference_operator.hpp"

#include <map>

namespace lagcont {
namespace {

/// Below this a bound of the radius serves as well as the radius.
constexpr double harmless_radius = 0.5;
/// The search over the phases tries so many for each delay, and then refines the best to this angle.
constexpr int trials_per_delay = 24;
constexpr double finest_angle = 1e-6;
/// Absolute values give a rigorous bound of the inverse, which is used if it loses no more than this factor.
constexpr double tolerated_loss = 3;
/// Otherwise the inverse is sampled, so many times across its narrowest peak, and the bound is raised by the
/// factor.
constexpr double samples_per_peak = 3;
constexpr int most_samples = 20000;
constexpr double between_samples = 1.2;

double spectral_radius(const DenseMatrix& matrix) {
    const Complexes values = matrix.rows == 1 ? Complexes{matrix(0, 0)} : eigenvalues(matrix);
    double radius = values.empty() ? infinity : 0;
    for (const Complex value : values)
        radius = std::max(radius, modulus(value));
    return radius;
}

} // namespace

bool DifferenceOperator::holds(const Term& term, const std::vector<Variable>& variables,
                               const Linearization& linearization) {
    return variables[term.row].renewal && variables[term.column].renewal &&
           (term.kernel == Term::present || linearization.kernels[term.kernel].use().point);
}

DifferenceOperator::DifferenceOperator(const std::vector<Variable>& variables,
                                       const Linearization& linearization) {
    std::vector<int> place(variables.size());
    for (int i = 0; i < count(variables); ++i)
        if (variables[i].renewal) {
            place[i] = order_++;
            block_.push_back(i);
        }
    if (order_ > largest_order) {
        Reals sums(order_);
        for (const Term& term : linearization.terms)
            if (holds(term, variables, linearization) && variables[term.row].neutral &&
                variables[term.column].neutral)
                radius_ = std::max(radius_, sums[place[term.row]] += std::abs(term.coefficient));
        return;
    }
    PatternLu& work = work_.emplace(order_, std::vector<std::pair<int, int>>(), false);
    std::map<int, DenseMatrix> by_kernel;
    work.clear();
    for (int i = 0; i < order_; ++i)
        work.values()[work.slot(i, i)] = 1;
    for (const Term& term : linearization.terms) {
        if (!holds(term, variables, linearization))
            continue;
        if (term.kernel == Term::present)
            work.values()[work.slot(place[term.row], place[term.column])] -= term.coefficient;
        else
            by_kernel.try_emplace(term.kernel, order_, order_)
                .first->second(place[term.row], place[term.column]) += term.coefficient;
    }
    if (work.invert().real() == -infinity) {
        radius_ = infinity;
        return;
    }
    undelayed_inverse_ = DenseMatrix(order_, order_);
    for (int i = 0; i < order_; ++i)
        for (int j = 0; j < order_; ++j)
            undelayed_inverse_(i, j) = work.values()[work.slot(i, j)].real();
    for (const auto& [kernel, matrix] : by_kernel) {
        lags_.push_back(linearization.kernels[kernel].longest_lag());
        DenseMatrix& product = delayed_.emplace_back(order_, order_);
        for (int i = 0; i < order_; ++i)
            for (int j = 0; j < order_; ++j)
                for (int k = 0; k < order_; ++k)
                    product(i, j) += undelayed_inverse_(i, k) * matrix(k, j);
    }
    find_radius();
}

/// X + iY has the eigenvalues of [X -Y; Y X], but for their conjugates.
double DifferenceOperator::radius_at(const Reals& phases) const {
    DenseMatrix real(2 * order_, 2 * order_);
    for (int k = 0; k < count(delayed_); ++k)
        for (int i = 0; i < order_; ++i)
            for (int j = 0; j < order_; ++j) {
                const Complex value = delayed_[k](i, j) * std::polar(1.0, phases[k]);
                real(i + order_, j + order_) = real(i, j) += value.real();
                real(i, j + order_) = -(real(i + order_, j) += value.imag());
            }
    return spectral_radius(real);
}

void DifferenceOperator::find_radius() {
    DenseMatrix absolute(order_, order_);
    for (const DenseMatrix& matrix : delayed_)
        for (int k = 0; k < count(matrix.values); ++k)
            absolute.values[k] += std::abs(matrix.values[k]);
    radius_ = absolute_radius_ = spectral_radius(absolute);
    const int delays = count(delayed_);
    worst_phases_.assign(delays, 0.0);
    if (order_ == 1 || radius_ < harmless_radius)
        return;
    // A common phase changes no radius, so the first stays 0.
    radius_ = radius_at(worst_phases_);
    const auto improves = [&](const Reals& phases) {
        const double radius = radius_at(phases);
        if (!(radius > radius_ * (1 + 10 * epsilon)))
            return false;
        radius_ = radius;
        worst_phases_ = phases;
        return true;
    };
    for (int trial = 0; trial < trials_per_delay * (delays - 1); ++trial) {
        Reals phases(delays);
        for (int k = 1; k < delays; ++k)
            phases[k] = trial % 2 == 0 ? 2 * pi * scattered(trial, k) : pi * std::round(scattered(trial, k));
        improves(phases);
    }
    for (double angle = pi / 8; angle > finest_angle && delays > 1;) {
        bool moved = false;
        for (int k = 1; k < delays; ++k)
            for (const double step : {angle, -angle}) {
                Reals phases = worst_phases_;
                phases[k] += step;
                moved = improves(phases) || moved;
            }
        angle /= moved ? 1 : 4;
    }
}

Complex DifferenceOperator::invert(const Reals& phases, double share) {
    PatternLu& work = *work_;
    work.clear();
    for (int i = 0; i < order_; ++i)
        work.values()[work.slot(i, i)] = 1;
    for (int k = 0; k < count(delayed_); ++k) {
        const Complex turn = std::polar(share, phases.empty() ? 0 : phases[k]);
        for (int i = 0; i < order_; ++i)
            for (int j = 0; j < order_; ++j)
                work.values()[work.slot(i, j)] -=
                    turn * (phases.empty() ? std::abs(delayed_[k](i, j)) : delayed_[k](i, j));
    }
    return work.invert();
}

Complexes DifferenceOperator::times_undelayed_inverse(bool absolute) {
    Complexes product(undelayed_inverse_.values.size());
    for (int i = 0; i < order_; ++i)
        for (int j = 0; j < order_; ++j)
            for (int k = 0; k < order_; ++k)
                product[i * order_ + j] +=
                    work_->values()[work_->slot(i, k)] *
                    (absolute ? std::abs(undelayed_inverse_(k, j)) : undelayed_inverse_(k, j));
    return product;
}

DenseMatrix DifferenceOperator::inverse_bound() {
    DenseMatrix bound(order_, order_);
    const auto include = [&](const Reals& phases, double factor) {
        invert(phases, 1);
        const Complexes inverse = times_undelayed_inverse(phases.empty());
        for (int k = 0; k < count(inverse); ++k)
            bound.values[k] = std::max(bound.values[k], factor * modulus(inverse[k]));
    };
    if (tolerated_loss * (1 - absolute_radius_) > 1 - radius_) {
        include({}, 1);
        return bound;
    }
    // By the maximum principle the phases alone need be tried. The highest peak is on the line through the
    // worst.
    const int samples =
        static_cast<int>(std::min<double>(2 * pi * samples_per_peak / (1 - radius_), most_samples));
    for (int sample = 0; sample < samples; ++sample) {
        Reals phases = worst_phases_;
        for (double& phase : phases)
            phase += 2 * pi * sample / samples;
        include(phases, between_samples);
        for (int k = 0; k < count(phases); ++k)
            phases[k] = 2 * pi * scattered(sample, k);
        if (phases.size() > 1)
            include(phases, between_samples);
    }
    return bound;
}

double DifferenceOperator::invert_at(double omega, Complexes& inverse) {
    Reals phases = lags_;
    for (double& phase : phases)
        phase *= -omega;
    // Each factor 1 - share * eigenvalue stays right of the axis. In these steps they turn by less than 2
    // together.
    double turn = 0;
    double before = 0;
    for (double share = 0; share < 1;) {
        share = std::min(share + (1 - share * radius_) / (order_ + 1), 1.0);
        const double angle = invert(phases, share).imag();
        turn += std::remainder(angle - std::exchange(before, angle), 2 * pi);
    }
    inverse = times_undelayed_inverse(false);
    return turn;
}

} // namespace lagcont
