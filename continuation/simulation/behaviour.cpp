#include "continuation/simulation/behaviour.hpp"

#include "common/bisection.hpp"

namespace lagcont {
namespace {

constexpr int looks_per_piece = 8;
/// Peaks are kept of the first so many variables, and a period may hold up to the second number of them.
constexpr int watched_variables = 8;
constexpr int most_peaks_per_period = 32;
/// In a piece below this share of the whole time, a slope is rounding.
constexpr double briefest_share = 1e-11;
/// A variable has settled if at the end it moves by less than this share of its whole range, and less than
/// before.
constexpr double settled_share = 1e-2;
constexpr double shrinking = 0.8;
/// Two periods agree to within this share of the amplitude and of the period.
constexpr double repeating_share = 1e-4;

} // namespace

BehaviourJudge::BehaviourJudge(int variables, double end, double tolerance)
    : end_(end), tolerance_(tolerance), records_(variables) {}

void BehaviourJudge::add(const Piece& piece) {
    for (int i = 0; i < count(records_); ++i) {
        Record& record = records_[i];
        const StageValues& c = piece.coefficients[i];
        const auto include = [&](int range, double time) {
            const double value = piece.at(i, time);
            record.ranges[range] = {std::min(record.ranges[range].low, value),
                                    std::max(record.ranges[range].high, value)};
        };
        for (const int range : {0, 1, 2}) {
            const double from = std::max(piece.from, range == 0 ? 0 : end_ * (range + 2) / 5);
            const double to = std::min(piece.to, range == 1 ? end_ * 4 / 5 : end_);
            const int looks = range == 0 ? 2 : looks_per_piece;
            for (int k = 0; k <= looks && from <= to; ++k)
                include(range, std::lerp(from, to, static_cast<double>(k) / looks));
        }
        const bool watched =
            i < watched_variables && piece.to > end_ / 4 && piece.length() > briefest_share * end_;
        for (int k = 1; k <= looks_per_piece && watched; ++k) {
            const double high = static_cast<double>(k) / looks_per_piece;
            if (!std::exchange(record.rising, slope_of(c, high) > 0) || record.rising)
                continue;
            const double top = halve(high - 1.0 / looks_per_piece, high, 24, [&](double x) {
                                   return slope_of(c, x) > 0;
                               }).first;
            const Peak peak{piece.from + top * piece.length(), value_of(c, top)};
            // On a plateau, rounding makes peaks without number.
            if (record.peaks.empty() ||
                peak.time > record.peaks.back().time + piece.length() / looks_per_piece)
                record.peaks.push_back(peak);
            if (count(record.peaks) > 3 * most_peaks_per_period)
                record.peaks.pop_front();
        }
    }
}

bool BehaviourJudge::settles(const Record& record) const {
    const auto& [whole, earlier, last] = record.ranges;
    return last.length() <= 10 * tolerance_ * std::max(std::abs(whole.low), std::abs(whole.high)) ||
           (last.length() < settled_share * whole.length() && last.length() < shrinking * earlier.length());
}

std::optional<double> BehaviourJudge::period_of(const Record& record) const {
    const int peaks = count(record.peaks);
    const double slack = std::max(repeating_share, 100 * tolerance_);
    for (int lag = 1; 2 * lag < peaks && lag <= most_peaks_per_period; ++lag) {
        const double period = record.peaks.back().time - record.peaks[peaks - 1 - lag].time;
        bool repeats = end_ - record.peaks.back().time <= period * (1 + slack);
        for (int k = peaks - 1; k >= peaks - 1 - lag; --k)
            repeats = repeats &&
                      std::abs(record.peaks[k].value - record.peaks[k - lag].value) <=
                          slack * record.ranges[2].length() &&
                      std::abs(record.peaks[k].time - record.peaks[k - lag].time - period) <= slack * period;
        if (repeats)
            return period;
    }
    return std::nullopt;
}

void BehaviourJudge::judge(Solution& solution) const {
    if (std::all_of(records_.begin(), records_.end(),
                    [&](const Record& record) { return settles(record); })) {
        solution.behaviour = Behaviour::settles;
        return;
    }
    // The period is the longest of the variables' own, each of which must have one or have settled.
    double period = 0;
    for (int i = 0; i < std::min(count(records_), watched_variables); ++i) {
        const std::optional<double> own = settles(records_[i]) ? 0 : period_of(records_[i]);
        if (!own)
            return;
        const double ratio = std::max(period, *own) / std::min(period, *own);
        if (std::isfinite(ratio) && std::abs(ratio - std::round(ratio)) > 10 * repeating_share * ratio)
            return;
        period = std::max(period, *own);
    }
    if (period > 0) {
        solution.behaviour = Behaviour::oscillates;
        solution.period = period;
    }
}

} // namespace lagcont
