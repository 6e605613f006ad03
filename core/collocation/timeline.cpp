#include "core/collocation/timeline.hpp"

#include <algorithm>

namespace lagcont {

double Timeline::at(int variable, double time, int order) {
    // A time that should be a joint has the rounding error of the present, from which a lag was taken.
    const double earlier = time - 4 * epsilon * pieces_.back().to;
    if (earlier <= 0 && time < pieces_.front().from + pieces_.front().length() / 1e3 &&
        pieces_.front().from == 0)
        return history_.at(variable, std::min(time, 0.0), order);
    if (recent_ >= pieces_.size() || !(earlier > pieces_[recent_].from && earlier <= pieces_[recent_].to))
        recent_ = std::partition_point(pieces_.begin(), pieces_.end() - 1,
                                       [&](const Piece& piece) { return piece.to < earlier; }) -
                  pieces_.begin();
    const Piece& piece = pieces_[recent_];
    const double x = std::clamp((time - piece.from) / piece.length(), 0.0, 1.0);
    return order == 0 ? value_of(piece.coefficients[variable], x)
                      : slope_of(piece.coefficients[variable], x) / piece.length();
}

void Timeline::joints(double from, double to, Reals& times) {
    if (from < 0)
        history_.joints(from, std::min(to, 0.0), times);
    auto piece = std::partition_point(pieces_.begin(), pieces_.end(),
                                      [&](const Piece& one) { return one.from <= from; });
    for (; piece != pieces_.end() && piece->from < to; ++piece)
        times.push_back(piece->from);
}

Piece& Timeline::add(int variables) {
    Piece& piece = pieces_.emplace_back(Piece{.coefficients = std::exchange(spare_, {})});
    piece.coefficients.resize(variables);
    return piece;
}

void Timeline::forget_before(double time) {
    for (; pieces_.size() > 1 && pieces_.front().to < time; pieces_.pop_front())
        spare_ = std::move(pieces_.front().coefficients);
}

} // namespace lagcont
