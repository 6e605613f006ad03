#pragma once

#include "common/numbers.hpp"

namespace lagcont {

/// A dense real matrix, stored by rows.
struct DenseMatrix {
    int rows = 0;
    int columns = 0;
    Reals values;

    DenseMatrix() = default;
    DenseMatrix(int row_count, int column_count)
        : rows(row_count), columns(column_count), values(static_cast<std::size_t>(rows) * columns) {}
    double& operator()(int i, int j) { return values[static_cast<std::size_t>(i) * columns + j]; }
    double operator()(int i, int j) const { return values[static_cast<std::size_t>(i) * columns + j]; }
    double* row(int i) { return values.data() + static_cast<std::size_t>(i) * columns; }
    [[nodiscard]] const double* row(int i) const {
        return values.data() + static_cast<std::size_t>(i) * columns;
    }
    /// Makes it zero, in the same memory if that will do.
    void reset(int row_count, int column_count) {
        rows = row_count;
        columns = column_count;
        values.assign(static_cast<std::size_t>(rows) * columns, 0.0);
    }
};

} // namespace lagcont
