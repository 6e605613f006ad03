// Curves in two parameters along which roots stay on the imaginary axis: G = 0 together with a bordered
// measure of the singularity of Delta (bordered.hpp).
#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {
namespace {

/// A relative size below which a test function is rounding.
constexpr double test_noise = 1e-11;

class CriticalKind : public Kind {
public:
    CriticalKind(Workspace& space, int multiplicity) : Kind(space), multiplicity_(multiplicity) {}

    bool begin(const Reals& x, const Reals& scale) override {
        bordered_.emplace(workspace().states(), multiplicity_, scale, workspace().problem().storage);
        return settle_at(workspace(), x, lambda(x), scale, *bordered_);
    }

    void anchor(const Reals& scale) override { bordered_->anchor(slope_, scale); }

    [[nodiscard]] RootList critical_roots(const Reals& x) const override {
        const double omega = std::abs(lambda(x).imag());
        return RootList(multiplicity_, {.value = {0, omega}, .pair = omega > 0, .critical = true});
    }

protected:
    [[nodiscard]] virtual Complex lambda(std::span<const double> /*x*/) const { return 0; }
    [[nodiscard]] int multiplicity() const { return multiplicity_; }
    [[nodiscard]] const Bordered& null_space() const { return *bordered_; }
    [[nodiscard]] const std::vector<Entry<Complex>>& slope() const { return slope_; }

    /// Evaluates the equilibrium rows, the null vectors, and the transforms that add_gradient() needs.
    bool prepare(std::span<const double> x, std::span<double> residual,
                 std::vector<Entry<double>>& jacobian) {
        if (!equilibrium_rows(x, residual, jacobian))
            return false;
        lambda_ = lambda(x);
        const CharacteristicEntries& delta = workspace().characteristic().entries(lambda_);
        slope_ = delta.slope;
        if (!bordered_->factor(delta.value) || !bordered_->fits())
            return false;
        sensitivity_ = &workspace().evaluator().sensitivity();
        transforms_.clear();
        for (const Transform& known : workspace().characteristic().transforms())
            transforms_.push_back(known.value);
        for (const Kernel& kernel : sensitivity_->kernels)
            transforms_.push_back(kernel.transform(lambda_).value);
        return true;
    }

    /// Adds -p^T (d Delta / dz) q for each coordinate z. If q goes on to the parameters, this is p^T D2F(q,
    /// e_z).
    void add_gradient(const Complexes& p, const Complexes& q, Complexes& gradient) const {
        for (int t = 0; t < count(sensitivity_->terms); ++t)
            if (const Term& term = sensitivity_->terms[t]; term.column < count(q))
                gradient[sensitivity_->coordinates[t]] +=
                    p[term.row] * q[term.column] * (term.coefficient * transforms_[term.kernel + 1]);
        if (workspace().evaluator().linearization().profile.exact() || lambda_ == 0.0)
            return;
        // The collocation profile depends on lambda / rho.
        Complex kernels_slope = -bilinear(p, slope_, q);
        for (int i = 0; i < workspace().states(); ++i)
            if (!workspace().problem().equation->variables()[i].renewal)
                kernels_slope += p[i] * q[i];
        for (int k = 0; k < count(sensitivity_->log_rho_slopes); ++k)
            gradient[workspace().states() + k] -= lambda_ * kernels_slope * sensitivity_->log_rho_slopes[k];
    }

    /// The gradient of the trace of G.
    const Complexes& trace_gradient() {
        gradient_.assign(workspace().coordinates(), 0.0);
        for (int k = 0; k < multiplicity_; ++k)
            add_gradient(bordered_->left(k), bordered_->right(k), gradient_);
        return gradient_;
    }

    /// The size of the gradient last computed, per unit of the scaled coordinates.
    [[nodiscard]] double gradient_size(const Reals& scale) const {
        double size = 0;
        for (int z = 0; z < count(gradient_); ++z)
            size += modulus(gradient_[z]) * scale[z];
        return size;
    }
    [[nodiscard]] const Complexes& gradient() const { return gradient_; }

    /// |p| |q| in the scaled variables. Dividing by it frees a test function of the choice of borders.
    [[nodiscard]] std::pair<double, double> null_lengths(const Reals& scale) const {
        double left = 0;
        double right = 0;
        for (int i = 0; i < workspace().states(); ++i) {
            left += square(bordered_->left(0)[i] * scale[i]);
            right += square(bordered_->right(0)[i] / scale[i]);
        }
        return {std::sqrt(left), std::sqrt(right)};
    }

    /// p Delta'(0) q, which vanishes where the zero root is double with one eigenvector.
    [[nodiscard]] Measured bogdanov_takens_test(const Reals& scale) const {
        if (multiplicity_ > 1)
            return {};
        const auto [left, right] = null_lengths(scale);
        double size = 0;
        for (const Entry<Complex>& entry : slope_)
            size += modulus(bordered_->left(0)[entry.row] * entry.value * bordered_->right(0)[entry.column]);
        return {bilinear(bordered_->left(0), slope_, bordered_->right(0)).real() / (left * right),
                1e-14 * size / (left * right)};
    }

