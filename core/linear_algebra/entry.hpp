// Matrices as lists of entries.
#pragma once

#include "common/numbers.hpp"

namespace lagcont {

/// An entry of a sparse matrix. Entries at the same place add up.
template <class Scalar>
struct Entry {
    int row = 0;
    int column = 0;
    Scalar value{};
};

/// A border row chosen early as a pivot would fill the factors. Scaled by this, it waits until it is needed.
inline constexpr double full_row_scale = 1e-5;

/// When a large sparse system is treated as one. `blocks` is automatic too, for a matrix that is made of
/// dense blocks, mostly near the diagonal.
enum class Storage { automatic, dense, sparse, blocks };

} // namespace lagcont
