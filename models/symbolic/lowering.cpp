#include "models/symbolic/lowering.hpp"

#include "common/format.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/algebra.hpp"
#include "models/symbolic/breakpoints.hpp"

#include <algorithm>

namespace lagcont {

Lowering::Lowering(Graph& graph, int variables, const Reals& parameters,
                   const std::unordered_map<Id, Spot>& written, Id rho)
    : graph_(graph), variables_(variables), parameters_(parameters), written_(written), rho_(rho) {}

Id Lowering::lower(Id expression, const Spot& fallback) {
    return rewrite(graph_, expression, [&](Id id) {
        const Node node = graph_[id];
        if (node.op != Op::written)
            return node.unlowered ? none : id;
        if (const auto known = lowered_.find(id); known != lowered_.end())
            return known->second;
        const Spot& spot = written_.contains(id) ? written_.at(id) : fallback;
        const Id lowered = lower_integral({node.a, graph_.leaf(Op::dummy, node.index), node.b, node.c, spot});
        return lowered_[id] = lowered;
    });
}

Id Lowering::collect_outer(Id expression) {
    for (int axis = graph_[expression].scope; axis != none; axis = graph_.axes()[axis].parent)
        expression = collect(graph_, expression, graph_.leaf(Op::axis, axis));
    return expression;
}

/// The integrand with its dummy replaced by `value`, an affine function of the new `variable`.
Id Lowering::changed_variable(const Range& range, Id value, Id variable) {
    return collect_outer(collect(graph_, substitute(graph_, range.integrand, range.dummy, value), variable));
}

Id Lowering::lower_integral(Range range) {
    Graph& g = graph_;
    const auto with_limits = [&](Id from, Id to) {
        return lower_integral({range.integrand, range.dummy, from, to, range.spot});
    };
    if (std::isnan(g[range.from].value) || std::isnan(g[range.to].value))
        range.spot.fail("a limit of this integral is not a real number");
    if (range.from == range.to)
        return Graph::zero;
    if (g[range.from].value == infinity || g[range.to].value == -infinity)
        return g.negate(with_limits(range.to, range.from));
    if (infinite(range.from) && infinite(range.to))
        return g.add(with_limits(range.from, Graph::zero), with_limits(Graph::zero, range.to));
    if (infinite(range.from))
        return lower_integral({changed_variable(range, g.negate(range.dummy), range.dummy), range.dummy,
                               g.negate(range.to), g.constant(infinity), range.spot});

    const Factors factors = split(g, range.integrand, g[range.dummy].free);
    const Id outside = lower(factors.outside, range.spot);
    range = {factors.inside, range.dummy, collect_outer(lower(range.from, range.spot)),
             collect_outer(lower(range.to, range.spot)), range.spot};
    const int outer = g.inner(g[range.integrand].scope, g.inner(g[range.from].scope, g[range.to].scope));
    if (outer != none) {
        std::optional<Id> cheap = as_running(range, outer);
        if (!cheap)
            cheap = as_hidden(range);
        if (const std::optional<Range> by_lag = cheap ? std::nullopt : with_lag_as_variable(range))
            cheap = as_running(*by_lag, outer);
        if (cheap)
            return g.multiply(outside, *cheap);
    }

    const std::vector<Id> ends = cuts(range);
    Id sum = Graph::zero;
    for (int k = 0; k + 1 < count(ends); ++k) {
        if (ends[k] == ends[k + 1])
            continue;
        if (!infinite(ends[k + 1]) && singular_at(range, ends[k + 1])) {
            // Floating-point numbers crowd only around 0, so each singular end needs a piece that starts
            // there.
            const Id middle = g.multiply(g.constant(0.5), g.add(ends[k], ends[k + 1]));
            sum = g.add(sum, g.subtract(lower_piece(range, outer, 2 * k, ends[k], middle),
                                        lower_piece(range, outer, 2 * k + 1, ends[k + 1], middle)));
        } else {
            sum = g.add(sum, lower_piece(range, outer, 2 * k, ends[k], ends[k + 1]));
        }
    }
    return g.multiply(outside, sum);
}

/// The limits, and between them the breakpoints in order, each clamped to the range.
std::vector<Id> Lowering::cuts(const Range& range) {
    std::vector<Id> ends{range.from};
    // Limits in falling order are clamped between as they stand, and the pieces run backward.
    const bool falling = value_at(graph_, graph_.subtract(range.to, range.from), parameters_) < 0;
    const Op earlier = falling ? Op::maximum : Op::minimum;
    const Op later = falling ? Op::minimum : Op::maximum;
    if (rho_ == none || !infinite(range.to))
        for (const Id point : breakpoints(graph_, range.integrand, range.dummy, range.spot)) {
            Id next = graph_.extremum(earlier, graph_.extremum(later, range.from, lower(point, range.spot)),
                                      range.to);
            if (next == range.from || next == range.to)
                continue;
            for (int k = 1; k < count(ends); ++k)
                next = graph_.extremum(later, std::exchange(ends[k], graph_.extremum(earlier, ends[k], next)),
                                       next);
            ends.push_back(next);
        }
    ends.push_back(range.to);
    return ends;
}

bool Lowering::singular_at(const Range& range, Id end) {
    const std::vector<Id> nodes = graph_.reachable({range.integrand});
    return std::any_of(nodes.begin(), nodes.end(), [&](Id id) {
        const Node node = graph_[id];
        const bool whole_power = node.op == Op::power && graph_.is_constant(node.b) &&
                                 graph_[node.b].value >= 0 &&
                                 graph_[node.b].value == std::floor(graph_[node.b].value);
        const bool root = node.op == Op::power && !whole_power;
        if (!root && (node.op != Op::apply || node.index != log_function))
            return false;
        if (!graph_.depends(node.a, graph_[range.dummy].free))
            return false;
        return value_at(graph_, collect_outer(substitute(graph_, node.a, range.dummy, end)), parameters_) ==
               0;
    });
}

Id Lowering::lower_piece(const Range& range, int parent, int piece, Id start, Id end) {
    Graph& g = graph_;
    if (++pieces_ > limits::integral_pieces)
        range.spot.fail(fmt::format("the integrals fall into more than {} pieces, which is the limit",
                                    limits::integral_pieces));
    // Integrals with one kernel share an axis, so that a network of like cells computes that kernel once.
    const std::array key{parent, split_kernel(g, range.integrand).outside, start, end, piece};
    const bool laguerre = infinite(end) && rho_ != none;
    if (!axes_.contains(key)) {
        axes_[key] = g.add_axis(parent, infinite(end), laguerre);
        origins_.push_back(range.spot);
    }
    const int axis = axes_[key];
    const Id x = g.leaf(Op::axis, axis);
    Id length = infinite(end) ? Graph::one : collect_outer(g.subtract(end, start));
    if (laguerre)
        length = g.divide(g.constant(0.5), rho_);
    const Factors factors =
        split_kernel(g, lower(changed_variable(range, g.add(start, g.multiply(length, x)), x), range.spot));
    return g.multiply(length, integrate(g, Op::integral, axis, g.multiply(factors.outside, factors.inside)));
}

std::optional<Id> Lowering::as_running(const Range& range, int outer) {
    Graph& g = graph_;
    const std::uint32_t bit = g.axis_bit(outer);
    const bool upper_moves = g.depends(range.to, bit);
    if (g.axes()[outer].laguerre || g.depends(range.integrand, bit) ||
        upper_moves == g.depends(range.from, bit))
        return std::nullopt;
    const Id x = g.leaf(Op::axis, outer);
    const Id moving = upper_moves ? range.to : range.from;
    const std::optional<Affine> limit = affine(g, moving, x);
    if (!limit)
        return std::nullopt;
    const Id along = g.multiply(limit->slope, lower(changed_variable(range, moving, x), range.spot));
    if (infinite(range.to) && g.axes()[outer].infinite) {
        // The difference below would leave rounding noise where the integral has to decay.
        if (!(g[limit->slope].value > 0))
            return std::nullopt;
        return integrate(g, Op::tail, outer, along);
    }
    Range fixed = range;
    (upper_moves ? fixed.to : fixed.from) = limit->offset;
    const Id start = lower_integral(fixed);
    const Id running = integrate(g, Op::running, outer, along);
    return upper_moves ? g.add(start, running) : g.subtract(start, running);
}

/// The lag at which the integrand reads the state, if there is only one.
std::optional<Id> Lowering::single_lag(const Range& range) {
    std::optional<Id> lag;
    for (const Id id : graph_.reachable({range.integrand})) {
        const Node node = graph_[id];
        if (node.op == Op::present || (node.op == Op::past && lag.value_or(node.a) != node.a))
            return std::nullopt;
        if (node.op == Op::past)
            lag = node.a;
    }
    const std::uint32_t other_dummies = ~Graph::all_axes & ~graph_[range.dummy].free;
    return lag && !graph_.depends(*lag, other_dummies) ? lag : std::nullopt;
}

std::optional<Lowering::Range> Lowering::with_lag_as_variable(const Range& range) {
    Graph& g = graph_;
    const std::optional<Id> lag = single_lag(range);
    const std::optional<Affine> line = lag ? affine(g, *lag, range.dummy) : std::nullopt;
    if (!line || infinite(range.to) || std::abs(g[line->slope].value) != 1)
        return std::nullopt;
    const auto lag_at = [&](Id limit) {
        return collect_outer(g.add(line->offset, g.multiply(line->slope, limit)));
    };
    const Id integrand =
        changed_variable(range, g.multiply(line->slope, g.subtract(range.dummy, line->offset)), range.dummy);
    return Range{g.multiply(line->slope, integrand), range.dummy, lag_at(range.from), lag_at(range.to),
                 range.spot};
}

std::optional<Id> Lowering::as_hidden(const Range& range) {
    Graph& g = graph_;
    const Id length = infinite(range.to) ? range.to : collect_outer(g.subtract(range.to, range.from));
    Range shifted{changed_variable(range, g.add(range.from, range.dummy), range.dummy), range.dummy,
                  Graph::zero, length, range.spot};
    const std::optional<Id> lag = single_lag(shifted);
    const std::optional<Affine> line = lag ? affine(g, *lag, range.dummy) : std::nullopt;
    if (!line || g[length].scope != none || g[length].history || g[*lag].history || g[line->slope].value == 0)
        return std::nullopt;
    // The hidden variable is the integral as it stood at the shortest lag.
    const bool rising = g[line->slope].value > 0;
    if ((!rising && infinite(length)) || value_at(g, length, parameters_) < 0)
        return std::nullopt;
    const Id nearest = rising ? Graph::zero : length;
    const Id own_lag = g.multiply(line->slope, g.subtract(range.dummy, nearest));
    shifted.integrand = rewrite(g, shifted.integrand, [&](Id id) {
        return g[id].op == Op::past ? g.past(g[id].index, own_lag) : none;
    });
    if (g[shifted.integrand].scope != none)
        return std::nullopt;
    const Id right_side = lower_integral(shifted);
    if (!hidden_index_.contains(right_side)) {
        hidden_index_[right_side] = variables_ + count(hidden_);
        hidden_.push_back(right_side);
    }
    return g.past(hidden_index_[right_side], g.add(line->offset, g.multiply(line->slope, nearest)));
}

} // namespace lagcont
