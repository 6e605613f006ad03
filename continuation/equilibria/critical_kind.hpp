// Curves in two parameters along which roots stay on the imaginary axis: G = 0 together with a bordered
// measure of the singularity of Delta (bordered.hpp).
#pragma once

#include "continuation/equilibria/normal_form.hpp"
#include "continuation/equilibria/rest_kind.hpp"

namespace lagcont {

class CriticalKind : public RestKind {
public:
    CriticalKind(WorkspaceHandle space, int multiplicity, double rate)
        : RestKind(std::move(space), rate), multiplicity_(multiplicity) {}

    bool begin(const Reals& x, const Reals& scale) override;
    void anchor(const Reals& scale) override { bordered_->anchor(slope_, scale); }

protected:
    /// The critical root.
    [[nodiscard]] virtual Complex lambda(std::span<const double> /*x*/) const { return 0; }
    /// Whether a special point is a zero of the derivatives of Delta, which must then be exact.
    [[nodiscard]] virtual bool tests_need_gradient() const { return true; }
    /// Whether add_gradient() is given a q that goes on to the parameters.
    [[nodiscard]] virtual bool needs_parameter_columns() const { return false; }
    void add_critical_roots(const Reals& x, RootList& roots) const override;
    /// The rules of a curve in both parameters, with nothing yet that can happen.
    [[nodiscard]] Rules plane_rules() const;

    [[nodiscard]] int multiplicity() const { return multiplicity_; }
    [[nodiscard]] const Bordered& null_space() const { return *bordered_; }
    /// The derivative of Delta by lambda.
    [[nodiscard]] const std::vector<Entry<Complex>>& slope() const { return slope_; }

    /// Evaluates the equilibrium rows, the null vectors, and the transforms that add_gradient() needs.
    bool prepare(std::span<const double> x, std::span<double> residual, std::vector<Entry<double>>& jacobian);
    /// All the equations of a curve whose critical root is real and simple.
    bool real_root_rows(std::span<const double> x, std::span<double> residual,
                        std::vector<Entry<double>>& jacobian);
    /// Adds -p^T (d Delta / dz) q for each coordinate z. If q goes on to the parameters, this is p^T D2F(q,
    /// e_z).
    void add_gradient(const Complexes& p, const Complexes& q, Complexes& gradient) const;
    /// The gradient of the trace of G.
    const Complexes& trace_gradient();
    /// That gradient as last computed, and its size per unit of the scaled coordinates.
    [[nodiscard]] const Complexes& gradient() const { return gradient_; }
    [[nodiscard]] double gradient_size(const Reals& scale) const;
    /// |p| and |q| in the scaled variables. Dividing by them frees a test function of the choice of borders.
    [[nodiscard]] std::pair<double, double> null_lengths(const Reals& scale) const;
    [[nodiscard]] bool stays_multiple(const Reals& scale) const;

private:
    void weigh_terms();

    int multiplicity_;
    std::optional<Bordered> bordered_;
    Complex lambda_;
    std::vector<Entry<Complex>> slope_;
    const Sensitivity* sensitivity_ = nullptr;
    Complexes transforms_;
    Complexes term_weights_; ///< Each term of the sensitivity, times its transform.
    Reals gradient_point_;   ///< Where those were taken.
    Complexes gradient_;
};

} // namespace lagcont
