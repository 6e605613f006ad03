#include "core/pseudospectral/psd_jacobian.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {
namespace {

/// Spectra's operators are real. The real part of the resolvent has the same eigenvectors as the matrix, and
/// a Rayleigh quotient then gives each one's eigenvalue, as proposed by Parlett and Saad (1987).
Complexes eigenvalues_from_resolvent(int size, Complex shift, const std::function<void(Complexes&)>& solve,
                                     int wanted) {
    Complexes x(size);
    const auto real_part = [&](const double* in, double* out) {
        std::copy_n(in, size, x.begin());
        solve(x);
        std::transform(x.begin(), x.end(), out, [](Complex z) { return z.real(); });
    };
    Complexes found;
    for (const auto& [value, vector] : dominant_eigenpairs(size, real_part, wanted)) {
        if (value.imag() < 0)
            continue;
        x = vector;
        solve(x);
        Complex image;
        double length = 0;
        for (int k = 0; k < size; ++k) {
            image += std::conj(vector[k]) * x[k];
            length += square(vector[k]);
        }
        const Complex eigenvalue = shift - length / image;
        found.emplace_back(eigenvalue.real(), value.imag() > 0 ? std::abs(eigenvalue.imag()) : 0);
    }
    return found;
}

} // namespace

CompositeLayout automatic_layout(const Linearization& linearization, int level) {
    CompositeLayout layout;
    double tail = 0;
    double growth = 0;
    for (const Kernel& kernel : linearization.kernels)
        layout.span = std::max(layout.span, kernel.last_feature());
    for (const Kernel& kernel : linearization.kernels)
        if (kernel.use().truncated) {
            tail = std::max(tail, kernel.longest_lag() - layout.span);
            growth = kernel.use().growth;
        }
    constexpr double least_head_share = 1e-3; // A shorter head is left to the tail's first nodes.
    if (layout.span > least_head_share * tail)
        layout.chebyshev_nodes = 10 << level;
    if (tail > 0) {
        // Over the tail the kernels fall by about exp(-40), and rho is half that rate. But the grid
        // sees no root left of -rho.
        layout.rho = std::max(20 / tail, growth);
        layout.tail_nodes = std::min(6 << level, 48);
    }
    if (layout.chebyshev_nodes + layout.tail_nodes == 0) // Every delay is 0, and any grid will do.
        layout = {1, 1, 0, 0};
    return layout;
}

PsdJacobian::PsdJacobian(const std::vector<Variable>& variables, const Linearization& linearization,
                         HistoryGrid grid)
    : variables_(variables), linearization_(linearization), grid_(std::move(grid)),
      layout_(variables, grid_.N()), differentiation_(grid_.differentiation()),
      rows_(linearization.kernels.size()) {
    // With N fixed the kernels' own nodes were fitted to the polynomials; the automatic grid needs more.
    const HistoryGrid::Piece& head = grid_.pieces().front();
    const double width = 12 * grid_.lag(head.size - 1) / head.size;
    const int parts = linearization.profile.exact() ? 1 + grid_.N() / 12 : 1;
    for (const Term& term : linearization.terms) {
        if (term.kernel == Term::present)
            continue;
        const int order = variables[term.column].renewal ? 1 : 0;
        Reals& row = rows_[term.kernel][order];
        if (!row.empty())
            continue;
        row.resize(grid_.N() + 1);
        for (const Tap& tap : linearization.kernels[term.kernel].taps(width, parts))
            grid_.add_basis(tap.lag, order, tap.weight, row);
    }
}

const Reals& PsdJacobian::row_of(const Term& term) const {
    return rows_[term.kernel][variables_[term.column].renewal ? 1 : 0];
}

double PsdJacobian::inflow(bool renewal, int j) const {
    return renewal ? -grid_.weight(j + 1) : differentiation_(j, 0);
}

template <class Add, class AddValue>
void PsdJacobian::spread(const Term& term, Add add, AddValue add_value) const {
    const bool renewal = variables_[term.column].renewal;
    if (term.kernel == Term::present) {
        if (renewal)
            add_value(term.column, term.coefficient);
        else
            add(layout_.present[term.column], term.coefficient);
        return;
    }
    const Reals& row = row_of(term);
    if (!renewal)
        add(layout_.present[term.column], term.coefficient * row[0]);
    for (int j = 0; j < grid_.N(); ++j)
        add(layout_.history[term.column] + j, term.coefficient * row[j + 1]);
}

