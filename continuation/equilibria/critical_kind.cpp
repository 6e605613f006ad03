#include "continuation/equilibria/critical_kind.hpp"

namespace lagcont {
namespace {

/// A multiple root has split if its copies differ by more than a scaled step of this length would move them.
constexpr double largest_splitting = 1e-8;
/// Newton's last step is usually shorter than this share of each unknown. The derivatives of Delta, which are
/// the larger part of the work, may then be kept from before it.
constexpr double same_gradient_share = 1e-7;

} // namespace

Rules CriticalKind::plane_rules() const {
    Rules rules = plain_rules({problem().size() + 1, problem().size()});
    rules.anchored = true;
    return rules;
}

bool CriticalKind::begin(const Reals& x, const Reals& scale) {
    bordered_.emplace(workspace().states(), multiplicity_, scale, workspace().problem().storage);
    return settle_at(workspace(), x, lambda(x), scale, *bordered_);
}

void CriticalKind::add_critical_roots(const Reals& x, RootList& roots) const {
    const double omega = std::abs(lambda(x).imag());
    roots.insert(roots.end(), multiplicity_, {.value = {0, omega}, .pair = omega > 0, .critical = true});
}

bool CriticalKind::prepare(std::span<const double> x, std::span<double> residual,
                           std::vector<Entry<double>>& jacobian) {
    if (!equilibrium_rows(x, residual, jacobian))
        return false;
    lambda_ = lambda(x);
    const CharacteristicEntries& delta = workspace().characteristic().entries(lambda_);
    slope_ = delta.slope;
    if (!bordered_->factor(delta.value) || !bordered_->fits())
        return false;
    const auto is_near = [](double a, double b) {
        return std::abs(a - b) <= same_gradient_share * std::abs(a);
    };
    if (!tests_need_gradient() &&
        std::equal(x.begin(), x.end(), gradient_point_.begin(), gradient_point_.end(), is_near))
        return true;
    gradient_point_.assign(x.begin(), x.end());
    weigh_terms();
    return true;
}

void CriticalKind::weigh_terms() {
    sensitivity_ = &workspace().evaluator().sensitivity(needs_parameter_columns());
    transforms_.clear();
    for (const Transform& known : workspace().characteristic().transforms())
        transforms_.push_back(known.value);
    for (const Kernel& kernel : sensitivity_->kernels)
        transforms_.push_back(kernel.transform(lambda_).value);
    term_weights_.clear();
    for (const Term& term : sensitivity_->terms)
        term_weights_.push_back(term.coefficient * transforms_[term.kernel + 1]);
}

void CriticalKind::add_gradient(const Complexes& p, const Complexes& q, Complexes& gradient) const {
    for (int t = 0; t < count(sensitivity_->terms); ++t)
        if (const Term& term = sensitivity_->terms[t]; term.column < count(q))
            gradient[sensitivity_->coordinates[t]] += p[term.row] * q[term.column] * term_weights_[t];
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

const Complexes& CriticalKind::trace_gradient() {
    gradient_.assign(workspace().coordinates(), 0.0);
    for (int k = 0; k < multiplicity_; ++k)
        add_gradient(bordered_->left(k), bordered_->right(k), gradient_);
    return gradient_;
}

bool CriticalKind::real_root_rows(std::span<const double> x, std::span<double> residual,
                                  std::vector<Entry<double>>& jacobian) {
    if (!prepare(x, residual, jacobian))
        return false;
    residual.back() = null_space().trace().real();
    const Complexes& by_coordinate = trace_gradient();
    for (int z = 0; z < count(by_coordinate); ++z)
        jacobian.push_back({count(residual) - 1, z, by_coordinate[z].real()});
    return true;
}

double CriticalKind::gradient_size(const Reals& scale) const {
    double size = 0;
    for (int z = 0; z < count(gradient_); ++z)
        size += modulus(gradient_[z]) * scale[z];
    return size;
}

std::pair<double, double> CriticalKind::null_lengths(const Reals& scale) const {
    double left = 0;
    double right = 0;
    for (int i = 0; i < workspace().states(); ++i) {
        left += square(bordered_->left(0)[i] * scale[i]);
        right += square(bordered_->right(0)[i] / scale[i]);
    }
    return {std::sqrt(left), std::sqrt(right)};
}

bool CriticalKind::stays_multiple(const Reals& scale) const {
    return multiplicity_ == 1 || bordered_->splitting() <= largest_splitting * gradient_size(scale);
}

} // namespace lagcont
