// The order of the pseudospectral ODE's unknowns: the present values of the differential variables, then N
// weighted values for each variable whose past is read.
//
// A differential variable's history starts from its present value. A renewal variable is stored integrated,
// as Y(theta) = int_0^theta y, which starts from 0; its present value is not an unknown, but F itself.
#pragma once

#include "core/equation.hpp"

namespace lagcont {

struct PsdLayout {
    static constexpr int absent = -1;
    std::vector<int> present; ///< By variable: the index of its present value.
    std::vector<int> history; ///< By variable: the index of its value at theta_1.
    int size = 0;

    PsdLayout(const std::vector<Variable>& variables, int N) {
        for (const Variable& variable : variables)
            present.push_back(variable.renewal ? absent : size++);
        for (const Variable& variable : variables) {
            history.push_back(variable.delayed ? size : absent);
            size += variable.delayed ? N : 0;
        }
    }
};

} // namespace lagcont
