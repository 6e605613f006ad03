#include "core/spectrum/modal_history.hpp"

#include <algorithm>

namespace lagcont {

ModalHistory::ModalHistory(const Equation& equation, std::span<const double> point, const Profile& profile,
                           std::vector<Jet>& memory)
    : variables_(equation.variables()), profile_(profile), jets_(memory) {
    jets_.assign(equation.size() + equation.parameters(), {});
    for (int i = 0; i < count(jets_); ++i)
        jets_[i].value = point[i];
}

void ModalHistory::set(Jet::Monomial monomial, Complex rate, const Complexes& amplitude) {
    rates_[monomial] = rate;
    for (int i = 0; i < count(amplitude); ++i)
        jets_[i].part[monomial] = amplitude[i];
}

/// The rates of a normal form are the first one, its conjugate and its double, so one exponential serves all.
Jet ModalHistory::exponentials_at(int variable, double lag) const {
    const Complex first_rate = rates_[0];
    const Complex first = first_rate == 0.0 ? 1.0 : std::exp(-first_rate * lag);
    Jet result = jets_[variable];
    for (int m = 0; m < Jet::monomials; ++m)
        if (const Complex rate = rates_[m]; rate != 0.0 && result.part[m] != 0.0)
            result.part[m] *= rate == first_rate              ? first
                              : rate == std::conj(first_rate) ? std::conj(first)
                              : rate == 2.0 * first_rate      ? first * first
                                                              : std::exp(-rate * lag);
    return result;
}

Jet ModalHistory::past(int variable, const Jet& lag) const {
    const bool moving = !lag.is_constant();
    if (!moving && profile_.exact())
        return exponentials_at(variable, lag.value);
    const Jet& amplitude = jets_[variable];
    Jet shift = -lag;
    shift.value = 0;
    Jet result{amplitude.value};
    for (int m = 0; m < Jet::monomials; ++m) {
        if (amplitude.part[m] == 0.0)
            continue;
        // Every profile of rate 0 is the constant 1.
        if (rates_[m] == 0.0) {
            result.part[m] += amplitude.part[m];
            continue;
        }
        Jet power;
        power.part[m] = amplitude.part[m];
        for (int order = 0; order <= (moving ? 2 : 0); ++order) {
            if (order > 0)
                power = (1.0 / order) * product(power, shift);
            const Complex phi = profile_.at(lag.value, rates_[m], order, variables_[variable].renewal);
            for (int k = 0; k < Jet::monomials; ++k)
                result.part[k] += phi * power.part[k];
        }
    }
    return result;
}

std::optional<std::array<Complex, Jet::monomials>> ModalHistory::rates() const {
    const auto fixed = [](const Jet& parameter) { return parameter.is_constant(); };
    if (!profile_.exact() || !std::all_of(jets_.begin() + count(variables_), jets_.end(), fixed))
        return std::nullopt;
    return rates_;
}

} // namespace lagcont
