// A gamma kernel of whole shape is a chain of ODEs, which SUNDIALS' CVODE integrates independently.
#include "common/format.hpp"
#include "tests/support.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// x' = -x + gain * (the mean of x exp(-x) over the kernel).
struct Chain {
    int shape;
    double rate;
    double gain;
};

int chain_rates(sunrealtype /*time*/, N_Vector state, N_Vector rates, void* data) {
    const Chain& chain = *static_cast<Chain*>(data);
    const double* y = N_VGetArrayPointer(state);
    double* f = N_VGetArrayPointer(rates);
    f[0] = -y[0] + chain.gain * y[chain.shape];
    for (int k = 1; k <= chain.shape; ++k)
        f[k] = chain.rate * ((k == 1 ? y[0] * std::exp(-y[0]) : y[k - 1]) - y[k]);
    return 0;
}

Reals by_cvode(Chain chain, double history, const Reals& times) {
    SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &context);
#else
    SUNContext_Create(nullptr, &context);
#endif
    N_Vector state = N_VNew_Serial(chain.shape + 1, context);
    N_VConst(history * std::exp(-history), state);
    N_VGetArrayPointer(state)[0] = history;
    SUNMatrix matrix = SUNDenseMatrix(chain.shape + 1, chain.shape + 1, context);
    SUNLinearSolver solver = SUNLinSol_Dense(state, matrix, context);
    void* cvode = CVodeCreate(CV_ADAMS, context);
    CVodeInit(cvode, chain_rates, 0, state);
    CVodeSetUserData(cvode, &chain);
    CVodeSStolerances(cvode, 1e-13, 1e-15);
    CVodeSetLinearSolver(cvode, solver, matrix);
    CVodeSetMaxNumSteps(cvode, 1000000);
    Reals values;
    for (const double time : times) {
        double reached = 0;
        CHECK(CVode(cvode, time, state, &reached, CV_NORMAL) == CV_SUCCESS);
        values.push_back(N_VGetArrayPointer(state)[0]);
    }
    CVodeFree(&cvode);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(state);
    SUNContext_Free(&context);
    return values;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("gamma kernels of whole shape agree with their chain of ODEs") {
    Dice dice(41);
    const Reals times{0.3, 4, 17, 30};
    for (int trial = 0; trial < 12; ++trial) {
        const int shape = dice.whole(1, 12);
        const Chain chain{shape, shape / dice.uniform(0.5, 4), dice.logarithmic(2, 60)};
        const double history = dice.uniform(0.1, 4);
        const Solution solution =
            Model::parse(
                model_text(
                    {fmt::format("x' = -x + {}*integral(gamma_pdf(s, {}, {})*x(t-s)*exp(-x(t-s)), s, 0, inf)",
                                 chain.gain, shape, chain.rate)},
                    fmt::format(R"("history": {{"x": {}}})", history)))
                .simulate({.to = times.back(), .at = times});
        const Reals expected = by_cvode(chain, history, times);
        CHECK(solution.t == times);
        for (int k = 0; k < count(times); ++k)
            CHECK(solution.state[0].at(k) == near(expected[k], 1e-8));
    }
}
