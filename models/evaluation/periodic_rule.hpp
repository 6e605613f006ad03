// The nodes of an integral along a periodic solution.
//
// The kernel's panels are cut wherever the solution changes its polynomial, and each piece gets 12 Gauss
// nodes. Far out, a panel may hold thousands of periods. The integral over one period changes slowly there,
// so it is computed for a few, and their weights make up the sum over all.
#pragma once

#include "core/periodic_motion.hpp"
#include "core/quadrature/laguerre.hpp"

namespace lagcont {

inline constexpr int piece_size = 12;

/// The lag offset + slope * x.
struct LagAlong {
    double offset;
    double slope;
};

class PeriodicRule {
public:
    /// The panels' edges, with the joints of the solution along each lag between them.
    const Reals& cut(const Reals& edges, std::span<const LagAlong> lags, const PeriodicPast& past);
    void fill(const Reals& edges, std::span<const LagAlong> lags, const PeriodicPast& past, Quadrature& rule);

    /// The integral of the absolute values on a piece, and their last Legendre coefficients times its length.
    /// The relative error of Gauss's rule goes with the square of the ratio, since it is exact to twice the
    /// degree.
    static std::pair<double, double> measure(const double* values, const double* weights);

private:
    Reals cuts_;
    Reals joints_;
    Reals merged_;
    Reals near_;
};

} // namespace lagcont