    [[nodiscard]] bool stays_multiple(const Reals& scale) const {
        return multiplicity_ == 1 || bordered_->splitting() <= 1e-8 * gradient_size(scale);
    }

private:
    int multiplicity_;
    std::optional<Bordered> bordered_;
    Complex lambda_;
    std::vector<Entry<Complex>> slope_;
    const Sensitivity* sensitivity_ = nullptr;
    Complexes transforms_;
    Complexes gradient_;
};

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
        add(count(x) - 1, by_omega);
        return true;
    }

    /// The curve is symmetric in omega, and turns back on itself at a Bogdanov-Takens point.
    [[nodiscard]] std::vector<Limit> limits() const override {
        return {{workspace().coordinates(), 0, -1, End::bogdanov_takens, true}};
    }
    [[nodiscard]] std::vector<TestFunction> test_functions() const override {
        return {{PointKind::generalized_hopf}};
    }
    [[nodiscard]] std::optional<PointKind> crossing(bool pair) const override {
        return pair ? PointKind::hopf_hopf : PointKind::zero_hopf;
    }
    [[nodiscard]] bool persists(const Station& /*station*/, const Reals& scale) const override {
        return stays_multiple(scale);
    }

    Readings read(const Station& station, const Reals& /*scale*/) override {
        const double omega = station.x.back();
        const Measured l1 = first_lyapunov(workspace(), station.x, omega, null_space());
        // Eliminating the states and omega, the curve's determinant is det G_y times a positive multiple of
        // the cross product of grad Re lambda with the tangent; and with no unstable root det G_y has the
        // sign (-1)^d.
        const int side = workspace().states() % 2 == 0 ? station.determinant.sign : -station.determinant.sign;
        return {{l1}, omega, std::isfinite(l1.value) ? std::optional(l1.value) : std::nullopt, side};
    }

private:
    [[nodiscard]] Complex lambda(std::span<const double> x) const override { return {0, x.back()}; }
};

class FoldKind final : public CriticalKind {
public:
    explicit FoldKind(Workspace& space) : CriticalKind(space, 1) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        if (!prepare(x, residual, jacobian))
            return false;
        residual.back() = null_space().trace().real();
        const Complexes& by_coordinate = trace_gradient();
        for (int z = 0; z < count(by_coordinate); ++z)
            jacobian.push_back({count(residual) - 1, z, by_coordinate[z].real()});
        return true;
    }

    /// Under symmetry a cusp can lie on a second fold curve, which makes this one's equations singular.
    [[nodiscard]] std::vector<TestFunction> test_functions() const override {
        return {{PointKind::bogdanov_takens}, {PointKind::cusp, true}};
    }
    [[nodiscard]] std::optional<PointKind> crossing(bool pair) const override {
        return pair ? std::optional(PointKind::zero_hopf) : std::nullopt;
    }

    Readings read(const Station& station, const Reals& scale) override {
        const int d = workspace().states();
        const auto [left, right] = null_lengths(scale);
        double quadratic = 0; // p D2F(q, q)
        for (int i = 0; i < d; ++i)
            quadratic += (gradient()[i] * null_space().right(0)[i]).real();
        // u' = a u^2 + b has its two equilibria where a b < 0.
        double unfolding = 0;
        for (const Entry<double>& entry : workspace().evaluator().jacobian())
            if (entry.column >= d)
                unfolding += null_space().left(0)[entry.row].real() * entry.value *
                             (entry.column == d ? -station.tangent[d + 1] : station.tangent[d]);
        return {.tests = {bogdanov_takens_test(scale),
                          {quadratic / (left * right * right),
                           test_noise * gradient_size(scale) / (left * right)}},
                .stable_side = -sign(quadratic * unfolding)};
    }
};

/// Moore's system: G + W mu = 0, Delta(0) singular, and the derivative of G along the sweep in its
/// range. Without mu there would be too many equations; a branch point persists exactly if mu stays 0.
class BranchPointKind final : public CriticalKind {
public:
    BranchPointKind(Workspace& space, int m, std::array<double, 2> sweep)
        : CriticalKind(space, m), sweep_(sweep) {}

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

    [[nodiscard]] std::vector<TestFunction> test_functions() const override {
        return {{PointKind::bogdanov_takens}};
    }
    [[nodiscard]] std::optional<PointKind> crossing(bool pair) const override {
        return pair ? std::optional(PointKind::zero_hopf) : std::nullopt;
    }

    [[nodiscard]] bool persists(const Station& station, const Reals& scale) const override {
        const auto small = [&](double mu) { return std::abs(mu) <= 1e-9 * gradient_size(scale); };
        return stays_multiple(scale) &&
               std::all_of(station.x.begin() + workspace().coordinates(), station.x.end(), small);
    }

    Readings read(const Station& /*station*/, const Reals& scale) override {
        return {.tests = {bogdanov_takens_test(scale)}};
    }

private:
    std::array<double, 2> sweep_;
};

} // namespace

std::unique_ptr<Kind> hopf_kind(Workspace& workspace, int multiplicity) {
    return std::make_unique<HopfKind>(workspace, multiplicity);
}

std::unique_ptr<Kind> fold_kind(Workspace& workspace) {
    return std::make_unique<FoldKind>(workspace);
}

std::unique_ptr<Kind> branch_point_kind(Workspace& workspace, int multiplicity, std::array<double, 2> sweep) {
    return std::make_unique<BranchPointKind>(workspace, multiplicity, sweep);
}

} // namespace lagcont
