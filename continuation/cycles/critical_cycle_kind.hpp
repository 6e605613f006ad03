// Curves in two parameters along which an orbit keeps a multiplier on the unit circle.
//
// Delta(z) is then singular, at z = -1 for a period doubling and at exp(i angle) for a torus point. At z = 1
// it always is, so for a fold it is extended by the period and the phase condition. Bordering gives a number
// g that vanishes with the determinant, and dg = -w (d Delta) v for the null vectors v and w. Second
// derivatives are symmetric, so that is the change of w times the Jacobian along v, for which one difference
// suffices.
#pragma once

#include "continuation/cycles/cycle_kind.hpp"
#include "continuation/path/bordered.hpp"

namespace lagcont {

class CriticalCycleKind final : public CycleKind {
public:
    CriticalCycleKind(const Cycle& start, Lineage lineage, Way way)
        : CycleKind(start, std::move(lineage), true), way_(way) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override;
    [[nodiscard]] Rules rules() const override { return plain_rules(); }
    [[nodiscard]] double least_correction() const override;
    Readings read(const Station& station, const Reals& /*scale*/) override {
        return {.traits = traits_at(station.x)};
    }

    /// The change of the unknowns along which Delta is most nearly singular at x. Empty if there is none.
    std::optional<Reals> null_direction(const Reals& x);

private:
    void renew() override { null_space_.reset(); }
    void remove_critical(const Reals& x, Complexes& multipliers) const override;
    [[nodiscard]] Complex z_at(std::span<const double> x) const;
    bool border(std::span<const double> x);
    /// w times the Jacobian, by unknown.
    [[nodiscard]] Complexes weighted_jacobian(const Collocation& equations) const;

    Way way_;
    std::optional<Bordered> null_space_;
    std::vector<Entry<Complex>> delta_;
    Collocation perturbed_;
};

} // namespace lagcont
