#include "core/pseudospectral/psd_ode.hpp"

#include <lagcont/error.hpp>

#include <algorithm>

namespace lagcont {
namespace {

class PolynomialHistory final : public History {
public:
    PolynomialHistory(const std::vector<Variable>& variables, const HistoryGrid& grid, const Reals& point)
        : variables_(variables), grid_(grid), point_(point), present_(variables.size()),
          nodal_(variables.size()) {}

    void set(int variable, const Jet& present) { present_[variable] = present; }
    std::vector<Jet>& nodal(int variable) { return nodal_[variable]; }

    [[nodiscard]] Jet parameter(int index) const override { return {point_[count(variables_) + index]}; }
    [[nodiscard]] Jet present(int variable) const override { return present_[variable]; }
    [[nodiscard]] std::optional<std::array<Complex, Jet::monomials>> rates() const override { return {}; }

    void past(int variable, std::span<const Jet> lags, Jet* values) const override {
        std::transform(lags.begin(), lags.end(), values,
                       [&](const Jet& lag) { return past_at(variable, lag); });
    }

private:
    /// Exact to first order, which is all that the Jacobian needs.
    [[nodiscard]] Jet past_at(int variable, const Jet& lag) const {
        const int order = variables_[variable].renewal ? 1 : 0;
        Jet value = interpolate(variable, lag.value, order);
        if (!lag.is_constant())
            value.part[Jet::a] -= interpolate(variable, lag.value, order + 1).value * lag.part[Jet::a];
        return value;
    }

    [[nodiscard]] Jet interpolate(int variable, double lag, int order) const {
        Reals basis(grid_.N() + 1);
        grid_.add_basis(lag, order, 1, basis);
        Jet sum;
        for (int j = 0; j < count(basis); ++j)
            sum = sum + basis[j] * nodal_[variable][j];
        return sum;
    }

    const std::vector<Variable>& variables_;
    const HistoryGrid& grid_;
    const Reals& point_;
    std::vector<Jet> present_;
    std::vector<std::vector<Jet>> nodal_;
};

} // namespace

PsdOde::PsdOde(const Equation& equation, Evaluator& evaluator, HistoryGrid grid, Reals point)
    : equation_(equation), evaluator_(evaluator), grid_(std::move(grid)), point_(std::move(point)),
      layout_(equation.variables(), grid_.N()), differentiation_(grid_.differentiation()) {
    if (evaluator_.adapt(point_) == Evaluator::Fit::failed)
        throw RunError(evaluator_.failure().message);
}

Reals PsdOde::lift(const Reals& state) const {
    Reals U(layout_.size);
    for (int i = 0; i < equation_.size(); ++i) {
        const Variable& variable = equation_.variables()[i];
        if (!variable.renewal)
            U[layout_.present[i]] = state[i];
        for (int j = 1; variable.delayed && j <= grid_.N(); ++j)
            U[layout_.history[i] + j - 1] =
                grid_.weight(j) * state[i] * (variable.renewal ? -grid_.lag(j) : 1);
    }
    return U;
}

std::vector<Jet> PsdOde::expand(const Reals& U, const Reals& direction) const {
    const std::vector<Variable>& variables = equation_.variables();
    const int N = grid_.N();
    const auto unknown = [&](int index) { return Jet{U[index], {direction[index]}}; };
    PolynomialHistory history(variables, grid_, point_);
    int passes = 1;
    for (int i = 0; i < count(variables); ++i) {
        passes += variables[i].renewal ? 1 : 0;
        history.set(i, variables[i].renewal ? Jet{point_[i]} : unknown(layout_.present[i]));
        history.nodal(i).push_back(variables[i].renewal ? Jet{} : history.present(i));
        for (int j = 0; variables[i].delayed && j < N; ++j)
            history.nodal(i).push_back(unknown(layout_.history[i] + j));
    }
    // Each pass settles one more link of a chain of renewal variables that use each other's present values.
    std::vector<Jet> F;
    for (int pass = 0; pass < passes; ++pass) {
        evaluator_.expand(history, F);
        for (int i = 0; i < count(variables); ++i)
            if (variables[i].renewal)
                history.set(i, F[i]);
    }

    std::vector<Jet> rate(layout_.size);
    for (int i = 0; i < count(variables); ++i) {
        if (!variables[i].renewal)
            rate[layout_.present[i]] = F[i];
        for (int j = 0; variables[i].delayed && j < N; ++j) {
            Jet sum = variables[i].renewal ? -grid_.weight(j + 1) * F[i] : Jet{};
            for (int k = 0; k <= N; ++k)
                sum = sum + differentiation_(j, k) * history.nodal(i)[k];
            rate[layout_.history[i] + j] = sum;
        }
    }
    return rate;
}

Reals PsdOde::rhs(const Reals& U) const {
    Reals rate;
    for (const Jet& jet : expand(U, Reals(U.size())))
        rate.push_back(jet.value);
    return rate;
}

DenseMatrix PsdOde::jacobian(const Reals& U) const {
    DenseMatrix matrix(layout_.size, layout_.size);
    for (int j = 0; j < layout_.size; ++j) {
        Reals direction(U.size());
        direction[j] = 1;
        const std::vector<Jet> rate = expand(U, direction);
        for (int i = 0; i < layout_.size; ++i)
            matrix(i, j) = rate[i].part[Jet::a].real();
    }
    return matrix;
}

} // namespace lagcont
