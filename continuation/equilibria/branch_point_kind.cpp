#include "continuation/equilibria/branch_point_kind.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/zero_root_kind.hpp"

namespace lagcont {
namespace {

void set_row(int row, Complex value, const Complexes& by_coordinate, std::span<double> residual,
             std::vector<Entry<double>>& jacobian) {
    residual[row] = value.real();
    for (int z = 0; z < count(by_coordinate); ++z)
        jacobian.push_back({row, z, by_coordinate[z].real()});
}

class BranchPointKind : public ZeroRootKind {
public:
    BranchPointKind(const Origin& origin, std::array<double, 2> sweep)
        : ZeroRootKind(origin.problem, origin.multiplicity, origin.rate), sweep_(sweep) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!prepare(x, residual, jacobian))
            return false;
        const int d = workspace().states();
        const int first_mu = workspace().coordinates();
        set_row(d, null_space().trace(), trace_gradient(), residual, jacobian);
        const Complexes solution = null_space().solve(parameter_derivative(workspace(), sweep_));
        Complexes direction(solution.begin(), solution.begin() + d);
        direction.insert(direction.end(), sweep_.begin(), sweep_.end());
        for (int k = 0; k < multiplicity(); ++k) {
            Complexes by_coordinate(first_mu);
            add_gradient(null_space().left(k), direction, by_coordinate);
            set_row(d + 1 + k, solution[d + k], by_coordinate, residual, jacobian);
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

    /// On an edge of the box the coefficient often vanishes just because a rate does.
    bool admits(const Event& event) override {
        const auto on_edge = [&](const Limit& limit) {
            return limit.end == ends::range && limit.excess(event.x) >= 0;
        };
        const std::vector<Limit> limits = limits_of(problem());
        return ZeroRootKind::admits(event) &&
               !(event.kind() == PointKind::cusp && std::any_of(limits.begin(), limits.end(), on_edge));
    }

protected:
    [[nodiscard]] std::array<double, 2> sweep() const { return sweep_; }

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
    [[nodiscard]] bool needs_parameter_columns() const override { return true; }

    std::array<double, 2> sweep_;
};

class LineCrossingKind final : public BranchPointKind {
public:
    using BranchPointKind::BranchPointKind;

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!prepare(x, residual, jacobian))
            return false;
        const int d = workspace().states();
        const int mu = workspace().coordinates();
        const Complexes unfolding = null_space().solve(parameter_derivative(workspace(), sweep()));
        const double angle = std::atan2(unfolding[d + 1].real(), unfolding[d].real());
        const std::array weights{-std::sin(angle), std::cos(angle)};
        Complexes left(d);
        for (int i = 0; i < d; ++i) {
            left[i] = weights[0] * null_space().left(0)[i] + weights[1] * null_space().left(1)[i];
            const double column = (weights[0] * null_space().column_border(i, 0) +
                                   weights[1] * null_space().column_border(i, 1))
                                      .real();
            residual[i] += column * x[mu];
            jacobian.push_back({i, mu, column});
        }
        trace_gradient(); // Its size is the measure of whether the point persists.
        for (int k = 0; k < 2; ++k) {
            Complexes by_coordinate(mu);
            add_gradient(left, null_space().right(k), by_coordinate);
            const Complex value =
                -bilinear(left, workspace().characteristic().entries(0).value, null_space().right(k));
            set_row(d + k, value, by_coordinate, residual, jacobian);
        }
        return true;
    }
};

template <class Which>
Seed seed_with_unknowns(const Origin& origin, std::array<double, 2> sweep, int unknowns) {
    Seed seed = origin.seed(CurveKind::branch_point,
                            [origin, sweep] { return std::make_unique<Which>(origin, sweep); });
    for (int k = 0; k < unknowns; ++k) {
        seed.x.push_back(0);
        seed.metric.add_fixed(origin.rate > 0 ? origin.rate : 1);
    }
    return seed;
}

} // namespace

Seed branch_point_seed(const Origin& origin, std::array<double, 2> sweep) {
    return seed_with_unknowns<BranchPointKind>(origin, sweep, origin.multiplicity);
}

Seed line_crossing_seed(const Origin& origin, std::array<double, 2> sweep) {
    return seed_with_unknowns<LineCrossingKind>(origin, sweep, 1);
}

bool unfolds(Workspace& workspace, const Bordered& null_space, std::array<double, 2> sweep,
             const Event& point) {
    const auto outside_at = [&](const Reals& x) {
        if (!workspace.evaluator().evaluate(x))
            return not_a_number;
        const Complexes solution = null_space.solve(parameter_derivative(workspace, sweep));
        return length_of({solution.begin() + workspace.states(), solution.end()});
    };
    // It is not if it is far smaller at the point than a little way along the line.
    return outside_at(point.x) > short_step * outside_at(along(point.x, short_step, point.tangent));
}

} // namespace lagcont
