// The combinations of a wide sparse matrix's rows that vanish.
#pragma once

#include "common/numbers.hpp"
#include "core/linear_algebra/entry.hpp"

#include <functional>

namespace lagcont {

struct NullVector {
    Reals weights;
    int pivot; ///< Its weight is 1 here, and that of each other vector of the basis is 0.
};

/// The entries must be scaled to a size of at most about 1. The pivot is the row of the highest `merit` among
/// those with a marked weight; a vector with no merit above 0 is left out. Empty if there are very many.
std::vector<NullVector> left_null_space(int rows, int columns, const std::vector<Entry<double>>& entries,
                                        const std::function<double(int row, double weight)>& merit);

} // namespace lagcont
