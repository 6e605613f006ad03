// A solution as polynomials on intervals from time 0 on, and before that its history.
#pragma once

#include "core/collocation/radau.hpp"
#include "core/motion.hpp"

#include <deque>

namespace lagcont {

struct Piece {
    double from = 0;
    double to = 0;
    std::vector<StageValues> coefficients; ///< By variable.

    [[nodiscard]] double length() const { return to - from; }
    [[nodiscard]] double at(int variable, double time) const {
        return value_of(coefficients[variable], (time - from) / length());
    }
};

class Timeline final : public Past {
public:
    explicit Timeline(Past& history) : history_(history) {}

    double at(int variable, double time, int order) override;
    void joints(double from, double to, Reals& times) override;

    Piece& add(int variables);
    Piece& last() { return pieces_.back(); }

    /// Earlier times then give the first value that is kept.
    void forget_before(double time);

private:
    Past& history_;
    std::deque<Piece> pieces_;
    std::vector<StageValues> spare_;
    std::size_t recent_ = 0; ///< The piece that was last read.
};

} // namespace lagcont
