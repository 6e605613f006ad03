#include "continuation/equilibria/fold_kind.hpp"

#include "continuation/equilibria/zero_root_kind.hpp"

namespace lagcont {
namespace {

class FoldKind final : public ZeroRootKind {
public:
    FoldKind(WorkspaceHandle space, double rate) : ZeroRootKind(std::move(space), 1, rate) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        return real_root_rows(x, residual, jacobian);
    }

    [[nodiscard]] Rules rules() const override {
        Rules rules = zero_root_rules();
        // Under symmetry a cusp can lie on a second fold curve, which makes this one's equations singular.
        rules.tests.push_back(
            {.name = "cusp", .meaning = {PointKind::cusp}, .singular = true, .reverses = true});
        return rules;
    }

    Readings read(const Station& station, const Reals& scale) override {
        const int d = workspace().states();
        const auto [left, right] = null_lengths(scale);
        const double quadratic = quadratic_form();
        // u' = a u^2 + b has its two equilibria where a b < 0.
        double unfolding = 0;
        for (const Entry<double>& entry : workspace().evaluator().jacobian())
            if (entry.column >= d)
                unfolding += null_space().left(0)[entry.row].real() * entry.value *
                             (entry.column == d ? -station.tangent[d + 1] : station.tangent[d]);
        return {.tests = {bogdanov_takens_test(scale),
                          {quadratic / (left * right * right),
                           coefficient_noise * gradient_size(scale) / (left * right)}},
                .traits = {.stable_side = -sign(quadratic * unfolding)}};
    }

private:
    [[nodiscard]] int branches() const override { return 1; }
};

} // namespace

std::unique_ptr<Kind> fold_kind(WorkspaceHandle workspace, double rate) {
    return std::make_unique<FoldKind>(std::move(workspace), rate);
}

Seed fold_seed(const Origin& origin) {
    return origin.seed(CurveKind::fold, [origin] { return fold_kind(origin.problem, origin.rate); });
}

} // namespace lagcont
