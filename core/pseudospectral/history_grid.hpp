// The collocation nodes theta_0 = 0 > theta_1 > ... > theta_N of the pseudospectral ODE.
//
// A history is stored as weighted values U_j = w(theta_j) y(theta_j). The weight exp(rho theta) keeps every
// matrix here of moderate size, although a Laguerre grid's polynomials grow like exp(-rho theta).
#pragma once

#include "core/linear_algebra/eigenvalues.hpp"
#include "core/quadrature/laguerre.hpp"

namespace lagcont {

/// Chebyshev nodes out to the last point delay, kernel edge or peak, then a Laguerre tail if the memory is
/// infinite. One Laguerre grid alone converges slowly for frequencies far above its rho.
struct CompositeLayout {
    int chebyshev_nodes = 0;
    double span = 0;
    int tail_nodes = 0;
    double rho = 0;
};

class HistoryGrid {
public:
    /// One Laguerre grid, with nodes -t_j / (2 rho) and the weight exp(weight theta).
    HistoryGrid(int N, NodeFamily family, double rho, double weight);
    explicit HistoryGrid(const CompositeLayout& layout);

    [[nodiscard]] int N() const { return count(lags_) - 1; }
    [[nodiscard]] double lag(int j) const { return lags_[j]; }
    [[nodiscard]] const Reals& lags() const { return lags_; }
    [[nodiscard]] double weight(int j) const { return std::exp(log_weights_[j]); }
    /// Row i - 1 gives w(theta_i) y'(theta_i) from U_0 to U_N, for i = 1 to N.
    [[nodiscard]] DenseMatrix differentiation() const;
    /// Adds `factor` times the row that gives y's derivative of this order at theta = -lag from U_0 to U_N.
    void add_basis(double lag, int order, double factor, Reals& row) const;

    /// One polynomial, on the nodes `first` to `first + size - 1`.
    struct Piece {
        int first = 0;
        int size = 0;
        /// log |w_j prod_{k != j} (lag_j - lag_k)|. The product's sign alternates.
        Reals log_products;
        DenseMatrix derivative;
    };
    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

private:
    void add_piece(const Reals& offsets, double weight);

    Reals lags_{0};
    Reals log_weights_{0};
    std::vector<Piece> pieces_;
};

} // namespace lagcont
