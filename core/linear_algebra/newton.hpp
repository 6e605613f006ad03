// KINSOL's Newton iteration on a square system, with the linear algebra of linear_solver.hpp.
#pragma once

#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {

/// An unknown below this fraction of its scale is set to 0. One that is 0 all along a branch must not be
/// pushed below 0 by rounding in the linear solve, where a fractional power of it would not be real.
inline constexpr double negligible_fraction = 1e-15;

/// n equations in n unknowns.
class NonlinearSystem {
public:
    virtual ~NonlinearSystem() = default;
    /// Sets the residual and appends the Jacobian's entries. False where the equations are not defined.
    virtual bool evaluate(std::span<const double> x, std::span<double> residual,
                          std::vector<Entry<double>>& jacobian) = 0;
};

struct NewtonSettings {
    int iterations = 8;
    bool line_search = false;
    double longest_step = infinity; ///< Scaled. Beyond it a step is cut short.
    double last_step = 1e-8;        ///< Scaled. A step this short leaves an error of about its square.
};

struct NewtonOutcome {
    enum Status { converged, undefined, singular, diverged };
    Status status = diverged;
    int iterations = 0;
    double residual = infinity; ///< The largest, each row divided by the size of its scaled Jacobian row.
    double first_residual = infinity; ///< The same at the guess.
};

class Newton {
public:
    Newton(int size, Storage storage);
    Newton(const Newton&) = delete;
    Newton& operator=(const Newton&) = delete;
    ~Newton();

    /// Improves x in place. `scale` holds the size of each unknown. On success without a line search, the
    /// system was last evaluated at the x that is returned.
    NewtonOutcome solve(NonlinearSystem& system, Reals& x, const Reals& scale,
                        const NewtonSettings& settings);
    /// After a solve: factors the Jacobian at x, with its columns multiplied by the scales. Null if singular.
    const LinearSolver<double>* factor_at_solution();
    /// The residual there.
    [[nodiscard]] const Reals& residual() const;

private:
    struct Kinsol;
    std::unique_ptr<Kinsol> kinsol_;
};

} // namespace lagcont
