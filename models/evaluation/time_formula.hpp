// Formulas in the time alone, and the times at which they may do something abrupt.
//
// A pulse may be far shorter than a step, and pass unseen. But the argument of its step function still
// changes sign, and the exponent of a narrow peak still has a maximum.
#pragma once

#include "models/symbolic/graph.hpp"

namespace lagcont {

class TimeFormula {
public:
    /// The time is the only parameter in `root`.
    TimeFormula(const Graph& graph, Id root);

    [[nodiscard]] bool constant() const { return !nodes_.back().parametric; }
    double at(double time);

private:
    std::vector<Node> nodes_;
    Reals values_;
};

class Switches {
public:
    /// Those in the given expressions. It adds nodes to the graph.
    Switches(Graph& graph, const std::vector<Id>& expressions, Id clock);

    [[nodiscard]] bool empty() const { return watched_.empty(); }
    /// The last time before the first switch on the way from one time to another, in either direction.
    std::optional<double> first(double from, double to);

private:
    /// Each has one value between two switches.
    std::vector<TimeFormula> watched_;
};

} // namespace lagcont
