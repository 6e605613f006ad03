#include "core/quadrature/legendre.hpp"

#include "common/wide.hpp"

#include <tuple>

namespace lagcont {

std::array<double, panel_size + 1> legendre_polynomials(double x) {
    std::array<double, panel_size + 1> p{1, x};
    for (int n = 1; n < panel_size; ++n)
        p[n + 1] = ((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1);
    return p;
}

std::pair<double, double> gauss_node(int n, int j) {
    double x = -std::cos(pi * (j + 0.75) / (n + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 5; ++iteration) {
        const auto P = legendre_polynomials(x);
        slope = n * (P[n - 1] - x * P[n]) / ((1 - x) * (1 + x));
        x -= P[n] / slope;
    }
    return {x, 2 / ((1 - x) * (1 + x) * slope * slope)};
}

namespace {

LegendreTables make_tables() {
    constexpr int size = panel_size;
    LegendreTables tables;
    auto& at_node = tables.at_node;
    for (int j = 0; j < size; ++j) {
        std::tie(tables.nodes[j], tables.weights[j]) = gauss_node(size, j);
        at_node[j] = legendre_polynomials(tables.nodes[j]);
        for (int n = 0; n < size; ++n)
            tables.coefficient_weights[n][j] = tables.analysis[j][n] =
                (n + 0.5) * tables.weights[j] * at_node[j][n];
    }
    for (int i = 0; i < size; ++i) {
        // The integral of P_n from -1 to x is (P_{n+1}(x) - P_{n-1}(x)) / (2n + 1).
        PanelValues primitive{tables.nodes[i] + 1};
        for (int n = 1; n < size; ++n)
            primitive[n] = (at_node[i][n + 1] - at_node[i][n - 1]) / (2 * n + 1);
        for (int j = 0; j < size; ++j)
            for (int n = 0; n < size; ++n)
                tables.integration[i][j] += primitive[n] * tables.analysis[j][n];
    }
    return tables;
}

} // namespace

const LegendreTables& legendre() {
    static const LegendreTables tables = make_tables();
    return tables;
}

LAGCONT_WIDE PanelValues legendre_coefficients(const double* values) {
    const auto& analysis = legendre().analysis;
    PanelValues coefficients{};
    for (int j = 0; j < panel_size; ++j)
        for (int n = 0; n < panel_size; ++n)
            coefficients[n] += analysis[j][n] * values[j];
    return coefficients;
}

} // namespace lagcont
