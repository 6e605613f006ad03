// Some rows of a model compiled to a tape that runs on any history.
#pragma once

#include "models/evaluation/program.hpp"
#include "models/evaluation/time_formula.hpp"

namespace lagcont {

struct MotionProgram {
    /// The derivative of a row by a present or a past value, as a density along that value's axes.
    struct Influence {
        int row;
        int column;
        Slot density;
        Slot lag; ///< `none` for a present value.
        int axis;
    };
    /// A lag that is offset + slope * x along an outermost axis.
    struct LagLine {
        int axis;
        Slot offset;
        Slot slope;
    };
    struct Integrand {
        Slot slot;
        int axis;
        bool whole; ///< It is integrated to the end of the axis.
    };
    enum StageName { lines, main, present_influences, past_influences, sizes };
    /// The program's only parameter is the time; or its parameters are the varied ones, and have influences
    /// too, in the columns after the variables'.
    enum class Parameters { time, varied };

    /// `rest` must outlive this.
    MotionProgram(const Program& rest, const std::vector<int>& rows,
                  Parameters parameters = Parameters::time);

    const Program& rest;
    Tape tape;
    std::array<Tape::Stage, 5> stages;
    std::vector<Slot> rates;
    std::vector<Slot> term_sizes;
    std::vector<Influence> influence;
    std::vector<LagLine> lag_lines;
    std::vector<Integrand> integrands;
    std::vector<Slot> point_lags;
    std::optional<Switches> switches;
    bool lags_move = false;
    bool affine_in_present = false;
};

} // namespace lagcont
