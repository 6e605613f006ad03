#include "continuation/equilibria/equilibrium_kind.hpp"

#include "continuation/equilibria/branch_point_kind.hpp"
#include "continuation/equilibria/fold_kind.hpp"
#include "continuation/equilibria/hopf_kind.hpp"
#include "continuation/equilibria/switching.hpp"
#include "continuation/tracing/folding_tests.hpp"

namespace lagcont {
namespace {

class EquilibriumKind final : public RestKind {
public:
    EquilibriumKind(WorkspaceHandle space, int free, const Reals& x, double rate)
        : RestKind(std::move(space), rate), free_(problem().size() + free) {
        if (count(problem().varied) == 2)
            frozen_ = {problem().size() + 1 - free, x[problem().size() + 1 - free]};
    }

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (frozen_) {
            residual.back() = x[frozen_->first] - frozen_->second;
            jacobian.push_back({count(residual) - 1, frozen_->first, 1});
        }
        return equilibrium_rows(x, residual, jacobian);
    }

    [[nodiscard]] Rules rules() const override {
        Rules rules = plain_rules({free_});
        FoldingTests::add_to(rules, PointKind::fold, PointKind::branch_point);
        rules.crossings.emplace_back(Way::pair, Meaning{.kind = PointKind::hopf, .limited = true});
        return rules;
    }

    Readings read(const Station& station, const Reals& scale) override {
        Readings readings;
        folding_.read(station, scale, free_, readings.tests);
        return readings;
    }

    void describe(Event& event, Traits& /*traits*/) override {
        const int multiplicity = std::min(event.multiplicity, problem().size());
        if (event.kind() == PointKind::hopf) {
            event.l1 = lyapunov_at(workspace(), event, event.crossing_omega, multiplicity);
            return;
        }
        Bordered null_space(problem().size(), multiplicity, event.scale, problem().storage);
        if (!settle_at(workspace(), event.x, {0, event.crossing_omega}, event.scale, null_space))
            return;
        if (event.kind() == PointKind::fold)
            event.quadratic = if_finite(fold_coefficient(workspace(), event.x, null_space));
        else
            event.type = branch_point_type(workspace(), event, null_space);
    }

    /// Within rounding of a pitchfork, the root that touches the axis may seem to cross it, as at a fold.
    void revise(std::vector<Event>& events) const override {
        const std::vector<Event> all = events;
        std::erase_if(events, [&](const Event& fold) {
            return fold.kind() == PointKind::fold &&
                   std::any_of(all.begin(), all.end(), [&](const Event& other) {
                       return other.kind() == PointKind::branch_point &&
                              scaled_distance(other.x, fold.x, fold.scale) <
                                  (other.type == transcritical ? same_singular_point : singular_clearance);
                   });
        });
    }

    Offspring offspring(const TracedCurve& parent, const Event& event) override {
        const Origin origin = Origin::at(problem(), parent, event);
        Offspring result;
        if (event.kind() == PointKind::branch_point)
            switch_branches(workspace(), event, equilibrium_seed(origin), result);
        if (!frozen_)
            return result;
        if (event.kind() == PointKind::branch_point)
            result.seeds.push_back(branch_point_seed(origin, {1, 0}));
        else if (event.kind() == PointKind::fold)
            result.seeds.push_back(fold_seed(origin));
        else
            result.seeds.push_back(hopf_seed(origin, event.crossing_omega));
        return result;
    }

private:
    int free_;
    std::optional<std::pair<int, double>> frozen_;
    FoldingTests folding_;
};

} // namespace

std::unique_ptr<Kind> equilibrium_kind(WorkspaceHandle workspace, int free, const Reals& x, double rate) {
    return std::make_unique<EquilibriumKind>(std::move(workspace), free, x, rate);
}

Seed equilibrium_seed(const Origin& origin) {
    return origin.seed(CurveKind::equilibrium,
                       [origin] { return equilibrium_kind(origin.problem, 0, origin.x, origin.rate); });
}

} // namespace lagcont
