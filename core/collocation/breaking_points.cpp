#include "core/collocation/breaking_points.hpp"

#include <algorithm>

namespace lagcont {
namespace {

constexpr int usual_generations = 8;
/// With many lags there are fewer generations, so that the points are at most about so many.
constexpr double most_points = 1000;
/// Times that differ by less than this share are one.
constexpr double same_time = 1e-13;

} // namespace

BreakingPoints::BreakingPoints(Reals lags, bool neutral) : lags_(std::move(lags)) {
    std::erase_if(lags_, [](double lag) { return !(lag > 0 && lag < infinity); });
    std::sort(lags_.begin(), lags_.end());
    lags_.erase(std::unique(lags_.begin(), lags_.end()), lags_.end());
    for (double points = 1; generations_ < usual_generations && points <= most_points; ++generations_)
        points *= (count(lags_) + generations_ + 2.0) / (generations_ + 1);
    if (neutral)
        generations_ = std::numeric_limits<int>::max();
    carry_on(0, 0);
}

void BreakingPoints::carry_on(double time, int generation) {
    for (int k = 0; k < count(lags_) && generation < generations_ && count(ahead_) < 10 * most_points; ++k) {
        const double later = time + lags_[k];
        if (later <= 0)
            continue;
        const auto known = ahead_.lower_bound(later * (1 - same_time));
        if (known != ahead_.end() && known->first <= later * (1 + same_time))
            known->second = std::min(known->second, generation + 1);
        else
            ahead_.emplace(later, generation + 1);
    }
}

double BreakingPoints::after(double time) {
    while (!ahead_.empty() && ahead_.begin()->first <= time * (1 + same_time)) {
        const auto [passed, generation] = *ahead_.begin();
        ahead_.erase(ahead_.begin());
        if (passed + lags_[0] > passed * (1 + 2 * same_time))
            carry_on(passed, generation);
    }
    return ahead_.empty() ? infinity : ahead_.begin()->first;
}

} // namespace lagcont
