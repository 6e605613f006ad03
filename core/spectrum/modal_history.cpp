#include "core/spectrum/modal_history.hpp"

#include "common/array_math.hpp"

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

/// The rates of a normal form are 0, the first one, its conjugate and its double.
bool ModalHistory::has_harmonic_rates() const {
    const Complex first(0, rates_[0].imag());
    return std::all_of(rates_.begin(), rates_.end(), [&](Complex rate) {
        return rate == 0.0 || rate == first || rate == -first || rate == 2.0 * first;
    });
}

/// For such rates and fixed lags, one cosine and sine serve all monomials.
void ModalHistory::harmonics_at(int variable, std::span<const Jet> lags, Jet* values) const {
    const double omega = rates_[0].imag();
    const Jet amplitude = jets_[variable];
    if (omega == 0) {
        std::fill_n(values, lags.size(), amplitude);
        return;
    }
    std::array<int, Jet::monomials> places{}; // Among the powers from -1 to 2.
    for (int m = 0; m < Jet::monomials; ++m)
        places[m] = 1 + static_cast<int>(rates_[m].imag() / omega);
    constexpr int chunk = 96;
    std::array<std::array<double, chunk>, 3> arrays;
    auto& [angles, cosines, sines] = arrays;
    for (int first = 0; first < count(lags); first += chunk) {
        const int length = std::min(chunk, count(lags) - first);
        for (int i = 0; i < length; ++i)
            angles[i] = -omega * lags[first + i].value;
        cos_and_sin_of_array(angles.data(), cosines.data(), sines.data(), length);
        for (int i = 0; i < length; ++i) {
            const Complex turn(cosines[i], sines[i]);
            const std::array<Complex, 4> powers{std::conj(turn), 1, turn, turn * turn};
            Jet& value = values[first + i];
            value.value = amplitude.value;
            for (int m = 0; m < Jet::monomials; ++m)
                value.part[m] = amplitude.part[m] * powers[places[m]];
        }
    }
}

void ModalHistory::past(int variable, std::span<const Jet> lags, Jet* values) const {
    if (profile_.exact() && has_harmonic_rates() &&
        std::all_of(lags.begin(), lags.end(), [](const Jet& lag) { return lag.is_constant(); }))
        harmonics_at(variable, lags, values);
    else
        std::transform(lags.begin(), lags.end(), values,
                       [&](const Jet& lag) { return past_at(variable, lag); });
}

Jet ModalHistory::past_at(int variable, const Jet& lag) const {
    const bool moving = !lag.is_constant();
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
