// The adaptive quadrature rule on [0, 1] or [0, inf).
//
// The rule is a row of Gauss-Legendre panels, refined until the polynomial through each panel's nodes
// matches the integrand. That asks more than quadrature does, and buys Laplace transforms at any frequency
// (kernel.hpp) and running integrals on the same nodes. Splits are graded toward 0, where integrals are
// arranged to have their singular end.
#pragma once

#include "core/quadrature/laguerre.hpp"

#include <span>

namespace lagcont {

/// The angle through which a factor exp(i omega s) may turn across one panel.
inline constexpr double panel_angle = 12;

class PanelRule {
public:
    explicit PanelRule(bool infinite);
    /// A rule with given nodes, which has no panels and never adapts.
    explicit PanelRule(Quadrature fixed);

    [[nodiscard]] bool infinite() const { return infinite_; }
    [[nodiscard]] bool adaptive() const { return !edges_.empty(); }
    [[nodiscard]] int size() const { return count(quadrature_.nodes); }
    [[nodiscard]] int panels() const { return adaptive() ? count(edges_) - 1 : 0; }
    [[nodiscard]] const Reals& nodes() const { return quadrature_.nodes; }
    [[nodiscard]] const Reals& weights() const { return quadrature_.weights; }
    [[nodiscard]] const Reals& edges() const { return edges_; }

    void set_edges(Reals edges);
    /// Gives up the panels, for nodes and weights that the caller sets.
    Quadrature& own_nodes() {
        edges_.clear();
        return quadrature_;
    }
    /// Joins neighbours of like width in pairs, for a rule that need only integrate: Gauss's nodes do that to
    /// twice the degree that they interpolate. `angles` holds each panel's oscillation, and is joined too.
    void join_pairs(Reals& angles);
    /// Cuts panel p into parts[p] equal ones.
    void subdivide(const std::vector<int>& parts);

private:
    bool infinite_;
    Reals edges_;
    Quadrature quadrature_;
};

/// Judges a rule against the arrays computed on its nodes, and improves it.
class RuleReview {
public:
    enum class Verdict {
        adequate,
        changed,    ///< Compute the arrays again and hold a new review.
        not_finite, ///< An integrand is infinite or NaN at a node.
        no_decay,
        unresolved ///< Too many panels, or a singularity that cannot be integrated.
    };

    /// `tolerance` is relative to the integral of an integrand's absolute value. A rule that `encloses`
    /// another keeps what share_at() needs.
    void begin(const PanelRule& rule, double tolerance, bool encloses = false);
    /// An array that is integrated over the whole range. Its error counts for this `share`.
    void integrand(std::span<const double> f, double share = 1);
    /// An array that is integrated from 0 to each node. It need not decay.
    void running_integrand(std::span<const double> f);
    /// The argument of an exponential. A peak too narrow or too far for any node to see, because exp
    /// underflows, still shows as a maximum of this array.
    void exponent(std::span<const double> g);
    /// The argument of a function that is flat except near 0: smooth like tanh, or a step. An integrand may
    /// be exactly zero up to there.
    void transition(std::span<const double> g, bool smooth);
    /// The angle through which an oscillating factor turns across a panel.
    void oscillation(int panel, double angle);
    /// How much the integrands that were shown depend on a node, from 1 down to a small share in their tails.
    /// An inner integral at that node needs that much less accuracy.
    [[nodiscard]] double share_at(int node) const;

    /// True only if finish() will leave the rule as it is, and call it adequate.
    [[nodiscard]] bool content() const;
    Verdict finish(PanelRule& rule);

    /// The largest estimated relative error of the integrands that were shown.
    [[nodiscard]] double error() const { return error_; }

private:
    enum Demand : char { keep, split_once, split_first };

    [[nodiscard]] bool wasteful() const;
    void look_ahead(std::span<const double> g);
    void explore();
    bool measure_panels(std::span<const double> f);
    void note_shares(std::span<const double> f, double mass);
    void judge_panel(const double* f, int panel, double mass);
    [[nodiscard]] Reals refined_edges(Demand least);

    const PanelRule* rule_ = nullptr;
    double tolerance_ = 0;
    std::vector<Demand> demands_;
    Reals masses_;
    Reals shares_; ///< By node: the largest share of an integrand from there on.
    bool finite_ = true;
    bool blank_ = true; ///< Every integrand is zero at every node.
    bool extend_ = false;
    double reach_ = 0; ///< Beyond it every integrand is negligible.
    double error_ = 0;

    // Carried from review to review.
    int lean_panels_ = 0;    ///< The size of the rule when it was last built afresh; 0 if it never was.
    double lean_excess_ = 2; ///< Its length then, over its reach.
    bool rebuilding_ = false;
    bool extending_ = false;
    int first_panel_splits_ = 0;
};

} // namespace lagcont
