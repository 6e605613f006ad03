#include "continuation/equilibria/normal_form.hpp"

#include "core/spectrum/modal_history.hpp"

namespace lagcont {
namespace {

/// The length of a null vector in the user's variables.
double visible_length(const Workspace& workspace, const Complexes& q) {
    return length_of(std::span(q).first(workspace.problem().equation->visible()));
}

void take_coefficients(const std::vector<Jet>& F, Jet::Monomial monomial, Complexes& values) {
    values.clear();
    for (const Jet& jet : F)
        values.push_back(jet.part[monomial]);
}

/// Overwrites b with Delta(lambda)^-1 b. False if lambda is a root, unless b is zero, as under odd symmetry.
bool solve_at(Workspace& workspace, Complex lambda, double omega, Complexes& b) {
    if (length_of(b) == 0)
        return true;
    if (has_root_at(workspace, lambda, omega))
        return false;
    LinearSolver<Complex>& solver = workspace.scratch_solver();
    if (!solver.factor(workspace.states(), workspace.characteristic().entries(lambda).value))
        return false;
    solver.solve(b);
    return true;
}

} // namespace

bool has_root_at(Workspace& workspace, Complex lambda, double omega, double blur) {
    constexpr double rounding_share = 1e-9;
    const DeterminantSample sample = workspace.characteristic().sample(lambda);
    return sample.at_root() || sample.noise >= 1 ||
           !(modulus(sample.log_slope) * (rounding_share + blur) * omega < 1);
}

Measured first_lyapunov(Workspace& workspace, const Reals& x, double omega, const Bordered& null_space) {
    if (null_space.multiplicity() > 1 || !(omega > 0))
        return {};
    const Complex rate(0, omega);
    const Complexes& p = null_space.left(0);
    auto& [jets, F, q, cubic, half_h20, h11] = workspace.scratch_expansion();
    q = null_space.right(0);
    const double length = visible_length(workspace, q);
    for (Complex& component : q)
        component /= length;
    const Complex normalization = bilinear(p, workspace.characteristic().entries(rate).slope, q);

    ModalHistory history(*workspace.problem().equation, x, workspace.evaluator().linearization().profile,
                         jets);
    history.set(Jet::a, rate, q);
    for (Complex& component : q)
        component = std::conj(component);
    history.set(Jet::b, -rate, q);
    history.set(Jet::aa, 2.0 * rate, {});
    history.set(Jet::aab, rate, {});
    workspace.evaluator().expand(history, F);
    take_coefficients(F, Jet::aab, cubic);
    // On the history a phi + b conj(phi) + a^2 h20 / 2 + ab h11, the coefficient of a^2 b is the bracket in
    // c1.
    take_coefficients(F, Jet::aa, half_h20);
    take_coefficients(F, Jet::ab, h11);
    if (!solve_at(workspace, 2.0 * rate, omega, half_h20) || !solve_at(workspace, 0, omega, h11))
        return {};
    history.set(Jet::aa, 2.0 * rate, half_h20);
    history.set(Jet::ab, 0, h11);
    workspace.evaluator().expand(history, F);

    Complex c1;
    double size = 0;
    for (int i = 0; i < count(F); ++i) {
        c1 += p[i] * F[i].part[Jet::aab];
        size += modulus(p[i]) * (modulus(F[i].part[Jet::aab]) + modulus(cubic[i]));
    }
    // If the critical mode is linear, every term is rounding in the eigenvector, and far below the size that
    // a nonlinearity on the scale of the states would give.
    double natural = 0;
    for (int i = 0; i < count(q); ++i)
        natural += square(q[i] / null_space.scale()[i]);
    return {(c1 / normalization).real() / omega,
            coefficient_noise * size / modulus(normalization) / omega + epsilon * natural};
}

double second_derivative(Workspace& workspace, const Reals& x, const Complexes& p, const Complexes& u,
                         const Complexes& v) {
    ModalHistory history(*workspace.problem().equation, x, workspace.evaluator().linearization().profile,
                         workspace.scratch_expansion().history);
    history.set(Jet::a, 0, u);
    history.set(Jet::b, 0, v);
    std::vector<Jet> F;
    workspace.evaluator().expand(history, F);
    double sum = 0;
    for (int i = 0; i < count(F); ++i)
        sum += product(p[i].real(), F[i].part[Jet::ab].real());
    return sum;
}

double fold_coefficient(Workspace& workspace, const Reals& x, const Bordered& null_space) {
    const Complexes& p = null_space.left(0);
    const Complexes& q = null_space.right(0);
    const Complex largest = *std::max_element(q.begin(), q.begin() + workspace.problem().equation->visible(),
                                              [](Complex a, Complex b) { return square(a) < square(b); });
    const double normalization = bilinear(p, workspace.characteristic().entries(0).slope, q).real();
    return second_derivative(workspace, x, p, q, q) /
           (2 * normalization * sign(largest.real()) * visible_length(workspace, q));
}

Complexes parameter_derivative(Workspace& workspace, std::array<double, 2> direction) {
    Complexes column(workspace.states());
    for (const Entry<double>& entry : workspace.evaluator().jacobian())
        if (entry.column >= workspace.states())
            column[entry.row] += entry.value * direction[entry.column - workspace.states()];
    return column;
}

std::vector<Complexes> branching_space(Workspace& workspace, const Bordered& null_space,
                                       std::array<double, 2> sweep) {
    std::vector<Complexes> basis;
    basis.reserve(null_space.multiplicity() + 1);
    for (int k = 0; k < null_space.multiplicity(); ++k)
        basis.push_back(null_space.right(k));
    // Delta(0) is -G_y, so Delta(0) u = G_p keeps G at zero.
    basis.push_back(null_space.solve(parameter_derivative(workspace, sweep)));
    for (Complexes& direction : basis) {
        direction.resize(workspace.states());
        direction.resize(workspace.coordinates());
    }
    std::copy_n(sweep.begin(), workspace.problem().varied.size(), basis.back().begin() + workspace.states());
    return basis;
}

} // namespace lagcont
