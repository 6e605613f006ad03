// The scaled distances (see metric.hpp) on which several files must agree, from small to large.
#pragma once

namespace lagcont {

/// What a converged solve may still be off by. A coordinate smaller than this may be a true 0.
inline constexpr double solve_accuracy = 1e-10;
/// Two places on one curve, or a place and a limit, that are closer than this are the same.
inline constexpr double coincidence = 1e-9;
/// The same for the results of two separate solves.
inline constexpr double same_solution = 1e-8;
/// The same where the equations are singular, so that a solve gives only about half the digits.
inline constexpr double same_singular_point = 1e-7;
/// Steps shorter than this are taken whatever their curvature, which gets a curve around a corner.
inline constexpr double corner_length = 1e-7;
/// Far enough from a singular point for Newton's method to be reliable on one side of it.
inline constexpr double singular_clearance = 1e-4;
/// A step this short is not refused on a mere suspicion.
inline constexpr double short_step = 1e-3;

} // namespace lagcont
