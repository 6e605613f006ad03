#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

namespace lagcont {

/// Pairs items with their counterparts, closest pairs first. -1 marks an item without one. An infinite
/// distance(item, counterpart) rules a pair out.
template <class Distance>
std::vector<int> pair_up(int items, int counterparts, Distance distance) {
    std::vector<std::tuple<double, int, int>> pairs;
    for (int i = 0; i < items; ++i)
        for (int j = 0; j < counterparts; ++j)
            if (const double apart = distance(i, j); std::isfinite(apart))
                pairs.emplace_back(apart, i, j);
    std::sort(pairs.begin(), pairs.end());
    std::vector<int> partner(items, -1);
    std::vector<bool> taken(counterparts);
    for (const auto& [apart, i, j] : pairs)
        if (partner[i] < 0 && !taken[j]) {
            partner[i] = j;
            taken[j] = true;
        }
    return partner;
}

} // namespace lagcont
