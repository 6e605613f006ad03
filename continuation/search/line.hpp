// A line along which the box is searched, and the kinds of curve that explore the equilibria over it.
#pragma once

#include "continuation/equilibria/equilibrium_kind.hpp"

namespace lagcont {

/// The equations are often singular on an edge, so the outermost lines are this share of the axes inside.
inline constexpr double edge_inset = 1.07e-3;

/// Whether a point is between those lines and the edges.
bool in_margin(const Problem& problem, const Reals& x);

struct SearchLine {
    enum class Role {
        across, ///< From edge to edge of the box. Every equilibrium that a known curve has over it is
                ///< explored.
        local,  ///< Short. Only the equilibria near `centre` are.
        rim ///< A state is held instead of a parameter: where the equilibria leave their bounds, or run off.
    };

    Role role = Role::across;
    Slice slice;
    Interval span; ///< Of the free parameter.
    Reals centre;
    std::vector<TracedCurve> branches;
    bool whole = true; ///< Each branch has been followed to its ends, with its count.
};

/// Along varied parameter `free`, between two shares of its axis, with the other parameter at `value`.
SearchLine parameter_line(const Problem& problem, int free, Interval shares, double value);
SearchLine rim_line(const Problem& problem, int state, double value);

/// Finds the special points over a line and no more: no coefficients, no smooth polyline, and fewer digits.
class Scout final : public EquilibriumKind {
public:
    Scout(Workspace& space, const SearchLine& line, double rate)
        : EquilibriumKind(space, line.slice, rate), rim_(line.role == SearchLine::Role::rim) {}

    [[nodiscard]] Rules rules() const override;
    Readings read(const Station& station, const Reals& scale) override;
    void describe(Event& /*event*/, Traits& /*traits*/) override {}
    /// The curves in two parameters alone.
    Offspring offspring(const TracedCurve& parent, const Event& event) override;

private:
    bool rim_;
};

} // namespace lagcont
