// A model compiled to tapes: what an Evaluator runs.
//
// On a constant history everything that reads the state is a scalar, and only the kernels remain arrays. The
// first tape works there, and holds the residual, its Jacobian, and the linearization as coefficients times
// kernels. The others evaluate F on jets of a general history.
#pragma once

#include "models/evaluation/tape.hpp"
#include "models/symbolic/lowered_model.hpp"

namespace lagcont {

/// How to fill a Kernel. Its members are graph nodes while compiling, and slots of the rest tape after.
struct KernelRecipe {
    int axis = none;    ///< `none` for a point delay.
    int density = none; ///< An array over the axis.
    int lag = none;     ///< A scalar, or an array over the axis.
    int offset = none;  ///< If the lag is affine in the axis: lag = offset + slope * x.
    int slope = none;
    bool renewal = false;
    int order = 0;
    Inputs inputs = 0;
    int row = 0; ///< An equation that uses it.
};

/// An array that the quadrature rule of its innermost axis must resolve.
struct Watched {
    enum Role { integrand, running_integrand, exponent, sigmoid, step };
    Slot slot;
    int axis;
    Role role;
};

struct Program {
    LoweredModel model;

    Tape rest;
    /// Only refinement for oscillation needs the arrays of lags, and only curves in two parameters the
    /// sensitivity, and only curves of branch points its columns for the parameters.
    enum StageName { main, lags, sensitivity, parameter_columns };
    std::array<Tape::Stage, 4> stages;
    Inputs array_inputs = 0;    ///< Those on which the choice of the rules depends.
    std::vector<Slot> residual; ///< F; the evaluator subtracts y on renewal rows.
    std::vector<Entry<Slot>> jacobian;
    Slot rho = none;
    std::vector<Slot> log_rho_slopes;
    std::vector<Watched> watched; ///< Those of an axis come before those of the axes inside it.
    std::vector<Slot> lag_arrays;

    /// The linearization's terms come first, then the sensitivity's; likewise the kernels.
    std::vector<Term> terms;
    std::vector<Slot> coefficients;
    std::vector<int> coordinates;
    std::vector<KernelRecipe> kernels;
    int linear_terms = 0;
    int state_terms = 0; ///< Up to here the terms have the column of a state.
    int linear_kernels = 0;

    struct JetTape {
        Tape tape;
        std::vector<Slot> outputs;
        bool has_arrays = false;
    };
    JetTape general;
    /// For sums of exponentials. An integral of kernel times delayed signal is a filter there, which
    /// multiplies each monomial by the kernel's transform at that monomial's rate.
    JetTape filtered;
};

Program compile(LoweredModel model);

} // namespace lagcont
