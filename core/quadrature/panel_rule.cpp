#include "core/quadrature/panel_rule.hpp"

#include "common/lanes.hpp"
#include "common/wide.hpp"
#include "core/quadrature/legendre.hpp"

#include <algorithm>
#include <numeric>

namespace lagcont {
namespace {

constexpr int most_panels = 3000;
constexpr double farthest_edge = 1e100;
/// How far a kernel that has not yet begun, or may begin again, is looked for.
constexpr double farthest_search = 1e10;
constexpr double nearest_edge = 1e-290;
constexpr double grading = 4;
/// An exponent that falls by more than this between neighbouring nodes hides a peak.
constexpr double exponent_drop = 2;
/// An integrand of smaller mass has underflowed.
constexpr double least_mass = 1e-250;
/// Coefficients that level off below this share of the values are rounding noise, which no split removes.
constexpr double noise_share = 1e-9;
/// A first panel whose last coefficients are above this share of its values holds a singularity.
constexpr double singular_share = 1e-3;
/// A smaller relative change of an exponent is rounding.
constexpr double least_trend = 1e-13;
/// A rule that is built afresh reaches this many times as far as is needed now.
constexpr double spare_reach = 1.2;

/// However little a node of an outer rule matters, the inner integral there keeps this share of its accuracy.
constexpr double least_share = 1e-7;

/// Gauss's rule sums a factor that turns through the first angle across a panel to rounding, and through the
/// second to the least share.
constexpr double summed_angle = 24;
constexpr double far_summed_angle = 54;

/// Two neighbouring Legendre coefficients, in absolute value.
LAGCONT_WIDE double coefficient_pair(const double* f, int first) {
    const auto& rows = legendre().coefficient_weights;
    return std::abs(dot(rows[first].data(), f, panel_size)) +
           std::abs(dot(rows[first + 1].data(), f, panel_size));
}

LAGCONT_WIDE void add_up_panels(const double* weights, const double* f, Reals& masses) {
    for (double& mass : masses) {
        PanelValues sizes;
        for (double& size : sizes)
            size = std::abs(*f++);
        mass = dot(weights, sizes.data(), panel_size);
        weights += panel_size;
    }
}

/// Whether the value in the middle is no lower than its neighbours, and far above one of them.
[[gnu::always_inline]] inline bool hides_peak(double left, double middle, double right) {
    const double drop = middle - (left < right ? left : right);
    return static_cast<bool>(static_cast<int>(middle >= left) & static_cast<int>(middle >= right) &
                             static_cast<int>(drop > exponent_drop) & static_cast<int>(drop < infinity));
}

/// At the nodes between the first and the last.
LAGCONT_WIDE bool hides_any_peak(std::span<const double> g) {
    std::size_t peaks = 0;
    for (std::size_t j = 1; j + 1 < g.size(); ++j)
        peaks += hides_peak(g[j - 1], g[j], g[j + 1]) ? 1 : 0;
    return peaks > 0;
}

} // namespace

PanelRule::PanelRule(bool infinite) : infinite_(infinite) {
    set_edges({0, 1});
}

PanelRule::PanelRule(Quadrature fixed) : infinite_(true), quadrature_(std::move(fixed)) {}

void PanelRule::set_edges(Reals edges) {
    edges_ = std::move(edges);
    quadrature_.nodes.resize(static_cast<std::size_t>(panels()) * panel_size);
    quadrature_.weights.resize(quadrature_.nodes.size());
    const LegendreTables& tables = legendre();
    for (int p = 0; p < panels(); ++p) {
        const double half = (edges_[p + 1] - edges_[p]) / 2;
        for (int j = 0; j < panel_size; ++j) {
            quadrature_.nodes[p * panel_size + j] = edges_[p] + half * (1 + tables.nodes[j]);
            quadrature_.weights[p * panel_size + j] = half * tables.weights[j];
        }
    }
}

void PanelRule::join_pairs(Reals& angles) {
    if (!adaptive())
        return;
    // The first panel may hold a singularity, and stays as it is.
    Reals edges{edges_[0], edges_[1]};
    Reals joined{angles[0]};
    const auto width = [&](int p) { return edges_[p + 1] - edges_[p]; };
    for (int p = 1; p < panels(); ++p) {
        joined.push_back(angles[p]);
        if (p + 1 < panels() && angles[p] + angles[p + 1] < panel_angle &&
            std::max(width(p), width(p + 1)) < (grading + 1) * std::min(width(p), width(p + 1)))
            joined.back() += angles[++p];
        edges.push_back(edges_[p + 1]);
    }
    angles = std::move(joined);
    set_edges(std::move(edges));
}

void PanelRule::subdivide(const std::vector<int>& parts) {
    Reals edges;
    for (int p = 0; p < panels(); ++p)
        for (int k = 0; k < parts[p]; ++k)
            edges.push_back(std::lerp(edges_[p], edges_[p + 1], static_cast<double>(k) / parts[p]));
    edges.push_back(edges_.back());
    set_edges(std::move(edges));
}

void RuleReview::begin(const PanelRule& rule, double tolerance, bool encloses) {
    rule_ = &rule;
    shares_.assign(encloses ? rule.size() : 0, 0.0);
    tolerance_ = tolerance;
    demands_.assign(rule.panels(), keep);
    masses_.resize(rule.panels());
    finite_ = true;
    blank_ = true;
    extend_ = false;
    reach_ = 0;
    error_ = 0;
}

bool RuleReview::measure_panels(std::span<const double> f) {
    add_up_panels(rule_->weights().data(), f.data(), masses_);
    const double total = std::accumulate(masses_.begin(), masses_.end(), 0.0);
    finite_ = finite_ && std::isfinite(total);
    return finite_ && total > least_mass;
}

void RuleReview::judge_panel(const double* f, int panel, double mass) {
    const double from = rule_->edges()[panel];
    const double width = rule_->edges()[panel + 1] - from;
    const double tail = coefficient_pair(f, panel_size - 2);
    double error = tail * width / 8 / mass;
    if (error > tolerance_) {
        const bool noise = tail * width < noise_share * masses_[panel] && 10 * tail > coefficient_pair(f, 14);
        if (!noise && width > 64 * epsilon * from) {
            demands_[panel] = std::max(demands_[panel], split_once);
            return;
        }
    }
    // Next to a singularity s^(k-1) the nodes miss about 1/k times what the coefficients show.
    if (panel == 0 && tail * width > singular_share * masses_[0])
        error *= 10;
    error_ = std::max(error_, error);
}

void RuleReview::note_shares(std::span<const double> f, double mass) {
    double rest = 0;
    for (int j = count(shares_) - 1; j >= 0; --j) {
        rest += rule_->weights()[j] * std::abs(f[j]);
        shares_[j] = std::max(shares_[j], rest / mass);
    }
}

double RuleReview::share_at(int node) const {
    return blank_ || shares_.empty() ? 1 : std::clamp(shares_[node], least_share, 1.0);
}

void RuleReview::integrand(std::span<const double> f, double share) {
    if (!measure_panels(f))
        return;
    blank_ = false;
    const double mass = std::accumulate(masses_.begin(), masses_.end(), 0.0);
    note_shares(f, mass);
    for (int p = 0; p < rule_->panels(); ++p)
        judge_panel(&f[static_cast<std::size_t>(p) * panel_size], p, mass / share);
    if (!rule_->infinite())
        return;
    // |f| x bounds the neglected tail of anything that falls like 1/x^2 or faster.
    const Reals& x = rule_->nodes();
    int last = rule_->size() - 1;
    while (last > 0 && std::abs(f[last]) * x[last] <= tolerance_ / 100 * mass)
        --last;
    extend_ = extend_ || last >= rule_->size() - 3;
    reach_ = std::max(reach_, x[std::min(last + 1, rule_->size() - 1)]);
}

void RuleReview::running_integrand(std::span<const double> f) {
    shares_.clear(); // The error at one node is handed on to others.
    if (!measure_panels(f))
        return;

    // The far values of a growing integrand must not excuse errors in the near ones.
    const double least = std::min(1.0, std::accumulate(masses_.begin(), masses_.end(), 0.0));
    double so_far = 0;
    for (int p = 0; p < rule_->panels(); ++p) {
        so_far += masses_[p];
        judge_panel(&f[static_cast<std::size_t>(p) * panel_size], p, std::max(so_far, least));
    }
}

void RuleReview::exponent(std::span<const double> g) {
    const int last = count(g) - 1;
    const auto demand = [&](int node) { demands_[std::clamp(node, 0, last) / panel_size] = split_first; };
    const auto look_at = [&](int j) {
        const double left = g[std::max(j - 1, 0)];
        const double right = g[std::min(j + 1, last)];
        if (hides_peak(left, g[j], right)) {
            demand(left < right ? j - 1 : j + 1);
            demand(j);
        }
    };
    for (int j = hides_any_peak(g) ? last - 1 : 0; j >= 0; --j)
        look_at(j);
    if (!rule_->infinite())
        look_at(last);
    // Still far from zero and heading for it at the last node: a peak, or the rise of a logistic, lies
    // beyond.
    if (std::abs(g[last]) > 20)
        look_ahead(g);
    if (rule_->infinite() && std::isfinite(g[0]) && std::abs(g[0]) > 20) { // The range must keep that place.
        int nearest = 0;
        while (nearest < last && std::abs(g[nearest + 1]) < std::abs(g[nearest]))
            ++nearest;
        reach_ = std::max(reach_, rule_->nodes()[nearest]);
    }
}

void RuleReview::look_ahead(std::span<const double> g) {
    const int last = count(g) - 1;
    if (rule_->infinite() && (g[last - 3] - g[last]) / g[last] > least_trend)
        explore();
}

void RuleReview::explore() {
    extend_ = extend_ || rule_->edges().back() < farthest_search;
    reach_ = std::max(reach_, rule_->edges().back());
}

void RuleReview::transition(std::span<const double> g, bool smooth) {
    for (int j = 1; j < count(g); ++j) {
        if (!(g[j - 1] * g[j] < 0))
            continue;
        if (smooth && std::abs(g[j] - g[j - 1]) > 2 * exponent_drop)
            demands_[(j - 1) / panel_size] = demands_[j / panel_size] = split_first;
        if (g[j] * g.back() > 0 && (!smooth || std::abs(g.back()) > 3))
            reach_ = std::max(reach_, rule_->nodes()[j]);
    }
    if (!smooth || std::abs(g.back()) > 3)
        look_ahead(g);
}

void RuleReview::oscillation(int panel, double angle) {
    // Even if it aliases, a tail that is below the tolerance does no harm.
    if (!blank_ && !shares_.empty() &&
        shares_[static_cast<std::size_t>(panel) * panel_size] < tolerance_ / 10)
        return;
    if (angle > std::lerp(summed_angle, far_summed_angle,
                          std::log(share_at(panel * panel_size)) / std::log(least_share)))
        demands_[panel] = std::max(demands_[panel], split_once);
}

/// Refinement only ever adds panels. Once many have gathered it pays to start afresh, over the range now
/// known.
bool RuleReview::wasteful() const {
    const bool overlong =
        rule_->infinite() && reach_ > 0 && reach_ * grading * lean_excess_ < rule_->edges().back();
    return !rebuilding_ && (overlong || rule_->panels() > lean_panels_ + lean_panels_ / 3 + 1);
}

bool RuleReview::content() const {
    return !rule_->adaptive() || (finite_ && !blank_ && !extend_ && !wasteful() &&
                                  *std::max_element(demands_.begin(), demands_.end()) == keep);
}

Reals RuleReview::refined_edges(Demand least) {
    const Reals& old = rule_->edges();
    Reals edges{0};
    // A first panel that keeps failing holds a singularity: grade toward it several levels at a time.
    first_panel_splits_ = demands_[0] >= least ? first_panel_splits_ + 1 : 0;
    const int levels = first_panel_splits_ == 0 ? 0 : std::clamp(first_panel_splits_ - 3, 1, 8);
    for (int level = levels; level > 0; --level)
        edges.push_back(old[1] / std::pow(grading, level));
    edges.push_back(old[1]);
    for (int p = 1; p < rule_->panels(); ++p) {
        if (demands_[p] >= least)
            edges.push_back(std::sqrt(old[p]) * std::sqrt(old[p + 1]));
        edges.push_back(old[p + 1]);
    }
    return edges;
}

RuleReview::Verdict RuleReview::finish(PanelRule& rule) {
    if (!finite_)
        return extending_ ? Verdict::no_decay : Verdict::not_finite;
    if (blank_ && rule.infinite())
        explore();
    const Demand demand = *std::max_element(demands_.begin(), demands_.end());
    const double end = rule.edges().back();
    extending_ = extend_ && demand != split_first;
    if (extending_) {
        if (end > farthest_edge)
            return Verdict::no_decay;
        Reals edges = rule.edges();
        edges.push_back(end * (lean_panels_ > 0 && rule.panels() < lean_panels_ + 2 ? 2 : grading));
        rule.set_edges(std::move(edges));
        return Verdict::changed;
    }
    if (demand != keep) {
        if (rule.panels() > most_panels || rule.edges()[1] < nearest_edge)
            return Verdict::unresolved;
        rule.set_edges(refined_edges(demand));
        return Verdict::changed;
    }
    first_panel_splits_ = 0;

    if (wasteful()) {
        rebuilding_ = true;
        rule.set_edges({0, rule.infinite() && reach_ > 0 ? spare_reach * reach_ : end});
        return Verdict::changed;
    }
    if (rebuilding_) {
        lean_panels_ = rule.panels();
        lean_excess_ = reach_ > 0 ? std::max(end / reach_, 2.0) : 2;
    }
    rebuilding_ = false;
    return Verdict::adequate;
}

} // namespace lagcont
