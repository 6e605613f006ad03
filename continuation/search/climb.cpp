#include "continuation/search/climb.hpp"

#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {
namespace {

// Lengths are scaled.
constexpr double longest_stride = 0.3;
constexpr double shortest_stride = 1e-4;
/// The step of the differences that give the quadratic model, as a share of the stride.
constexpr double stencil_share = 0.1;
/// A minimum of the model that leaves more than this share of the distance is final.
constexpr double hopeless_share = 0.9;
constexpr int most_models = 12;
constexpr int most_strides = 20;

/// The equilibria on a hyperplane. With the corrector's own, that picks a point of their surface.
class Section final : public RestKind {
public:
    explicit Section(Workspace& space) : RestKind(space, 0) {}

    void place(const Reals& through, const Reals& direction, const Reals& scale) {
        through_ = through;
        normal_ = direction;
        for (int i = 0; i < count(scale); ++i)
            normal_[i] /= square(scale[i]);
    }
    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        residual.back() = 0;
        for (int i = 0; i < count(normal_); ++i) {
            residual.back() += normal_[i] * (x[i] - through_[i]);
            jacobian.push_back({count(residual) - 1, i, normal_[i]});
        }
        return equilibrium_rows(x, residual, jacobian);
    }
    [[nodiscard]] Rules rules() const override { return {}; }
    Readings read(const Station& /*station*/, const Reals& /*scale*/) override { return {}; }

private:
    Reals through_;
    Reals normal_;
};

/// A move in the tangent plane is a complex number: along the first tangent, and along the second.
struct Quadratic {
    Complex gradient;
    double uu;
    double uv;
    double vv;

    [[nodiscard]] double change(Complex move) const {
        const double u = move.real();
        const double v = move.imag();
        return gradient.real() * u + gradient.imag() * v + (uu * u * u + vv * v * v) / 2 + uv * u * v;
    }

    /// The move of at most this length that lowers it most.
    [[nodiscard]] Complex best_move(double radius) const {
        const double determinant = uu * vv - uv * uv;
        const Complex newton = Complex(uv * gradient.imag() - vv * gradient.real(),
                                       uv * gradient.real() - uu * gradient.imag()) /
                               determinant;
        if (uu > 0 && determinant > 0 && modulus(newton) < radius)
            return newton;
        constexpr int directions = 72;
        Complex best;
        for (int k = 0; k < directions; ++k)
            if (const Complex move = std::polar(radius, 2 * pi * k / directions); change(move) < change(best))
                best = move;
        return best;
    }
};

class Climb {
public:
    Climb(Workspace& workspace, const NearMiss& miss, const Metric& metric, const Interval& strip)
        : workspace_(workspace), metric_(metric), section_(workspace),
          corrector_(section_, workspace.problem().storage), limits_(limits_of(workspace.problem())),
          strip_(strip), side_(miss.mode.side()), here_{miss.x, miss.mode.value}, first_(miss.tangent),
          second_(unit_direction(count(miss.x), workspace.states() + 1)) {}

    std::optional<Reals> run() {
        double radius = longest_stride;
        for (int round = 0; round < most_models && radius > shortest_stride; ++round) {
            const std::optional<Quadratic> model =
                renew_tangents() ? fit(stencil_share * radius) : std::nullopt;
            if (!model)
                return std::nullopt;
            const Complex move = model->best_move(radius);
            if (modulus(move) < radius / 2 &&
                margin(here_) + model->change(move) > hopeless_share * margin(here_))
                return std::nullopt;
            int strides = 0;
            for (; strides < most_strides; ++strides) {
                const std::optional<Spot> next = spot_at(move);
                const bool allowed = next && inside(limits_, next->x, scale_);
                if (next && !allowed && margin(*next) < margin(here_) && margin(*next) > 0)
                    return std::nullopt;
                if (!allowed || !(margin(*next) < margin(here_)))
                    break;
                here_ = *next;
                if (margin(here_) < 0)
                    return here_.x;
                if (!strip_.contains(here_.x[workspace_.states() + 1])) // The next line takes over.
                    return std::nullopt;
            }
            radius = strides > 0 ? radius : modulus(move) / 3;
        }
        return std::nullopt;
    }

private:
    struct Spot {
        Reals x;
        Complex root;
    };

    [[nodiscard]] double margin(const Spot& spot) const { return side_ * spot.root.real(); }

    /// Makes the two tangents orthonormal at the present spot.
    bool renew_tangents() {
        scale_ = metric_.scales(here_.x);
        for (const auto& [fixed, renewed] : {std::pair(&first_, &second_), std::pair(&second_, &first_)}) {
            section_.place(here_.x, *fixed, scale_);
            const std::optional<Station> station = corrector_.correct(here_.x, *renewed, scale_, {});
            if (!station)
                return false;
            *renewed = station->tangent;
        }
        const std::optional<Spot> exact = spot_at(0);
        here_ = exact.value_or(here_);
        return exact.has_value();
    }

    std::optional<Spot> spot_at(Complex move) {
        const Reals guess = along(along(here_.x, move.real(), first_), move.imag(), second_);
        section_.place(guess, second_, scale_);
        const std::optional<Station> station = corrector_.correct(guess, first_, scale_, {});
        RootList roots;
        if (!station || !workspace_.spectrum().add(roots, here_.root, {.iterations = 15}) || roots[0].ghost)
            return std::nullopt;
        return Spot{station->x, roots[0].value};
    }

    std::optional<Quadratic> fit(double h) {
        std::array<double, 5> rise{};
        const std::array<Complex, 5> stencil{{{h, 0}, {-h, 0}, {0, h}, {0, -h}, {h, h}}};
        for (int k = 0; k < count(stencil); ++k) {
            const std::optional<Spot> spot = spot_at(stencil[k]);
            if (!spot)
                return std::nullopt;
            rise[k] = margin(*spot) - margin(here_);
        }
        return Quadratic{Complex(rise[0] - rise[1], rise[2] - rise[3]) / (2 * h),
                         (rise[0] + rise[1]) / (h * h), (rise[4] - rise[0] - rise[2]) / (h * h),
                         (rise[2] + rise[3]) / (h * h)};
    }

    Workspace& workspace_;
    const Metric& metric_;
    Section section_;
    Corrector corrector_;
    std::vector<Limit> limits_;
    Interval strip_;
    int side_;
    Spot here_;
    Reals first_;
    Reals second_;
    Reals scale_;
};

} // namespace

std::optional<Reals> climb(Workspace& workspace, const NearMiss& miss, const Metric& metric,
                           const Interval& strip) {
    return Climb(workspace, miss, metric, strip).run();
}

} // namespace lagcont
