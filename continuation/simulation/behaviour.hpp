// Judges from the end of a solution whether it settles, oscillates with some period, or does neither.
#pragma once

#include "core/collocation/timeline.hpp"
#include "core/problem.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

class BehaviourJudge {
public:
    /// Of the first so many variables, up to the time `end`.
    BehaviourJudge(int variables, double end, double tolerance);

    void add(const Piece& piece);
    /// After the last piece.
    void judge(Solution& solution) const;

private:
    struct Peak {
        double time;
        double value;
    };
    struct Record {
        /// Over the whole time, over its fourth fifth, and over its last fifth.
        std::array<Interval, 3> ranges{{{infinity, -infinity}, {infinity, -infinity}, {infinity, -infinity}}};
        std::deque<Peak> peaks; ///< The last ones.
        bool rising = false;
    };

    [[nodiscard]] bool settles(const Record& record) const;
    [[nodiscard]] std::optional<double> period_of(const Record& record) const;

    double end_;
    double tolerance_;
    std::vector<Record> records_;
};

} // namespace lagcont
