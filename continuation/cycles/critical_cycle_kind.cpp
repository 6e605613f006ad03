#include "continuation/cycles/critical_cycle_kind.hpp"

namespace lagcont {
namespace {

/// Of the difference along v, in the units of a value.
constexpr double forward_step = 2e-7;
constexpr double central_step = 1e-5;

Complexes powers_of(Complex z) {
    Complexes powers{1};
    while (count(powers) <= distinct_periods + 1)
        powers.push_back(z * powers.back());
    return powers;
}

} // namespace

Complex CriticalCycleKind::z_at(std::span<const double> x) const {
    if (way_ == Way::pair)
        return std::polar(1.0, x[place::angle]);
    return way_ == Way::real ? 1 : -1;
}

double CriticalCycleKind::least_correction() const {
    // The error that is left is this times that of the differences.
    constexpr double noise = 1e-6;
    return noise;
}

void CriticalCycleKind::remove_critical(const Reals& x, Complexes& multipliers) const {
    const Complex z = z_at(x);
    for (const Complex critical : way_ == Way::pair ? Complexes{z, std::conj(z)} : Complexes{z})
        if (!multipliers.empty())
            multipliers.erase(
                std::min_element(multipliers.begin(), multipliers.end(), [&](Complex a, Complex b) {
                    return square(a - critical) < square(b - critical);
                }));
}

bool CriticalCycleKind::border(std::span<const double> x) {
    const Complexes powers = powers_of(z_at(x));
    const int size = count(phase_normal());
    delta_.clear();
    collocation().for_each(
        [&](const Link& link) { delta_.push_back({link.row, link.column, powers[link.back] * link.value}); });
    Reals units = space().units(x);
    if (way_ == Way::real) {
        for (int j = 0; j < size; ++j)
            delta_.insert(delta_.end(),
                          {{j, size, collocation().slopes[0][j]}, {size, j, phase_normal()[j]}});
        units.push_back(1);
    }
    if (!null_space_) {
        null_space_.emplace(count(units), 1, units, Storage::blocks);
        if (!null_space_->factor(delta_))
            return false;
    }
    // The zeros of g do not depend on the borders, so they can follow the null vectors at every evaluation.
    null_space_->anchor({}, units);
    if (null_space_->factor(delta_))
        return true;
    null_space_.reset();
    return false;
}

Complexes CriticalCycleKind::weighted_jacobian(const Collocation& equations) const {
    const Complexes& w = null_space_->left(0);
    Complexes row(place::values + equations.residual.size());
    equations.for_each(
        [&](const Link& link) { row[place::values + link.column] += w[link.row] * link.value; });
    for (int j = 0; j < count(equations.residual); ++j) {
        row[place::log_period] += w[j] * equations.slopes[0][j];
        row[place::swept] += w[j] * equations.slopes[1][j];
        row[place::second] += w[j] * equations.slopes[2][j];
    }
    return row;
}

bool CriticalCycleKind::evaluate(std::span<const double> x, std::span<double> residual,
                                 std::vector<Entry<double>>& jacobian) {
    if (!orbit_rows(x, residual, jacobian) || !border(x))
        return false;
    const int size = count(phase_normal());
    const Complexes& v = null_space_->right(0);
    // Near a generalized Hopf point a fold's gradient is tiny, and needs a central difference.
    const bool central = way_ == Way::real;
    const Complexes base = central ? Complexes(x.size()) : weighted_jacobian(collocation());
    const double step = (central ? central_step : forward_step) * std::sqrt(size);
    Complexes gradient(base.size());
    Complexes parts{1};
    if (way_ != Way::flip)
        parts.push_back(central ? -1 : Complex(0, 1));
    for (const Complex part : parts) {
        Perturbation perturbation{z_at(x), {v.begin(), v.begin() + size}};
        for (Complex& value : perturbation.shape)
            value *= step * std::conj(part);
        PeriodicProblem::Orbit orbit = space().orbit(x);
        orbit.period *= way_ == Way::real ? std::exp(step * (part * v[size]).real()) : 1;
        if (!equations().evaluate(orbit, perturbed_, &perturbation))
            return false;
        const Complexes changed = weighted_jacobian(perturbed_);
        for (int j = 0; j < count(base); ++j)
            gradient[j] -= part * (changed[j] - base[j]) / (central ? 2 * step : step);
    }
    if (auto entry = delta_.begin(); way_ == Way::pair)
        collocation().for_each([&](const Link& link) {
            gradient[place::angle] -=
                Complex(0, link.back) * null_space_->left(0)[link.row] * (entry++)->value * v[link.column];
        });
    residual[size + 1] = null_space_->trace().real();
    residual[size + 2] = null_space_->trace().imag();
    for (int j = 0; j < count(gradient); ++j) {
        jacobian.push_back({size + 1, j, gradient[j].real()});
        if (way_ == Way::pair)
            jacobian.push_back({size + 2, j, gradient[j].imag()});
    }
    if (way_ != Way::pair)
        hold(size + 2, place::angle, x, residual, jacobian);
    return true;
}

std::optional<Reals> CriticalCycleKind::null_direction(const Reals& x) {
    Reals direction(x.size());
    std::vector<Entry<double>> unused;
    if (!begin(x, {}) || adapt(x) == Evaluator::Fit::failed || !orbit_rows(x, direction, unused) ||
        !border(x))
        return std::nullopt;
    const Complexes& v = null_space_->right(0);
    direction.assign(place::values, 0.0);
    for (int j = 0; j < count(phase_normal()); ++j)
        direction.push_back(v[j].real());
    direction[place::log_period] = way_ == Way::real ? v.back().real() : 0;
    return direction;
}

} // namespace lagcont
