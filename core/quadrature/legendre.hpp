// One panel of a quadrature rule: Gauss-Legendre nodes on [-1, 1] and the polynomial through them.
#pragma once

#include "common/numbers.hpp"

#include <array>

namespace lagcont {

inline constexpr int panel_size = 24;
using PanelValues = std::array<double, panel_size>;

struct LegendreTables {
    PanelValues nodes{};
    PanelValues weights{};
    std::array<std::array<double, panel_size + 1>, panel_size> at_node{}; ///< The Legendre polynomials there.
    /// Coefficient n of the interpolant in Legendre polynomials is sum_j analysis[j][n] f_j.
    std::array<PanelValues, panel_size> analysis{};
    /// The same by coefficient, then by node.
    std::array<PanelValues, panel_size> coefficient_weights{};
    /// The interpolant's integral from -1 to node i is sum_j integration[i][j] f_j.
    std::array<PanelValues, panel_size> integration{};
};

const LegendreTables& legendre();

/// The Legendre coefficients of the polynomial through `values` at the nodes.
PanelValues legendre_coefficients(const double* values);

/// Node j of the rule with n nodes, for n up to panel_size, and its weight.
std::pair<double, double> gauss_node(int n, int j);

/// P_0(x) to P_n(x) for n = panel_size.
std::array<double, panel_size + 1> legendre_polynomials(double x);

} // namespace lagcont
