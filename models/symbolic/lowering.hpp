// Maps written integrals onto axes with fixed ranges, [0, 1] or [0, inf).
//
// All dependence of the limits on parameters and states thereby moves into the integrand, where automatic
// differentiation sees it. An inner integral that depends on the outer variable becomes, in order of
// preference:
//
//  - a running integral on the outer axis, if only one of its limits moves: linear cost;
//  - the past of a hidden renewal variable, if it is a fixed integral shifted in time: linear cost;
//  - an integral over an axis of its own at each outer node.
#pragma once

#include "models/source/formula.hpp"
#include "models/symbolic/graph.hpp"

#include <map>
#include <optional>
#include <unordered_map>

namespace lagcont {

class Lowering {
public:
    /// `rho` is given if infinite integrals are to use the Laguerre grid's own rule, and is `none` otherwise.
    Lowering(Graph& graph, int variables, const Reals& parameters,
             const std::unordered_map<Id, Spot>& written, Id rho);

    Id lower(Id expression, const Spot& fallback);

    /// The right sides of the hidden variables, which are numbered after the model's.
    [[nodiscard]] const std::vector<Id>& hidden() const { return hidden_; }
    /// For each axis, an integral that uses it.
    [[nodiscard]] const std::vector<Spot>& origins() const { return origins_; }

private:
    /// An integral over `dummy`, which is the only dummy left free in it.
    struct Range {
        Id integrand;
        Id dummy;
        Id from;
        Id to;
        Spot spot;
    };

    Id lower_integral(Range range);
    Id lower_piece(const Range& range, int parent, int piece, Id start, Id end);
    std::optional<Id> as_running(const Range& range, int outer);
    std::optional<Id> as_hidden(const Range& range);
    std::optional<Range> with_lag_as_variable(const Range& range);
    std::optional<Id> single_lag(const Range& range);
    std::vector<Id> cuts(const Range& range);
    bool singular_at(const Range& range, Id end);
    Id changed_variable(const Range& range, Id value, Id variable);
    Id collect_outer(Id expression);
    [[nodiscard]] bool infinite(Id limit) const { return std::isinf(graph_[limit].value); }

    Graph& graph_;
    int variables_;
    const Reals& parameters_;
    const std::unordered_map<Id, Spot>& written_;
    Id rho_;
    std::unordered_map<Id, Id> lowered_;
    std::map<std::array<int, 5>, int> axes_;
    std::vector<Spot> origins_;
    std::vector<Id> hidden_;
    std::unordered_map<Id, int> hidden_index_;
    int pieces_ = 0;
};

} // namespace lagcont
