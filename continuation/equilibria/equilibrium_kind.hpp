// Branches of equilibria: G = 0 on a slice.
#pragma once

#include "continuation/equilibria/rest_kind.hpp"
#include "continuation/equilibria/slice.hpp"
#include "continuation/tracing/folding_tests.hpp"

namespace lagcont {

class EquilibriumKind : public RestKind {
public:
    EquilibriumKind(WorkspaceHandle space, Slice slice, double rate = 0)
        : RestKind(std::move(space), rate), slice_(std::move(slice)) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override;
    [[nodiscard]] Rules rules() const override;
    Readings read(const Station& station, const Reals& scale) override;
    bool admits(const Event& event) override;
    void describe(Event& event, Traits& traits) override;
    void conclude(TracedCurve& curve) override;
    Offspring offspring(const TracedCurve& parent, const Event& event) override;

    /// The other branches of this slice through a branch point. `model` gives their seeds all but the
    /// position.
    Offspring other_branches(const Event& event, const Seed& model);
    /// The curve in two parameters through a special point.
    [[nodiscard]] Seed curve_through(Origin origin, const Event& event) const;

protected:
    [[nodiscard]] const Slice& slice() const { return slice_; }

private:
    Slice slice_;
    FoldingTests folding_;
};

/// Along the swept parameter.
Seed equilibrium_seed(const Origin& origin);

} // namespace lagcont