DenseMatrix PsdJacobian::matrix() const {
    const int d = count(variables_);
    // DF = direct + coupling * DF, where the coupling is through undelayed renewal variables.
    DenseMatrix transposed_DF(size(), d);
    std::vector<Entry<double>> coupling;
    coupling.reserve(d);
    for (int i = 0; i < d; ++i)
        coupling.push_back({i, i, 1});
    for (const Term& term : linearization_.terms)
        spread(
            term, [&](int unknown, double factor) { transposed_DF(unknown, term.row) += factor; },
            [&](int variable, double factor) { coupling.push_back({term.row, variable, -factor}); });
    if (count(coupling) > d) {
        LinearSolver<double> solver;
        if (!solver.factor(d, coupling))
            return {};
        for (int unknown = 0; unknown < size(); ++unknown)
            solver.solve({&transposed_DF(unknown, 0), static_cast<std::size_t>(d)});
    }

    DenseMatrix J(size(), size());
    for (int i = 0; i < d; ++i) {
        const bool renewal = variables_[i].renewal;
        const auto add_DF = [&](int row, double factor) {
            for (int unknown = 0; unknown < size(); ++unknown)
                J(row, unknown) += factor * transposed_DF(unknown, i);
        };
        if (!renewal)
            add_DF(layout_.present[i], 1);
        for (int j = 0; variables_[i].delayed && j < grid_.N(); ++j) {
            const int row = layout_.history[i] + j;
            for (int k = 0; k < grid_.N(); ++k)
                J(row, layout_.history[i] + k) = differentiation_(j, k + 1);
            if (renewal)
                add_DF(row, inflow(true, j));
            else
                J(row, layout_.present[i]) = inflow(false, j);
        }
    }
    return J;
}

Complexes PsdJacobian::eigenvalues_near(Complex shift, int wanted, Storage storage) const {
    const int d = count(variables_);
    const int N = grid_.N();
    // One history block serves every variable: U = (shift - D)^-1 (b + inflow * value).
    std::vector<Entry<Complex>> entries;
    for (int j = 0; j < N; ++j)
        for (int k = 0; k < N; ++k)
            entries.push_back({j, k, (j == k ? shift : 0.0) - differentiation_(j, k + 1)});
    LinearSolver<Complex> block(Storage::dense);
    if (!block.factor(N, entries))
        return {};
    Complexes response(size()); // The unknowns when every present value is 1.
    std::vector<int> owner(size());
    for (int i = 0; i < d; ++i) {
        if (!variables_[i].renewal) {
            response[layout_.present[i]] = 1;
            owner[layout_.present[i]] = i;
        }
        for (int j = 0; variables_[i].delayed && j < N; ++j) {
            response[layout_.history[i] + j] = inflow(variables_[i].renewal, j);
            owner[layout_.history[i] + j] = i;
        }
        if (variables_[i].delayed)
            block.solve(std::span(response).subspan(layout_.history[i], N));
    }

    entries.clear();
    for (int i = 0; i < d; ++i)
        entries.push_back({i, i, variables_[i].renewal ? 1.0 : shift});
    for (const Term& term : linearization_.terms) {
        Complex sum;
        spread(
            term, [&](int unknown, double factor) { sum += factor * response[unknown]; },
            [&](int, double factor) { sum += factor; });
        entries.push_back({term.row, term.column, -sum});
    }
    LinearSolver<Complex> delta(storage);
    if (!delta.factor(d, entries))
        return {};

    Complexes values(d);
    const auto solve = [&](Complexes& x) { // x becomes (shift - J)^-1 x.
        spend(200.0 * size());
        for (int i = 0; i < d; ++i) {
            values[i] = variables_[i].renewal ? 0.0 : std::exchange(x[layout_.present[i]], 0.0);
            if (variables_[i].delayed)
                block.solve(std::span(x).subspan(layout_.history[i], N));
        }
        for (const Term& term : linearization_.terms)
            spread(
                term, [&](int unknown, double factor) { values[term.row] += factor * x[unknown]; },
                [](int, double) {});
        delta.solve(values);
        for (int k = 0; k < size(); ++k)
            x[k] += response[k] * values[owner[k]];
    };
    return eigenvalues_from_resolvent(size(), shift, solve, wanted);
}

} // namespace lagcont
