// Advances a solution interval by interval, each as long as the tolerance allows.
#pragma once

#include "core/collocation/breaking_points.hpp"
#include "core/collocation/interval_solver.hpp"

namespace lagcont {

class TimeStepper {
public:
    /// Throws RunError if the history is not finite at time 0.
    TimeStepper(Motion& motion, double end, double tolerance);

    /// The next piece, which is valid until the next call. Null at the end, or if it cannot go on.
    const Piece* advance();

    [[nodiscard]] double time() const { return time_; }
    [[nodiscard]] const Reals& state() const { return state_; }
    /// Why it could not go on, or nothing.
    [[nodiscard]] const std::string& failure() const { return failure_; }

private:
    [[nodiscard]] double next_end();
    [[nodiscard]] double weighted_error(double length) const;
    void accept(const Piece& piece);
    void give_up(const std::string& cause);
    void check_progress();

    Motion& motion_;
    double end_;
    Timeline timeline_;
    IntervalSolver solver_;
    std::optional<BreakingPoints> breaks_;
    double time_ = 0;
    Reals state_;
    double length_ = 0;  ///< To try next.
    double longest_ = 0; ///< Of the accepted ones.
    Reals least_scales_;
    Reals peaks_;                ///< Each variable's largest size so far.
    std::vector<bool> crossing_; ///< Whether it has changed its sign.
    Reals calm_sizes_;           ///< Their sizes before the steps last became very short.
    long steps_ = 0;
    int forced_ = 0; ///< The steps in a row that were accepted only because they could be no shorter.
    double time_at_check_ = 0;
    std::string failure_;
};

} // namespace lagcont
