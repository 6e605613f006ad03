// The units in which steps are measured. One unit is about the change over which things can happen: a state's
// own size, and a sixth of a parameter's range or, in a range that spans decades, the parameter's own size.
#pragma once

#include "core/problem.hpp"

namespace lagcont {

class Metric {
public:
    /// An unknown that is measured relative to itself, down to a fraction of `typical`. `crowd` is the number
    /// of like unknowns, which together count as a few.
    void add_relative(double typical, int crowd = 1);
    void add_parameter(const Interval& range, bool logarithmic = false);
    /// An unknown with a fixed unit. No diagram shows it, unless it has an axis of some length.
    void add_fixed(double unit, double axis = infinity);
    void truncate(int size) { coordinates_.resize(size); }

    /// For another curve: keeps the sizes that the states have had, and forgets where the parameters have
    /// been.
    void forget_parameters();
    /// Takes note of a point of the curve.
    void visit(const Reals& x);
    void scales(const Reals& x, Reals& out) const;
    [[nodiscard]] Reals scales(const Reals& x) const;
    /// The length of a diagram's axis for this unknown, as far as is known.
    [[nodiscard]] double axis_length(int i, double x) const;
    /// The logarithm of the ratio of its range's ends if the unknown has a logarithmic axis, and else 0.
    [[nodiscard]] double log_length(int i) const { return coordinates_[i].log_length; }
    /// Whether a relative unknown has grown beyond all reason while the parameters have come to a halt.
    [[nodiscard]] bool escaping(const Reals& x, const Reals& tangent) const;

private:
    struct Coordinate {
        double floor = 0;
        double cap = infinity;
        double factor = 1;
        double axis = 0; ///< 0 for a relative unknown.
        double log_length = 0;
        Interval seen{infinity, -infinity};
    };
    [[nodiscard]] static double own_size(const Coordinate& coordinate, double x);

    std::vector<Coordinate> coordinates_;
};

/// The inner product of u and v, each divided by `scale`.
double scaled_dot(const Reals& u, const Reals& v, const Reals& scale);
double scaled_distance(const Reals& u, const Reals& v, const Reals& scale);
/// u + factor * v.
Reals along(Reals u, double factor, const Reals& v);

} // namespace lagcont
