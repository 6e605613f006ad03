#include "core/spectrum/characteristic.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {
namespace {

PatternLu pattern_of(int order, const Linearization& linearization, Storage storage) {
    std::vector<std::pair<int, int>> places;
    places.reserve(linearization.terms.size());
    for (const Term& term : linearization.terms)
        places.emplace_back(term.row, term.column);
    return {order, places, prefers_sparse(storage, order, count(places))};
}

} // namespace

Characteristic::Characteristic(const std::vector<Variable>& variables, const Linearization& linearization,
                               Storage storage)
    : variables_(variables), linearization_(linearization),
      lu_(pattern_of(count(variables), linearization, storage)),
      transforms_(linearization.kernels.size() + 1) {
    for (const Term& term : linearization.terms)
        term_slots_.push_back({lu_.slot(term.row, term.column), lu_.slot(term.column, term.row)});
    for (int i = 0; i < count(variables); ++i)
        diagonal_slots_.push_back(lu_.slot(i, i));
}

double Characteristic::strip() const {
    double strip = infinity;
    for (const Kernel& kernel : linearization_.kernels)
        strip = std::min(strip, kernel.strip());
    return strip;
}

double Characteristic::rate() const {
    const auto rate_of = [&](const Term& term) {
        const double lag = term.kernel == Term::present ? 0 : linearization_.kernels[term.kernel].mean_lag();
        if (lag > 0)
            return 1 / lag;
        return term.row == term.column && !variables_[term.row].renewal ? std::abs(term.coefficient) : 0;
    };
    double fastest = 0;
    for (const Term& term : linearization_.terms)
        fastest = std::max(fastest, rate_of(term));
    // The slowest, but not one that is only what rounding has left of 0.
    constexpr double rounding_share = 1e-12;
    double slowest = fastest;
    for (const Term& term : linearization_.terms)
        if (const double rate = rate_of(term); rate > rounding_share * fastest)
            slowest = std::min(slowest, rate);
    return slowest > 0 ? slowest : 1;
}

void Characteristic::transform_kernels(Complex lambda) {
    transforms_[0] = {1, 0, linearization_.accuracy};
    double cost = 100 + 10.0 * count(linearization_.terms);
    for (int k = 0; k < count(linearization_.kernels); ++k) {
        cost += linearization_.kernels[k].cost();
        Transform& transform = transforms_[k + 1] = linearization_.kernels[k].transform(lambda);
        transform.noise += linearization_.accuracy * rough_modulus(transform.value);
    }
    spend(cost);
}

DeterminantSample Characteristic::sample(Complex lambda) {
    transform_kernels(lambda);
    lu_.clear();
    Complexes& values = lu_.values();
    const std::vector<Term>& terms = linearization_.terms;
    for (int i = 0; i < count(variables_); ++i)
        values[diagonal_slots_[i]] = variables_[i].renewal ? 1.0 : lambda;
    for (int t = 0; t < count(terms); ++t)
        values[term_slots_[t].own] -= terms[t].coefficient * transform(terms[t]).value;

    DeterminantSample sample{lu_.invert(), 0, 0};
    if (sample.at_root())
        return sample;
    for (int i = 0; i < count(variables_); ++i) {
        const Complex inverse = values[diagonal_slots_[i]];
        if (!variables_[i].renewal)
            sample.log_slope += inverse;
        sample.noise +=
            epsilon * rough_modulus(inverse) * (variables_[i].renewal ? 1 : rough_modulus(lambda));
    }
    for (int t = 0; t < count(terms); ++t) {
        const Complex influence = terms[t].coefficient * values[term_slots_[t].mirrored];
        sample.log_slope -= influence * transform(terms[t]).slope;
        sample.noise += rough_modulus(influence) * transform(terms[t]).noise;
    }
    return sample;
}

double Characteristic::turning_lag(double omega) {
    const std::vector<Term>& terms = linearization_.terms;
    gains_.assign(linearization_.kernels.size(), 0.0);
    for (int t = 0; t < count(terms); ++t)
        if (terms[t].kernel != Term::present)
            gains_[terms[t].kernel] +=
                rough_modulus(terms[t].coefficient * lu_.values()[term_slots_[t].mirrored]);
    // Kernels whose combined effect on log det stays well below 1 cannot add a turn between two samples.
    constexpr double harmless_total = 0.3;
    const double harmless = harmless_total / count(gains_);
    double lag = 0;
    for (int k = 0; k < count(gains_); ++k) {
        const Kernel& kernel = linearization_.kernels[k];
        if (kernel.turning_lag(omega) > lag && gains_[k] * kernel.bound(omega) > harmless)
            lag = kernel.turning_lag(omega);
    }
    return lag;
}

const CharacteristicEntries& Characteristic::entries(Complex lambda) {
    transform_kernels(lambda);
    entries_.value.clear();
    entries_.slope.clear();
    for (int i = 0; i < count(variables_); ++i) {
        entries_.value.push_back({i, i, variables_[i].renewal ? 1.0 : lambda});
        entries_.slope.push_back({i, i, variables_[i].renewal ? 0.0 : 1.0});
    }
    for (const Term& term : linearization_.terms) {
        entries_.value.push_back({term.row, term.column, -term.coefficient * transform(term).value});
        entries_.slope.push_back({term.row, term.column, -term.coefficient * transform(term).slope});
    }
    return entries_;
}

} // namespace lagcont
