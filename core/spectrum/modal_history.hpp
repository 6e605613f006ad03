// A constant history plus small multiples of eigenfunction profiles:
//
//     y(theta) = ybar + sum over monomials m of  m * amplitude_m * phi(theta; rate_m).
//
// F evaluated on it yields the multilinear forms of the normal forms. A delay that depends on the state is
// itself a jet, and is covered by the profile's Taylor series in theta.
#pragma once

#include "core/equation.hpp"

namespace lagcont {

class ModalHistory final : public History {
public:
    /// It keeps its amplitudes in `memory`, which must outlive it.
    ModalHistory(const Equation& equation, std::span<const double> point, const Profile& profile,
                 std::vector<Jet>& memory);

    /// `amplitude` has an entry for each variable, and may go on with entries for the parameters.
    void set(Jet::Monomial monomial, Complex rate, const Complexes& amplitude);

    [[nodiscard]] Jet parameter(int index) const override { return jets_[count(variables_) + index]; }
    [[nodiscard]] Jet present(int variable) const override { return jets_[variable]; }
    void past(int variable, std::span<const Jet> lags, Jet* values) const override;
    [[nodiscard]] std::optional<std::array<Complex, Jet::monomials>> rates() const override;

private:
    [[nodiscard]] Jet past_at(int variable, const Jet& lag) const;
    [[nodiscard]] bool has_harmonic_rates() const;
    void harmonics_at(int variable, std::span<const Jet> lags, Jet* values) const;

    const std::vector<Variable>& variables_;
    Profile profile_;
    std::vector<Jet>& jets_;
    std::array<Complex, Jet::monomials> rates_{};
};

} // namespace lagcont
