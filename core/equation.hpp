// What the engine knows of an equation.
//
// Row i is y_i' = F_i(y_t, p) or y_i = F_i(y_t, p). A "point" z is a constant history followed by the varied
// parameters. The residual G(z) is F on differential rows and F - y on renewal rows, and the characteristic
// matrix is Delta(lambda) = lambda E + (I - E) - sum of terms, with E marking the differential rows.
#pragma once

#include "core/jet.hpp"
#include "core/kernels/kernel.hpp"
#include "core/linear_algebra/entry.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace lagcont {

struct Variable {
    std::string name;
    bool renewal = false;
    bool delayed = false; ///< Some equation reads its past.
    /// It is a renewal variable that returns to itself through a point delay, with no integral in between.
    bool neutral = false;
    int rate_of = -1; ///< The variable whose derivative it is, if it stands for one.
};

inline bool is_neutral(const std::vector<Variable>& variables) {
    return std::any_of(variables.begin(), variables.end(), [](const Variable& one) { return one.neutral; });
}

/// Contributes coefficient * transform(kernel) to an entry of the linearized F.
struct Term {
    static constexpr int present = -1; ///< In place of a kernel: the undelayed value.
    int row = 0;
    int column = 0;
    int kernel = present;
    double coefficient = 0;
};

/// DF at a constant history. The terms' places stay the same from point to point.
struct Linearization {
    std::vector<Term> terms;
    std::vector<Kernel> kernels;
    Profile profile;
    double accuracy = epsilon;   ///< Of the coefficients, relative.
    double bandwidth = infinity; ///< Above this frequency a kernel may alias: see Evaluator::resolve.
};

/// The derivatives of a Linearization with respect to the point. Columns from the number of variables on
/// stand for the parameters, and hold second derivatives of F.
struct Sensitivity {
    std::vector<Term> terms;
    std::vector<int> coordinates; ///< For each term, the index in z by which it was differentiated.
    std::vector<Kernel> kernels;  ///< The terms number these on from the linearization's.
    Reals log_rho_slopes;         ///< With N fixed: the derivative of log rho by each parameter.
};

/// A history with Taylor coefficients in a and b.
class History {
public:
    virtual ~History() = default;
    [[nodiscard]] virtual Jet parameter(int index) const = 0;
    [[nodiscard]] virtual Jet present(int variable) const = 0;
    /// At each of the lags.
    virtual void past(int variable, std::span<const Jet> lags, Jet* values) const = 0;
    /// If the history is the evaluated point plus exponentials, at its very parameters: each monomial's rate.
    [[nodiscard]] virtual std::optional<std::array<Complex, Jet::monomials>> rates() const = 0;
};

/// Why an evaluation failed.
struct Failure {
    enum Cause { not_finite, negative_delay, no_decay, unresolved, bad_grid };
    Cause cause = not_finite;
    std::string message;
};

/// How far back an equation remembers.
struct Memory {
    Reals point_delays;
    int distributed = 0; ///< The number of distinct kernels.
    int quadrature_nodes = 0;
    bool infinite = false;
    double decay = infinity; ///< The slowest kernel falls like exp(-decay s); 0 if more slowly than any such.
};

/// Evaluates one equation. It owns the quadrature rules, so each thread needs its own.
class Evaluator {
public:
    enum class Fit { unchanged, changed, failed };

    virtual ~Evaluator() = default;

    /// Computes G and its Jacobian with the rules as they are. False if they are not defined at z.
    virtual bool evaluate(std::span<const double> z) = 0;
    /// Like evaluate(), but first fits the rules to z.
    virtual Fit adapt(std::span<const double> z) = 0;
    [[nodiscard]] virtual Failure failure() const = 0;

    // These refer to the point last evaluated.
    [[nodiscard]] virtual const Reals& residual() const = 0;
    [[nodiscard]] virtual const std::vector<Entry<double>>& jacobian() const = 0;
    /// The estimated relative error of the integrals.
    [[nodiscard]] virtual double accuracy() const = 0;
    virtual const Linearization& linearization() = 0;
    /// Without `parameter_columns`, the terms in those are left at 0.
    virtual const Sensitivity& sensitivity(bool parameter_columns) = 0;
    virtual Memory memory() = 0;
    /// F on a history near that point. NaN if the quadrature cannot follow its oscillations.
    virtual void expand(const History& history, std::vector<Jet>& F) = 0;

    /// Makes the linearization good for Re lambda >= -growth and |lambda| <= bandwidth, from the next
    /// adapt().
    virtual void resolve(double growth, double bandwidth) = 0;
};

/// The entries of an evaluator's Jacobian that belong to the states.
inline std::vector<Entry<double>> state_jacobian(const Evaluator& evaluator) {
    std::vector<Entry<double>> entries = evaluator.jacobian();
    std::erase_if(entries,
                  [&](const Entry<double>& entry) { return entry.column >= count(evaluator.residual()); });
    return entries;
}

class Equation {
public:
    virtual ~Equation() = default;
    [[nodiscard]] virtual const std::vector<Variable>& variables() const = 0;
    /// The first so many variables are the user's; the rest stand for derivatives and inner integrals.
    [[nodiscard]] virtual int visible() const = 0;
    [[nodiscard]] virtual int parameters() const = 0;
    /// `tolerance` is the relative accuracy wanted of the integrals.
    [[nodiscard]] virtual std::unique_ptr<Evaluator> evaluator(double tolerance) const = 0;

    [[nodiscard]] int size() const { return count(variables()); }
};

} // namespace lagcont
