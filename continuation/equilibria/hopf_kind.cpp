#include "continuation/equilibria/hopf_kind.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/zero_root_kind.hpp"

namespace lagcont {
namespace {

constexpr End at_zero_frequency{"bogdanov_takens"};
/// The sums in l1 cancel in ways that its noise does not see.
constexpr double l1_zero_error = 1e-12;

class HopfKind final : public CriticalKind {
public:
    using CriticalKind::CriticalKind;

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!prepare(x, residual, jacobian))
            return false;
        const int row = workspace().states();
        const auto add = [&](int column, Complex value) {
            jacobian.push_back({row, column, value.real()});
            jacobian.push_back({row + 1, column, value.imag()});
        };
        residual[row] = null_space().trace().real();
        residual[row + 1] = null_space().trace().imag();
        const Complexes& by_coordinate = trace_gradient();
        for (int z = 0; z < count(by_coordinate); ++z)
            add(z, by_coordinate[z]);
        Complex by_omega;
        for (int k = 0; k < multiplicity(); ++k)
            by_omega -= Complex(0, 1) * bilinear(null_space().left(k), slope(), null_space().right(k));
        add(omega_index(problem()), by_omega);
        return true;
    }

    [[nodiscard]] Rules rules() const override {
        Rules rules = plane_rules();
        // The curve is symmetric in omega, and turns back on itself at a Bogdanov-Takens point.
        rules.limits.push_back({omega_index(problem()), 0, -1, at_zero_frequency, true});
        rules.special_ends = {{at_zero_frequency, {PointKind::bogdanov_takens}}};
        rules.tests = {{.name = "l1",
                        .meaning = {PointKind::generalized_hopf},
                        .pole_at_real_crossing = true,
                        .least_error = l1_zero_error}};
        rules.crossings = {
            {Way::pair, {.kind = PointKind::hopf_hopf, .limited = true}},
            {Way::real, {.kind = PointKind::zero_hopf, .limited = problem().search == Search::sweep}}};
        // Through a pitchfork the real root only touches 0. Another Hopf curve crosses this one there.
        rules.tests.push_back({.name = "determinant",
                               .meaning = {.kind = PointKind::zero_hopf, .zero_mode = true, .deferred = true},
                               .singular = true,
                               .role = TestFunction::Role::touching});
        return rules;
    }

    [[nodiscard]] bool tests_need_gradient() const override { return false; }

    [[nodiscard]] bool persists(const Station& station, const Reals& scale) const override {
        return RestKind::persists(station, scale) && stays_multiple(scale);
    }

    Readings read(const Station& station, const Reals& /*scale*/) override {
        const Measured l1 = first_lyapunov(workspace(), station.x, omega(station.x), null_space());
        // Eliminating the states and omega, the curve's determinant is det G_y times a positive multiple of
        // the cross product of grad Re lambda with the tangent; and with no unstable root det G_y has the
        // sign (-1)^d.
        const int side = workspace().states() % 2 == 0 ? station.determinant.sign : -station.determinant.sign;
        if (!log_reference_)
            log_reference_ = station.determinant.log_size;
        return {{l1, {station.determinant.relative_to(*log_reference_), 0}},
                {omega(station.x), l1.reported(), side}};
    }

    bool admits(const Event& event) override {
        if (event.kind() == PointKind::hopf_hopf)
            return has_crossing_pair(workspace(), event);
        const bool zero_root = workspace().move_to(event.x) &&
                               has_root_at(workspace(), 0, omega(event.x),
                                           event.kind() == PointKind::zero_hopf ? singular_clearance : 0);
        // With a zero root besides the pair, l1 is not defined, whatever its limit.
        if (event.kind() == PointKind::generalized_hopf)
            return !zero_root;
        return zero_root && omega(event.x) > singular_clearance * event.scale[omega_index(problem())];
    }

    [[nodiscard]] Traits traits_at(const Reals& x) const override { return {.omega = omega(x)}; }

    void describe(Event& event, Traits& traits) override {
        event.curve_omega = omega(event.x);
        if (event.kind() == PointKind::zero_hopf &&
            !(event.unstable && *event.unstable <= problem().max_unstable))
            event.meaning.deferred = true;
        if (event.kind() == PointKind::generalized_hopf)
            event.l1 = traits.l1 = 0.0;
        if (event.kind() == PointKind::hopf_hopf)
            traits.l1 = lyapunov_at(workspace(), event, event.curve_omega, multiplicity());
    }

    Offspring offspring(const TracedCurve& parent, const Event& event) override {
        const Origin origin = Origin::at(problem(), parent, event);
        if (event.kind() == PointKind::hopf_hopf)
            return {{hopf_seed(origin, event.crossing_omega)}};
        return event.kind() == PointKind::generalized_hopf ? Offspring()
                                                           : zero_root_curve(workspace(), origin, event);
    }

    [[nodiscard]] Warning breaks_up(const std::string& origin) const override {
        return {fmt::format("the multiple pair at {} splits when {} varies, and is not continued", origin,
                            problem().varied[1].name),
                true};
    }

private:
    [[nodiscard]] double omega(std::span<const double> x) const { return x[omega_index(problem())]; }
    [[nodiscard]] Complex lambda(std::span<const double> x) const override { return {0, omega(x)}; }

    std::optional<double> log_reference_;
};

} // namespace

std::unique_ptr<Kind> hopf_kind(WorkspaceHandle workspace, int multiplicity, double rate) {
    return std::make_unique<HopfKind>(std::move(workspace), multiplicity, rate);
}

Seed hopf_seed(const Origin& origin, double omega, std::optional<double> typical_omega) {
    Seed seed = origin.seed(CurveKind::hopf,
                            [origin] { return hopf_kind(origin.problem, origin.multiplicity, origin.rate); });
    seed.x.push_back(omega);
    seed.metric.add_relative(typical_omega.value_or(omega));
    return seed;
}

bool has_crossing_pair(Workspace& workspace, const Event& point) {
    const double omega = point.crossing_omega;
    return workspace.move_to(point.x) && has_root_at(workspace, {0, omega}, omega, singular_clearance);
}

std::optional<double> lyapunov_at(Workspace& workspace, const Event& point, double omega, int multiplicity) {
    if (std::min(multiplicity, workspace.states()) > 1 || point.on_neutral_curve)
        return std::nullopt;
    Bordered null_space(workspace.states(), 1, point.scale, workspace.problem().storage);
    if (!settle_at(workspace, point.x, {0, omega}, point.scale, null_space))
        return std::nullopt;
    return first_lyapunov(workspace, point.x, omega, null_space).reported();
}

} // namespace lagcont
