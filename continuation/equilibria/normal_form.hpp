// Normal-form coefficients, from the characteristic matrix and jets of F. The formulas are the same for
// differential and renewal equations. Each function works at the point last evaluated, which is x.
#pragma once

#include "continuation/equilibria/workspace.hpp"
#include "continuation/path/bordered.hpp"

#include <array>

namespace lagcont {

/// The error of a coefficient, relative to the terms that it is the sum of.
inline constexpr double coefficient_noise = 1e-11;

/// Moves to x, and fits `null_space` to Delta(lambda) there. False if either fails.
inline bool settle_at(Workspace& workspace, const Reals& x, Complex lambda, const Reals& scale,
                      Bordered& null_space) {
    return workspace.move_to(x) && null_space.settle(workspace.characteristic().entries(lambda), scale);
}

/// Whether a root is at lambda, to within rounding and a further `blur`, both relative to the frequency
/// omega.
bool has_root_at(Workspace& workspace, Complex lambda, double omega, double blur = 0);

/// The first Lyapunov coefficient Re(c1) / omega.
/// With Delta(i omega) q = 0, |q| = 1 and p Delta'(i omega) q = 1:
///
///     h20 = Delta(2 i omega)^-1 D2F(phi, phi),      h11 = Delta(0)^-1 D2F(phi, conj phi),
///     c1  = p [D3F(phi, phi, conj phi) + D2F(h20, conj phi) + 2 D2F(h11, phi)] / 2.
///
/// NaN where it is undefined.
Measured first_lyapunov(Workspace& workspace, const Reals& x, double omega, const Bordered& null_space);

/// p^T D2F(u, v) for constant u and v, each with an entry for every state and, optionally, every parameter.
double second_derivative(Workspace& workspace, const Reals& x, const Complexes& p, const Complexes& u,
                         const Complexes& v);

/// The a in the fold's normal form u' = a u^2 + ...: p D2F(q, q) / 2 with |q| = 1, the largest entry of q
/// positive, and p Delta'(0) q = 1.
double fold_coefficient(Workspace& workspace, const Reals& x, const Bordered& null_space);

/// The derivative of G along a direction in the varied parameters.
Complexes parameter_derivative(Workspace& workspace, std::array<double, 2> direction);

/// The directions in which equilibria can leave a branch point, to first order: the null vectors, with no
/// change of the parameters, and last one along which they change by `sweep`. Each has an entry for every
/// coordinate.
std::vector<Complexes> branching_space(Workspace& workspace, const Bordered& null_space,
                                       std::array<double, 2> sweep);

} // namespace lagcont
