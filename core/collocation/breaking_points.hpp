// The times at which a solution is known not to be smooth.
//
// It has a kink or a jump at 0, which each fixed lag carries on. That gets smoother each time, except in a neutral
// equation. Others, as from a lag that moves, are left to the control of the error.
#pragma once

#include "common/numbers.hpp"

#include <map>

namespace lagcont {

class BreakingPoints {
public:
    BreakingPoints(Reals lags, bool neutral);

    /// The first after `time`, or infinity. The times must not fall from call to call.
    double after(double time);

private:
    void carry_on(double time, int generation);

    Reals lags_;
    int generations_ = 0;
    std::map<double, int> ahead_; ///< With their generations.
};

} // namespace lagcont
