#include "core/pseudospectral/history_grid.hpp"

#include "core/linear_algebra/log_product.hpp"

#include <algorithm>

namespace lagcont {
namespace {

Reals laguerre_offsets(int N, NodeFamily family, double rho) {
    Reals offsets = laguerre_nodes(N, family);
    for (double& offset : offsets)
        offset /= 2 * rho;
    return offsets;
}

} // namespace

HistoryGrid::HistoryGrid(int N, NodeFamily family, double rho, double weight) {
    add_piece(laguerre_offsets(N, family, rho), weight);
}

HistoryGrid::HistoryGrid(const CompositeLayout& layout) {
    if (layout.chebyshev_nodes > 0) {
        Reals offsets;
        for (int j = 1; j <= layout.chebyshev_nodes; ++j)
            offsets.push_back(layout.span * square(std::sin(pi * j / (2 * layout.chebyshev_nodes))));
        add_piece(offsets, 0);
    }
    if (layout.tail_nodes > 0)
        add_piece(laguerre_offsets(layout.tail_nodes, NodeFamily::zeros, layout.rho), layout.rho);
}

void HistoryGrid::add_piece(const Reals& offsets, double weight) {
    const int size = count(offsets) + 1;
    Piece piece{N(), size, Reals(size), DenseMatrix(size, size)};
    for (const double offset : offsets) {
        lags_.push_back(lags_[piece.first] + offset);
        log_weights_.push_back(log_weights_[piece.first] - weight * offset);
    }
    const double* lags = &lags_[piece.first];
    for (int j = 0; j < size; ++j) {
        piece.log_products[j] = log_weights_[piece.first + j];
        for (int k = 0; k < size; ++k)
            if (k != j)
                piece.log_products[j] += std::log(std::abs(lags[j] - lags[k]));
    }
    for (int i = 0; i < size; ++i)
        for (int j = 0; j < size; ++j)
            if (i != j) {
                const double inverse = 1 / (lags[j] - lags[i]); // 1 / (theta_i - theta_j)
                const double ratio = std::exp(piece.log_products[i] - piece.log_products[j]);
                piece.derivative(i, j) = ((i + j) % 2 == 0 ? ratio : -ratio) * inverse;
                piece.derivative(i, i) += inverse;
            }
    pieces_.push_back(std::move(piece));
}

DenseMatrix HistoryGrid::differentiation() const {
    DenseMatrix matrix(N(), N() + 1);
    for (const Piece& piece : pieces_)
        for (int i = 1; i < piece.size; ++i)
            for (int j = 0; j < piece.size; ++j)
                matrix(piece.first + i - 1, piece.first + j) = piece.derivative(i, j);
    return matrix;
}

void HistoryGrid::add_basis(double lag, int order, double factor, Reals& row) const {
    const Piece& piece = lag > lags_[pieces_.back().first] ? pieces_.back() : pieces_.front();
    const double* lags = &lags_[piece.first];
    const int size = piece.size;
    Reals basis(size);
    if (const double* node = std::find(lags, lags + size, lag); node != lags + size) {
        basis[node - lags] = factor / weight(piece.first + static_cast<int>(node - lags));
    } else {
        // The first barycentric form, in logarithms.
        LogProduct product;
        for (int k = 0; k < size; ++k)
            product.multiply(lags[k] - lag);
        const double log_product = std::log(std::abs(factor)) + product.log_size();
        const int product_sign = sign(factor) * product.real_sign();
        for (int j = 0; j < size; ++j)
            basis[j] = (j % 2 == 0 ? product_sign : -product_sign) *
                       std::exp(log_product - piece.log_products[j]) / (lags[j] - lag);
    }
    for (int derivative = 0; derivative < order; ++derivative) {
        Reals next(size);
        for (int i = 0; i < size; ++i)
            for (int j = 0; j < size; ++j)
                next[j] += basis[i] * piece.derivative(i, j);
        basis = std::move(next);
    }
    for (int j = 0; j < size; ++j)
        row[piece.first + j] += basis[j];
}

} // namespace lagcont
