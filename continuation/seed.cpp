#include "seed.hpp"

#include "problem_limits.hpp"
#include "switching.hpp"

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
        if (!workspace_.move_to(event_.x) ||
            !null_space.settle(workspace_.characteristic().entries(0), event_.scale))
            return;
        double unfolding = 0;
        double size = event_.speed;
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

    /// On a curve of branch points each of the two branches has a Hopf curve of its own, and the equations
    /// are singular between them: look on both sides, and on both branches.
    std::vector<Reals> guesses_near_double_zero() {
        const Reals point = plain(CurveKind::hopf).x;
        Bordered null_space(workspace_.states(), 1, event_.scale, workspace_.problem().storage);
        if (parent_.kind != CurveKind::branch_point || !workspace_.move_to(point) ||
            !null_space.settle(workspace_.characteristic().entries(0), event_.scale))
            return {point};
        const Reals scale(event_.scale.begin(), event_.scale.begin() + workspace_.coordinates());
        Reals q(point.size());
        for (int i = 0; i < workspace_.states(); ++i)
            q[i] = null_space.right(0)[i].real();
        const int first = workspace_.states();
        Reals across(point.size());
        across[first] = -event_.tangent[first + 1] * scale[first] / scale[first + 1];
        across[first + 1] = event_.tangent[first] * scale[first + 1] / scale[first];
        std::vector<Reals> guesses;
        for (const double amplitude : {0.0, 0.05, -0.05})
            for (const double offset : {0.002, -0.002})
                guesses.push_back(
                    along(along(point, amplitude / std::sqrt(scaled_dot(q, q, scale)), q), offset, across));
        return guesses;
    }

    /// The Hopf curve leaves a Bogdanov-Takens point along omega: the parameters move like its square.
    void add_hopf_curve_from_double_zero() {
        const std::unique_ptr<Kind> kind = hopf_kind(workspace_, 1);
        Corrector corrector(*kind, workspace_.coordinates() + 1, workspace_.problem().storage);
        const std::vector<Reals> guesses = guesses_near_double_zero();
        bool met = false;
        double omega = 0.1 * (event_.speed > 0 ? event_.speed : 1);
        for (int attempt = 0; attempt < 12 && result_.seeds.empty(); ++attempt) {
            Seed seed = hopf(20 * omega);
            seed.x.back() = omega;
            seed.direction = unit_direction(count(seed.x), count(seed.x) - 1);
            seed.beside = false;
            const Reals scale = seed.metric.scales(seed.x);
            const Reals centre = seed.x;
            double moved = 0;
            for (Reals guess : guesses) {
                guess.push_back(omega);
                const std::optional<Station> station =
                    kind->begin(guess, scale)
                        ? corrector.correct(guess, seed.direction, scale, {.iterations = 25})
                        : std::nullopt;
                const double distance = station ? scaled_distance(station->x, centre, scale) : 0;
                moved = std::max(moved, distance);
                met = met || (station && distance < 0.01);
                if (station && distance < 0.15 &&
                    inside(limits_of(workspace_.problem()), station->x, scale)) {
                    seed.x = station->x;
                    result_.seeds.push_back(seed);
                }
            }
            // Too close, the curve cannot be told from its mirror image; too far, it may be another.
            const bool too_close = moved > 0 && moved < 2e-4;
            if ((too_close || moved > 0.15) && attempt < 6 && (too_close || attempt < 2))
                result_.seeds.clear();
            omega *= too_close ? 4 : 0.3;
        }
        if (result_.seeds.empty() && !met)
            result_.failures.emplace_back("the Hopf curve that starts there could not be found");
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
