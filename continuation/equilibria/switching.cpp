#include "continuation/equilibria/switching.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/equilibrium_kind.hpp"

namespace lagcont {
namespace {

/// How far from the branch point a new branch is picked up.
constexpr double seed_distance = 0.023;
constexpr int largest_multiplicity = 8;
/// A half-branch that is outside the limits this close to the point is outside altogether.
constexpr double first_inch = 1e-6;
/// A solution belongs to the new branch if it is within this share of the distance between the two tangents.
constexpr double own_share = 0.25;

// The search all around a multiple point. Its distances are in units of seed_distance.
constexpr std::array near_distances{3.0, 1.0, 0.2};
constexpr std::array far_distances{9.0, 20.0, 45.0};
/// Above the first amplification a solution is discarded. Above the second, others may have been lost.
constexpr double useless_amplification = 1e9;
constexpr double doubtful_amplification = 1e7;
/// Directions from the point that are closer than this belong to one half-branch.
constexpr double same_ray = 0.02;
/// A branch comes from the point if its tangent has at least this cosine with the direction from there.
constexpr double radial_cosine = 0.9;

/// Spreads a number in (0, 1) like a normal distribution, so that a vector of such points in any direction.
double bell_shaped(double uniform) {
    return std::atanh(1.98 * uniform - 0.99);
}

Reals unit(Reals v, const Reals& scale) {
    const double length = std::sqrt(scaled_dot(v, v, scale));
    for (double& component : v)
        component /= length;
    return v;
}

/// branching_space(), made orthonormal in the point's scales. The last vector is the only one that moves the
/// parameter.
std::vector<Reals> orthonormal_space(Workspace& workspace, const Slice& slice, const Bordered& null_space,
                                     const Reals& scale) {
    std::vector<Reals> basis;
    for (const Complexes& direction :
         branching_space(workspace, null_space, slice.direction(workspace.problem()))) {
        Reals v;
        for (const Complex component : direction)
            v.push_back(component.real());
        for (const Reals& earlier : basis)
            v = along(v, -scaled_dot(v, earlier, scale), earlier);
        basis.push_back(unit(v, scale));
    }
    return basis;
}

/// At a simple branch point the tangents alpha u + beta v solve uu alpha^2 + 2 uv alpha beta + vv beta^2 = 0.
struct BranchingEquation {
    double uu;
    double uv;
    double vv;

    BranchingEquation(Workspace& workspace, const Reals& x, const Bordered& null_space,
                      const std::vector<Reals>& basis) {
        const Complexes u(basis[0].begin(), basis[0].end());
        const Complexes v(basis[1].begin(), basis[1].end());
        uu = second_derivative(workspace, x, null_space.left(0), u, u);
        uv = second_derivative(workspace, x, null_space.left(0), u, v);
        vv = second_derivative(workspace, x, null_space.left(0), v, v);
    }
};

class Switcher {
public:
    Switcher(Workspace& workspace, const Slice& slice, const Event& point, const Seed& model,
             Offspring& offspring)
        : workspace_(workspace), slice_(slice), point_(point), model_(model), offspring_(offspring),
          scale_(point.scale), kind_(workspace, slice), corrector_(kind_, workspace.problem().storage),
          known_(unit(point.tangent, scale_)) {}

    void run() {
        if (point_.multiplicity > largest_multiplicity) {
            offspring_.failures.push_back(
                fmt::format("branches are not sought at a multiplicity above {}", largest_multiplicity));
            return;
        }
        if (const std::optional<Bordered> space = branch_point_null_space(workspace_, point_)) {
            const Bordered& null_space = *space;
            const std::vector<Reals> basis = orthonormal_space(workspace_, slice_, null_space, scale_);
            if (null_space.multiplicity() > 1 || !along_second_tangent(null_space, basis))
                search_all_around(basis);
        }
        if (!found_)
            offspring_.failures.emplace_back("no second branch could be found through it");
    }

private:
    /// False if the station is outside the limits.
    bool add(const Station& station) {
        if (!inside(slice_.limits, station.x, scale_))
            return false;
        Seed seed = model_;
        seed.x = station.x;
        seed.direction = station.tangent;
        offspring_.seeds.push_back(std::move(seed));
        return true;
    }

    bool along_second_tangent(const Bordered& null_space, const std::vector<Reals>& basis) {
        const auto [uu, uv, vv] = BranchingEquation(workspace_, point_.x, null_space, basis);
        const double discriminant = uv * uv - uu * vv;
        if (!(discriminant > 0))
            return false;
        const double root = -(uv + std::copysign(std::sqrt(discriminant), uv));
        const auto tangent = [&](double alpha, double beta) {
            return unit(along(along(Reals(scale_.size()), alpha, basis[0]), beta, basis[1]), scale_);
        };
        Reals fresh = tangent(root, uu);
        Reals old = tangent(vv, root);
        if (std::abs(scaled_dot(fresh, known_, scale_)) > std::abs(scaled_dot(old, known_, scale_)))
            fresh.swap(old);
        const double sine = std::sqrt(std::max(1 - square(scaled_dot(fresh, old, scale_)), 0.0));
        // One seed will do: its curve is traced back through the point and out on the other side.
        const std::size_t before = offspring_.seeds.size();
        const bool forward = along_half_branch(fresh, seed_distance, sine);
        const bool backward =
            offspring_.seeds.size() == before && along_half_branch(fresh, -seed_distance, sine);
        found_ = offspring_.seeds.size() > before || (forward && backward);
        return found_;
    }

