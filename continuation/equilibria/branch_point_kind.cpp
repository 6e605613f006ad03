#include "continuation/equilibria/branch_point_kind.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/zero_root_kind.hpp"

namespace lagcont {
namespace {

class BranchPointKind final : public ZeroRootKind {
public:
    BranchPointKind(const Origin& origin, std::array<double, 2> sweep)
        : ZeroRootKind(origin.problem, origin.multiplicity, origin.rate), sweep_(sweep) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!prepare(x, residual, jacobian))
            return false;
        const int d = workspace().states();
        const int first_mu = workspace().coordinates();
        const auto add_row = [&](int row, Complex value, const Complexes& by_coordinate) {
            residual[row] = value.real();
            for (int z = 0; z < first_mu; ++z)
                jacobian.push_back({row, z, by_coordinate[z].real()});
        };
        add_row(d, null_space().trace(), trace_gradient());
        const Complexes solution = null_space().solve(parameter_derivative(workspace(), sweep_));
        Complexes direction(solution.begin(), solution.begin() + d);
        direction.insert(direction.end(), sweep_.begin(), sweep_.end());
        for (int k = 0; k < multiplicity(); ++k) {
            Complexes by_coordinate(first_mu);
            add_gradient(null_space().left(k), direction, by_coordinate);
            add_row(d + 1 + k, solution[d + k], by_coordinate);
            for (int i = 0; i < d; ++i) {
                residual[i] += null_space().column_border(i, k).real() * x[first_mu + k];
                jacobian.push_back({i, first_mu + k, null_space().column_border(i, k).real()});
            }
        }
        return true;
    }

    [[nodiscard]] Rules rules() const override {
        Rules rules = zero_root_rules();
        rules.tests.push_back({"cusp", {.kind = PointKind::cusp, .deferred = true}});
        return rules;
    }

    [[nodiscard]] bool persists(const Station& station, const Reals& scale) const override {
        const auto small = [&](double mu) { return std::abs(mu) <= coincidence * gradient_size(scale); };
        return RestKind::persists(station, scale) && stays_multiple(scale) &&
               std::all_of(station.x.begin() + workspace().coordinates(), station.x.end(), small);
    }

    Readings read(const Station& /*station*/, const Reals& scale) override {
        return {.tests = {bogdanov_takens_test(scale), cusp_test(scale)}};
    }

    [[nodiscard]] Warning breaks_up(const std::string& origin) const override {
        return {fmt::format("the branch point {} does not persist when {} varies, so it has no curve", origin,
                            problem().varied[1].name)};
    }

private:
    /// The a of u' = a u^2 + b u, which is 0 where the second branch turns from forward to backward. A fold
    /// curve leaves there. At a Bogdanov-Takens point it has a pole.
    [[nodiscard]] Measured cusp_test(const Reals& scale) const {
        const auto [left, right] = null_lengths(scale);
        const double pairing = bogdanov_takens_test(scale).value * left * right * right;
        return {quadratic_form() / pairing,
                coefficient_noise * gradient_size(scale) * right / std::abs(pairing)};
    }

    [[nodiscard]] int branches() const override { return 2; }

    std::array<double, 2> sweep_;
};

} // namespace

Seed branch_point_seed(const Origin& origin, std::array<double, 2> sweep) {
    Seed seed = origin.seed(CurveKind::branch_point,
                            [origin, sweep] { return std::make_unique<BranchPointKind>(origin, sweep); });
    for (int k = 0; k < origin.multiplicity; ++k) {
        seed.x.push_back(0);
        seed.metric.add_hidden(origin.rate > 0 ? origin.rate : 1);
    }
    return seed;
}

} // namespace lagcont
