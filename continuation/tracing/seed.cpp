#include "continuation/tracing/seed.hpp"

#include "continuation/equilibria/problem_limits.hpp"
#include "continuation/equilibria/switching.hpp"

namespace lagcont {
namespace {

class Sower {
public:
    Sower(Workspace& workspace, const TracedCurve& parent, const Event& event)
        : workspace_(workspace), parent_(parent), event_(event) {}

    Offspring run() {
        const bool two_parameters = count(workspace_.problem().varied) == 2;
        const bool on_hopf_curve = parent_.kind == CurveKind::hopf;
        const int most = workspace_.problem().max_unstable;
        switch (event_.kind) {
        case PointKind::branch_point:
            switch_branches(workspace_, event_, plain(CurveKind::equilibrium), result_);
            if (two_parameters)
                add_branch_point_curve();
            break;
        case PointKind::fold:
            if (two_parameters)
                result_.seeds.push_back(plain(CurveKind::fold));
            break;
        case PointKind::hopf:
        case PointKind::hopf_hopf:
            if (two_parameters)
                result_.seeds.push_back(hopf(event_.crossing_omega));
            break;
        case PointKind::zero_hopf:
        case PointKind::bogdanov_takens:
            if (on_hopf_curve)
                add_zero_root_curve();
            else if (event_.kind == PointKind::zero_hopf)
                result_.seeds.push_back(hopf(event_.crossing_omega));
            else if (event_.unstable.value_or(most + 1) <= most)
                add_hopf_curve_from_double_zero();
            break;
        default: break;
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] Seed plain(CurveKind kind) const {
        Seed seed{.kind = kind,
                  .x = event_.x,
                  .metric = parent_.metric,
                  .multiplicity = event_.multiplicity,
                  .rate = event_.speed,
                  .beside = parent_.kind != CurveKind::equilibrium};
        seed.x.resize(workspace_.coordinates());
        seed.metric.truncate(workspace_.coordinates());
        return seed;
    }

    [[nodiscard]] Seed hopf(double omega) const {
        Seed seed = plain(CurveKind::hopf);
        seed.x.push_back(omega);
        seed.metric.add_relative(omega);
        return seed;
    }

    void add_branch_point_curve() {
        Seed seed = plain(CurveKind::branch_point);
        if (seed.beside) // No sweep has crossed this curve, and it may run parallel to one.
            seed.sweep = {0.83 * event_.scale[workspace_.states()],
                          0.56 * event_.scale[workspace_.states() + 1]};
        for (int k = 0; k < seed.multiplicity; ++k) {
            seed.x.push_back(0);
            seed.metric.add_hidden(seed.rate > 0 ? seed.rate : 1);
        }
        result_.seeds.push_back(std::move(seed));
    }

    /// The zero root belongs to a curve of branch points if neither parameter unfolds it, and else to one of
    /// folds.
    void add_zero_root_curve() {
        Bordered null_space(workspace_.states(), event_.multiplicity, event_.scale,
                            workspace_.problem().storage);
        if (!settle_at(workspace_, event_.x, 0, event_.scale, null_space))
            return;
        double unfolding = 0;
        double size = 0;
        for (const Entry<Complex>& entry : workspace_.characteristic().entries(0).slope)
            size += event_.speed * modulus(null_space.left(0)[entry.row] * entry.value) *
                    event_.scale[entry.column];
        for (const Entry<double>& entry : workspace_.evaluator().jacobian()) {
            const double part =
                null_space.left(0)[entry.row].real() * entry.value * event_.scale[entry.column];
            size += std::abs(part);
            unfolding += entry.column >= workspace_.states() ? scattered(entry.column, 1) * part : 0;
        }
        if (std::abs(unfolding) <= 1e-7 * size)
            add_branch_point_curve();
        else if (event_.multiplicity == 1)
            result_.seeds.push_back(plain(CurveKind::fold));
    }

    /// Adds a seed if the Hopf equations have a solution near the Bogdanov-Takens point, on the hyperplane
    /// through that point plus `offset`, orthogonal to `direction` (or, with none, at this omega). Returns
    /// its distance.
    std::optional<double> try_hopf_seed(double omega, const Reals& offset, Reals direction) {
        Seed seed = hopf(20 * omega);
        seed.x.back() = omega;
        const Reals scale = seed.metric.scales(seed.x);
        Reals guess = seed.x;
        std::transform(offset.begin(), offset.end(), guess.begin(), guess.begin(), std::plus());
        direction.resize(guess.size());
        direction.back() = scaled_dot(direction, direction, scale) > 0 ? 0 : 1;
        const std::unique_ptr<Kind> kind = hopf_kind(workspace_, 1);
        Corrector corrector(*kind, count(guess), workspace_.problem().storage);
        std::optional<Station> station = kind->begin(guess, scale)
                                             ? corrector.correct(guess, direction, scale, {.iterations = 30})
                                             : std::nullopt;
        if (!station || !(std::abs(station->x.back()) > 1e-4 * omega))
            return std::nullopt;
        if (station->x.back() < 0) {
            station->x.back() *= -1;
            station->tangent.back() *= -1;
        }
        seed.x.back() = station->x.back();
        const double distance = scaled_distance(station->x, seed.x, scale);
        // Any closer, and the curve could not be told from its mirror image.
        if (distance > 1e-4 && distance < 0.15 &&
            inside(limits_of(workspace_.problem()), station->x, scale)) {
            seed = hopf(20 * station->x.back());
            seed.x = station->x;
            seed.direction = station->tangent;
            seed.beside = false;
            result_.seeds.push_back(std::move(seed));
        }
        return distance;
    }

    /// The Hopf curve leaves a Bogdanov-Takens point along omega: the parameters move like its square.
    void add_hopf_curve_from_double_zero() {
        const double rate = event_.speed > 0 ? event_.speed : 1;
        const int first = workspace_.states();
        const Reals& scale = event_.scale;
        // On a curve of branch points the equations are singular, so the search starts a little to one side.
        const bool two_branches = parent_.kind == CurveKind::branch_point;
        Reals aside(workspace_.coordinates());
        aside[first] =
            two_branches ? -0.002 * event_.tangent[first + 1] * scale[first] / scale[first + 1] : 0;
        aside[first + 1] = two_branches ? 0.002 * event_.tangent[first] * scale[first + 1] / scale[first] : 0;
        bool met = false;
        double omega = 0.1 * rate;
        for (int attempt = 0; attempt < 12 && result_.seeds.empty(); ++attempt) {
            const double distance = try_hopf_seed(omega, aside, {}).value_or(infinity);
            met = met || distance < 0.01;
            omega *= distance <= 1e-4 ? 4 : 0.3;
        }
        if (result_.seeds.empty() && !met)
            result_.failures.emplace_back("the Hopf curve that starts there could not be found");
        if (two_branches)
            add_hopf_curves_on_second_branch(result_.seeds.empty() ? 0.1 * rate : result_.seeds[0].x.back());
    }

    /// Each branch has Hopf curves of its own. Fixing the amplitude along the null vector excludes the first
    /// branch.
    void add_hopf_curves_on_second_branch(double first_omega) {
        const Reals scale(event_.scale.begin(), event_.scale.begin() + workspace_.coordinates());
        Bordered null_space(workspace_.states(), 1, scale, workspace_.problem().storage);
        if (!settle_at(workspace_, event_.x, 0, scale, null_space))
            return;
        Reals q(scale.size());
        for (int i = 0; i < workspace_.states(); ++i)
            q[i] = null_space.right(0)[i].real();
        for (const double side : {1.0, -1.0}) {
            const std::size_t before = result_.seeds.size();
            for (const double amplitude : {0.03, 0.004})
                for (const double omega : {first_omega, first_omega / 8, 5 * first_omega})
                    if (result_.seeds.size() == before)
                        try_hopf_seed(
                            omega,
                            along(Reals(q.size()), side * amplitude / std::sqrt(scaled_dot(q, q, scale)), q),
                            q);
        }
    }

    Workspace& workspace_;
    const TracedCurve& parent_;
    const Event& event_;
    Offspring result_;
};

} // namespace

Offspring offspring(Workspace& workspace, const TracedCurve& parent, const Event& event) {
    return Sower(workspace, parent, event).run();
}

} // namespace lagcont