    /// True if the half-branch has been found, or lies outside the limits. `sine` is of its angle with the
    /// old branch.
    bool along_half_branch(const Reals& tangent, double distance, double sine) {
        if (!inside(slice_.limits, along(point_.x, first_inch * sign(distance), tangent), scale_))
            return true;
        // Come closer if the branch bends toward the old one, or soon leaves the limits.
        bool outside = false;
        for (int attempt = 0; attempt < 6 && !(outside && attempt > 3); ++attempt, distance /= 6) {
            const Reals guess = along(point_.x, distance, tangent);
            const std::optional<Station> station =
                corrector_.correct(guess, tangent, scale_, {.iterations = 12});
            if (!station ||
                scaled_distance(station->x, guess, scale_) > own_share * sine * std::abs(distance))
                outside = outside || (!station && corrector_.met_undefined() && attempt > 3);
            else if (add(*station))
                return true;
            else
                outside = true;
        }
        return outside;
    }

    /// With a multiple zero root, or a degenerate branching equation: Newton's method from many directions.
    void search_all_around(const std::vector<Reals>& basis) {
        if (search_at(basis, near_distances))
            return;
        // Under much symmetry the equations are poorly conditioned near the point, and the search widens.
        for (const double distance : far_distances)
            search_at(basis, {&distance, 1});
    }

    /// The distances come farthest first. True if branches were found, and those at
    /// the first distance are well conditioned.
    bool search_at(const std::vector<Reals>& basis, std::span<const double> distances) {
        bool sound = true;
        const int m = count(basis) - 1;
        const int wanted = std::min(45 * m * (1 << m), 6000);
        const int attempts = std::max(wanted / (1 + workspace_.states() / 30), 30 * m);
        std::vector<Reals> rays{known_, along(Reals(scale_.size()), -1, known_)};
        for (int attempt = 0; attempt < attempts; ++attempt) {
            // Branches of pitchfork type leave at a fixed parameter, and attract only directions close to
            // that.
            Reals direction(scale_.size());
            for (int k = 0; k < m + attempt % 2; ++k)
                direction = along(direction, bell_shaped(scattered(attempt, k)), basis[k]);
            direction = unit(direction, scale_);
            const int stage = count(distances) * attempt / attempts;
            const double distance = seed_distance * distances[stage];
            const std::optional<Station> station = corrector_.correct(along(point_.x, distance, direction),
                                                                      direction, scale_, {.iterations = 30});
            if (!station || station->amplification > useless_amplification ||
                scaled_distance(station->x, point_.x, scale_) > 3 * distance)
                continue;
            const Reals ray = unit(along(station->x, -1, point_.x), scale_);
            const auto repeats = [&](const Reals& other) {
                return scaled_distance(ray, other, scale_) < same_ray;
            };
            const bool heads_for_point = std::abs(scaled_dot(ray, station->tangent, scale_)) > radial_cosine;
            if (heads_for_point && std::none_of(rays.begin(), rays.end(), repeats)) {
                rays.push_back(ray);
                add(*station);
                found_ = true;
                sound = sound && (stage > 0 || station->amplification < doubtful_amplification);
            }
        }
        return found_ && sound;
    }

    Workspace& workspace_;
    const Slice& slice_;
    const Event& point_;
    const Seed& model_;
    Offspring& offspring_;
    const Reals& scale_;
    EquilibriumKind kind_;
    Corrector corrector_;
    Reals known_;
    bool found_ = false;
};

} // namespace

Offspring switch_branches(Workspace& workspace, const Slice& slice, const Event& point, const Seed& model) {
    Offspring offspring;
    Switcher(workspace, slice, point, model, offspring).run();
    return offspring;
}

std::optional<Bordered> branch_point_null_space(Workspace& workspace, const Event& point) {
    const int d = workspace.states();
    const Storage storage = workspace.problem().storage;
    int m = std::min(point.multiplicity, d);
    if (m < d) {
        // One more dimension is lost if the measure of that is far smaller here than a little way along the
        // curve.
        Bordered larger(d, m + 1, point.scale, storage);
        const auto measure = [&](const Reals& x) {
            return workspace.move_to(x) && larger.factor(workspace.characteristic().entries(0).value)
                       ? modulus(larger.trace()) + larger.splitting()
                       : not_a_number;
        };
        m += measure(point.x) < short_step * measure(along(point.x, short_step, point.tangent)) ? 1 : 0;
    }
    Bordered null_space(d, m, point.scale, storage);
    return settle_at(workspace, point.x, 0, point.scale, null_space) ? std::optional(std::move(null_space))
                                                                     : std::nullopt;
}

std::string branch_point_type(Workspace& workspace, const Slice& slice, const Event& point,
                              const Bordered& null_space) {
    if (null_space.multiplicity() > 1)
        return "multiple";
    const BranchingEquation equation(workspace, point.x, null_space,
                                     orthonormal_space(workspace, slice, null_space, point.scale));
    if (std::isnan(equation.uu))
        return "";
    const double negligible =
        std::max(same_singular_point, 100 * point.blur) * (std::abs(equation.uv) + std::abs(equation.vv));
    return std::abs(equation.uu) <= negligible ? "pitchfork" : transcritical;
}

} // namespace lagcont
