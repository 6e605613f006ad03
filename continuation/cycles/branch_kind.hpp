// A branch of periodic orbits along the swept parameter.
#pragma once

#include "continuation/cycles/cycle_kind.hpp"
#include "continuation/tracing/folding_tests.hpp"

namespace lagcont {

class BranchKind final : public CycleKind {
public:
    BranchKind(const Cycle& start, Lineage lineage) : CycleKind(start, std::move(lineage), false) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override;
    [[nodiscard]] Rules rules() const override;
    Readings read(const Station& station, const Reals& scale) override;
    void describe(Event& event, Traits& traits) override;
    void conclude(TracedCurve& curve) override;
    Offspring offspring(const TracedCurve& parent, const Event& event) override;

private:
    void renew() override { tests_ = {}; }

    FoldingTests tests_;
};

} // namespace lagcont
