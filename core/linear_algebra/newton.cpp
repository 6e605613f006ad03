#include "core/linear_algebra/newton.hpp"

#include <kinsol/kinsol.h>
#include <nvector/nvector_serial.h>
#include <sundials/sundials_config.h>
#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_matrix.h>

#include <exception>
#include <new>

namespace lagcont {
namespace {

/// The largest scaled residual of a solution: if KINSOL says that it has converged, and if it does not.
constexpr double converged_residual = 1e-10;
constexpr double rounding_residual = 1e-14;

} // namespace

// KINSOL sees the unknowns divided by their scales. Its matrix and linear solver are empty shells whose
// operations call the LinearSolver here.
struct Newton::Kinsol {
    int size;
    LinearSolver<double> solver;
    SUNContext context = nullptr;
    void* memory = nullptr;
    N_Vector unknowns = nullptr;
    N_Vector ones = nullptr;
    N_Vector row_scales = nullptr;
    SUNMatrix matrix = nullptr;
    SUNLinearSolver shell = nullptr;

    NonlinearSystem* system = nullptr;
    const Reals* scale = nullptr;
    /// The starting point. The unknowns are scaled offsets from it, which loses no digit of it.
    Reals origin;
    Reals offsets; ///< Where the system was last evaluated.
    Reals x;
    Reals residual;
    std::vector<Entry<double>> jacobian;
    bool defined = false;
    bool met_undefined = false;
    bool factored = false;
    int evaluations_left = 0;
    std::exception_ptr thrown;

    Kinsol(int order, Storage storage) : size(order), solver(storage), x(order), residual(order) {}

    [[nodiscard]] std::span<double> view(N_Vector vector) const {
        return {NV_DATA_S(vector), static_cast<std::size_t>(size)};
    }

    bool evaluate(std::span<const double> u) {
        if (std::equal(u.begin(), u.end(), offsets.begin(), offsets.end()))
            return defined;
        offsets.assign(u.begin(), u.end());
        for (int i = 0; i < size; ++i) {
            x[i] = origin[i] + u[i] * (*scale)[i];
            if (std::abs(x[i]) < negligible_fraction * (*scale)[i])
                x[i] = 0;
        }
        jacobian.clear();
        factored = false;
        defined = system->evaluate(x, residual, jacobian) &&
                  std::all_of(residual.begin(), residual.end(), [](double r) { return std::isfinite(r); });
        met_undefined = met_undefined || !defined;
        for (Entry<double>& entry : jacobian)
            entry.value *= (*scale)[entry.column];
        return defined;
    }

    bool factor() {
        factored = factored || solver.factor(size, jacobian);
        return factored;
    }

    [[nodiscard]] double scaled_residual() const {
        double largest = 0;
        for (int i = 0; i < size; ++i)
            largest = std::max(largest, std::abs(residual[i]) * solver.row_scales()[i]);
        return largest;
    }

    /// An exception must not pass through KINSOL's C code. It is kept, and the solve ended.
    template <class Body>
    static int guarded(void* data, Body body) {
        Kinsol& self = *static_cast<Kinsol*>(data);
        try {
            return self.thrown ? -1 : body(self);
        } catch (...) {
            self.thrown = std::current_exception();
            return -1;
        }
    }

    static int on_residual(N_Vector u, N_Vector f, void* data) {
        return guarded(data, [&](Kinsol& self) {
            if (--self.evaluations_left < 0)
                return -1;
            if (!self.evaluate(self.view(u)))
                return 1;
            std::copy(self.residual.begin(), self.residual.end(), self.view(f).begin());
            return 0;
        });
    }

    static int on_jacobian(N_Vector u, N_Vector /*f*/, SUNMatrix /*J*/, void* data, N_Vector /*work*/,
                           N_Vector /*more_work*/) {
        return guarded(data,
                       [&](Kinsol& self) { return self.evaluate(self.view(u)) && self.factor() ? 0 : -1; });
    }

    static int on_solve(SUNLinearSolver shell, SUNMatrix /*J*/, N_Vector step, N_Vector b,
                        sunrealtype /*tol*/) {
        const Kinsol& self = *static_cast<Kinsol*>(shell->content);
        N_VScale(1, b, step);
        const std::span<double> values = self.view(step);
        self.solver.solve(values);
        return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); }) ? 0 : -1;
    }
};

Newton::Newton(int size, Storage storage) : kinsol_(std::make_unique<Kinsol>(size, storage)) {
    Kinsol& k = *kinsol_;
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &k.context);
    SUNContext_ClearErrHandlers(k.context);
