// The unknowns of a curve of periodic orbits, and their units.
#pragma once

#include "continuation/path/metric.hpp"
#include "core/collocation/periodic_mesh.hpp"
#include "core/collocation/periodic_problem.hpp"

namespace lagcont {

/// The places of the unknowns. One that a kind of curve does not need is held fixed.
namespace place {
inline constexpr int swept = 0;
inline constexpr int second = 1;
inline constexpr int log_period = 2;
inline constexpr int angle = 3;  ///< Of the multipliers on the unit circle.
inline constexpr int values = 4; ///< The list of the orbit's values begins here.
} // namespace place

inline std::span<const double> values_in(std::span<const double> x) {
    return x.subspan(place::values);
}

/// The space in which orbits are written down. Its functions take a point or a direction alike.
struct CycleSpace {
    const Problem* problem;
    Reals mesh;
    std::vector<VariableSize> sizes;

    [[nodiscard]] PeriodicProblem::Orbit orbit(std::span<const double> x) const;
    [[nodiscard]] PeriodicFunction function(std::span<const double> x) const;
    /// The same in the unknowns of another mesh.
    [[nodiscard]] Reals moved(const Reals& x, const Reals& other) const;
    /// The unit of each value of the orbit x.
    [[nodiscard]] Reals units(std::span<const double> x) const;
    /// Gives the values their units in a metric whose earlier unknowns stay as they are.
    void fit(Metric& metric, const Reals& x) const;
    [[nodiscard]] Metric metric(const Reals& x) const;

    /// What depends on neither the mesh nor the phase: the means, the varied parameters and the logarithm of
    /// the period. Orbits are compared by it.
    [[nodiscard]] Reals signature(const Reals& x) const;
    [[nodiscard]] Metric signature_metric() const;
};

struct Cycle {
    CycleSpace space;
    Reals x;
    Reals direction; ///< Along its curve, or across the plane on which it is to be solved for.

    [[nodiscard]] Cycle on(const Reals& mesh) const {
        return {{space.problem, mesh, space.sizes}, space.moved(x, mesh), space.moved(direction, mesh)};
    }
};

/// From a typical size for each variable.
std::vector<VariableSize> variable_sizes(const Problem& problem, std::span<const double> typical);

/// The unknowns with these varied parameters, period and values.
Reals cycle_unknowns(std::span<const double> parameters, double period, const Reals& values);

} // namespace lagcont
