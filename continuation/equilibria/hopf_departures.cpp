#include "continuation/equilibria/hopf_departures.hpp"

#include "continuation/equilibria/hopf_kind.hpp"
#include "continuation/equilibria/normal_form.hpp"

namespace lagcont {
namespace {

/// The first frequency tried, as a share of a typical root, and the factors by which it is then raised or
/// lowered.
constexpr double first_omega_share = 0.1;
constexpr double omega_up = 4;
constexpr double omega_down = 0.3;
/// From a double zero root, the frequency will grow along the curve to about this multiple of the seed's.
constexpr double expected_growth = 20;
/// A solution whose frequency has fallen below this share of the guess is the zero root's own curve.
constexpr double collapsed_share = 1e-4;
/// The distances from the point: of the farthest seed, and of a solution that proves the curve's existence
/// even if it is outside the limits.
constexpr double farthest_seed = 0.15;
constexpr double proving_distance = 0.01;
/// How far to one side of a curve of branch points, where the equations are singular, the search starts.
constexpr double side_offset = 0.002;
/// The distances along the null vector at which the second branch is tried.
constexpr std::array amplitudes{0.03, 0.004};

class HopfSearch {
public:
    HopfSearch(Workspace& workspace, const Origin& origin, const Event& point)
        : workspace_(workspace), origin_(origin), point_(point), omega_(omega_index(origin.problem)) {}

    Offspring from_double_zero(bool two_branches) {
        const double first_omega = first_omega_share * (point_.speed > 0 ? point_.speed : 1);
        const Reals offset = two_branches ? beside_curve() : Reals();
        bool exists = false;
        double omega = first_omega;
        for (int attempt = 0; attempt < 12 && result_.seeds.empty(); ++attempt) {
            const double distance = try_seed(omega, offset, {}).value_or(infinity);
            exists = exists || distance < proving_distance;
            omega *= distance <= singular_clearance ? omega_up : omega_down;
        }
        // Where two thresholds meet, the double zero root need not have a Hopf curve on either branch.
        if (result_.seeds.empty() && !exists && !two_branches)
            result_.failures.emplace_back("the Hopf curve that starts there could not be found");
        omega = result_.seeds.empty() ? first_omega : result_.seeds[0].x[omega_];
        if (two_branches)
            try_second_branch({omega, omega / 8, 5 * omega});
        return std::move(result_);
    }

    Offspring from_zero_hopf() {
        growth_ = 1;
        try_second_branch({point_.crossing_omega});
        for (Seed& seed : result_.seeds)
            seed.deferred = true;
        return std::move(result_);
    }

private:
    [[nodiscard]] Reals beside_curve() const {
        const int p = workspace_.states();
        const int q = p + 1;
        Reals offset(workspace_.coordinates());
        offset[p] = -side_offset * point_.tangent[q] * point_.scale[p] / point_.scale[q];
        offset[q] = side_offset * point_.tangent[p] * point_.scale[q] / point_.scale[p];
        return offset;
    }

    /// Adds a seed if the Hopf equations have a solution near the point, on the hyperplane through the point
    /// plus `offset` that is orthogonal to `direction` (or, with none, at this omega). Returns its distance.
    std::optional<double> try_seed(double omega, const Reals& offset, Reals direction) {
        Seed seed = hopf_seed(origin_, omega, growth_ * omega);
        const Reals scale = seed.metric.scales(seed.x);
        Reals guess = seed.x;
        std::transform(offset.begin(), offset.end(), guess.begin(), guess.begin(), std::plus());
        direction.resize(guess.size());
        direction[omega_] = scaled_dot(direction, direction, scale) > 0 ? 0 : 1;
        const std::unique_ptr<Kind> kind = hopf_kind(workspace_, 1);
        Corrector corrector(*kind, workspace_.problem().storage);
        std::optional<Station> station = kind->begin(guess, scale)
                                             ? corrector.correct(guess, direction, scale, {.iterations = 30})
                                             : std::nullopt;
        if (!station || !(std::abs(station->x[omega_]) > collapsed_share * omega))
            return std::nullopt;
        if (station->x[omega_] < 0) {
            station->x[omega_] *= -1;
            station->tangent[omega_] *= -1;
        }
        seed.x[omega_] = station->x[omega_];
        const double distance = scaled_distance(station->x, seed.x, scale);
        // Any closer, and the curve could not be told from its mirror image at -omega.
        if (distance > singular_clearance && distance < farthest_seed &&
            inside(limits_of(workspace_.problem()), station->x, scale)) {
            seed = hopf_seed(origin_, station->x[omega_], growth_ * station->x[omega_]);
            seed.x = station->x;
            seed.direction = station->tangent;
            seed.entry = Seed::Entry::at;
            result_.seeds.push_back(std::move(seed));
        }
        return distance;
    }

    /// Fixing the amplitude along the null vector excludes the first branch.
    void try_second_branch(const Reals& omegas) {
        const Reals scale(point_.scale.begin(), point_.scale.begin() + workspace_.coordinates());
        Bordered null_space(workspace_.states(), 1, scale, workspace_.problem().storage);
        if (!settle_at(workspace_, point_.x, 0, scale, null_space))
            return;
        Reals q(scale.size());
        for (int i = 0; i < workspace_.states(); ++i)
            q[i] = null_space.right(0)[i].real();
        for (const double side : {1.0, -1.0}) {
            const std::size_t before = result_.seeds.size();
            for (const double amplitude : amplitudes)
                for (const double omega : omegas)
                    if (result_.seeds.size() == before)
                        try_seed(
                            omega,
                            along(Reals(q.size()), side * amplitude / std::sqrt(scaled_dot(q, q, scale)), q),
                            q);
        }
    }

    Workspace& workspace_;
    const Origin& origin_;
    const Event& point_;
    int omega_;
    double growth_ = expected_growth;
    Offspring result_;
};

} // namespace

Offspring hopf_curves_from_double_zero(Workspace& workspace, const Origin& origin, const Event& point,
                                       bool two_branches) {
    return HopfSearch(workspace, origin, point).from_double_zero(two_branches);
}

Offspring hopf_curves_on_second_branch(Workspace& workspace, const Origin& origin, const Event& point) {
    return HopfSearch(workspace, origin, point).from_zero_hopf();
}

} // namespace lagcont
