/* The Mackey-Glass equation as a compiled model for R's deSolve. */
#include <R.h>
#include <R_ext/Rdynload.h>
#include <math.h>

static void (*lagvalue)(double, int*, int, double*);

void initialize(void (*set_parameters)(int*, double*)) {
    lagvalue = (void (*)(double, int*, int, double*))R_GetCCallable("deSolve", "lagvalue");
}

void rates(int* size, double* t, double* x, double* rate, double* out, int* extra) {
    int variable = 0;
    double past = HISTORY;
    if (*t > TAU)
        lagvalue(*t - TAU, &variable, 1, &past);
    rate[0] = 0.2 * past / (1 + pow(past, 10)) - 0.1 * x[0];
}