#else
    SUNContext_Create(nullptr, &k.context);
#endif
    k.unknowns = N_VNew_Serial(size, k.context);
    k.ones = N_VNew_Serial(size, k.context);
    k.row_scales = N_VNew_Serial(size, k.context);
    k.matrix = SUNMatNewEmpty(k.context);
    k.shell = SUNLinSolNewEmpty(k.context);
    k.memory = KINCreate(k.context);
    if (k.unknowns == nullptr || k.ones == nullptr || k.row_scales == nullptr || k.matrix == nullptr ||
        k.shell == nullptr || k.memory == nullptr)
        throw std::bad_alloc();
    N_VConst(1, k.ones);
    k.matrix->ops->getid = [](SUNMatrix) { return SUNMATRIX_CUSTOM; };
    k.matrix->ops->zero = [](SUNMatrix) { return 0; };
    k.shell->content = &k;
    k.shell->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_DIRECT; };
    k.shell->ops->solve = Kinsol::on_solve;
#if SUNDIALS_VERSION_MAJOR < 7
    KINSetErrHandlerFn(k.memory, [](int, const char*, const char*, char*, void*) {}, nullptr);
#endif
    KINInit(k.memory, Kinsol::on_residual, k.unknowns);
    KINSetUserData(k.memory, &k);
    KINSetLinearSolver(k.memory, k.shell, k.matrix);
    KINSetJacFn(k.memory, Kinsol::on_jacobian);
    KINSetMaxSetupCalls(k.memory, 1);
    KINSetFuncNormTol(k.memory, epsilon / 4);
}

Newton::~Newton() {
    Kinsol& k = *kinsol_;
    KINFree(&k.memory);
    SUNLinSolFreeEmpty(k.shell);
    SUNMatFreeEmpty(k.matrix);
    N_VDestroy(k.row_scales);
    N_VDestroy(k.ones);
    N_VDestroy(k.unknowns);
    SUNContext_Free(&k.context);
}

NewtonOutcome Newton::solve(NonlinearSystem& system, Reals& x, const Reals& scale,
                            const NewtonSettings& settings) {
    Kinsol& k = *kinsol_;
    k.system = &system;
    k.scale = &scale;
    k.origin = x;
    k.offsets.clear();
    k.met_undefined = false;
    k.evaluations_left = settings.iterations * (settings.line_search ? 12 : 2) + 6;
    N_VConst(0, k.unknowns);
    if (!k.evaluate(k.view(k.unknowns)))
        return {.status = NewtonOutcome::undefined};
    const bool regular = k.factor();
    NewtonOutcome outcome{.status = NewtonOutcome::converged, .residual = k.scaled_residual()};
    outcome.first_residual = outcome.residual;
    if (outcome.residual == 0) {
        x = k.x;
        return outcome;
    }
    if (!regular)
        return {.status = NewtonOutcome::singular, .first_residual = outcome.residual};

    std::copy(k.solver.row_scales().begin(), k.solver.row_scales().end(), k.view(k.row_scales).begin());
    KINSetNumMaxIters(k.memory, settings.iterations);
    KINSetScaledStepTol(k.memory, settings.last_step);
    KINSetMaxNewtonStep(k.memory, std::min(settings.longest_step, huge));
    const int code =
        KINSol(k.memory, k.unknowns, settings.line_search ? KIN_LINESEARCH : KIN_NONE, k.ones, k.row_scales);
    if (k.thrown)
        std::rethrow_exception(std::exchange(k.thrown, nullptr));
    long iterations = 0;
    KINGetNumNonlinSolvIters(k.memory, &iterations);
    outcome.iterations = static_cast<int>(iterations);

    // KINSOL's own verdict is not enough: a short step may be a stall, and a stall may be at the solution.
    const bool defined = k.evaluate(k.view(k.unknowns));
    outcome.residual = defined ? k.scaled_residual() : infinity;
    if (defined)
        x = k.x;
    if (!(outcome.residual <= (code >= 0 ? converged_residual : rounding_residual)))
        outcome.status = k.met_undefined ? NewtonOutcome::undefined : NewtonOutcome::diverged;
    // A line search refuses the last step, which is too short to measure.
    if (outcome.status == NewtonOutcome::converged && settings.line_search)
        if (Reals polished = x; solve(system, polished, scale, {}).status == NewtonOutcome::converged)
            x = polished;
    return outcome;
}

const Reals& Newton::residual() const {
    return kinsol_->residual;
}

const LinearSolver<double>* Newton::factor_at_solution() {
    return kinsol_->factor() ? &kinsol_->solver : nullptr;
}

} // namespace lagcont
