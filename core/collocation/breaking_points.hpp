// The times at which a solution is known not to be smooth.
//
// It has a kink or a jump at 0, and at each switch of its history or of a forcing, which each fixed lag
// carries on. That gets smoother each time, except in a neutral equation. Others, as from a lag that moves,
// are left to the control of the error.
#pragma once

#include "common/numbers.hpp"

#include <map>

namespace lagcont {

class BreakingPoints {
public:
    BreakingPoints(Reals lags, bool neutral);

    [[nodiscard]] double longest_lag() const { return lags_.empty() ? 0 : lags_.back(); }
    /// Takes note of a kink or a jump at a time that has been reached.
    void add(double time) { carry_on(time, 0); }

    /// The first after `time`, or infinity. The times must not fall from call to call.
    double after(double time);

private:
    void carry_on(double time, int generation);

    Reals lags_;
    int generations_ = 0;
    std::map<double, int> ahead_; ///< With their generations.
};

} // namespace lagcont
