// Gives each unknown an equation of its own, among those in which it appears.
#pragma once

#include "common/numbers.hpp"

#include <unordered_map>

namespace lagcont {

class Matching {
public:
    static constexpr int free = -1;

    explicit Matching(int size) : row_of_(size, free), unknown_of_(size, free) {}

    [[nodiscard]] int row_of(int unknown) const { return row_of_[unknown]; }
    [[nodiscard]] bool taken(int row) const { return unknown_of_[row] != free; }

    void pair(int unknown, int row) {
        row_of_[unknown] = row;
        unknown_of_[row] = unknown;
    }

    /// Finds a row for the unknown, if need be by moving others on to further rows of theirs.
    bool add(int unknown, const std::vector<std::vector<int>>& rows) {
        std::unordered_map<int, int> reached_from;
        std::vector<int> waiting{unknown};
        for (int next = 0; next < count(waiting); ++next)
            for (int row : rows[waiting[next]]) {
                if (!reached_from.emplace(row, waiting[next]).second)
                    continue;
                if (taken(row)) {
                    waiting.push_back(unknown_of_[row]);
                    continue;
                }
                while (row != free) {
                    const int mover = reached_from[row];
                    const int vacated = row_of_[mover];
                    pair(mover, row);
                    row = vacated;
                }
                return true;
            }
        return false;
    }

private:
    std::vector<int> row_of_;
    std::vector<int> unknown_of_;
};

} // namespace lagcont
