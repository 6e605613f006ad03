// The nodes that a result needs, in order, as instructions that refer to each other by slot.
#pragma once

#include "models/symbolic/graph.hpp"

namespace lagcont {

using Slot = int;

class Tape {
public:
    /// A stretch of the tape, from `begin` up to `end`.
    struct Stage {
        Slot begin = 0;
        Slot end = 0;
    };

    /// Appends what the roots need beyond the earlier stages. The instructions are nodes whose operands are
    /// slots.
    Stage append(const Graph& graph, const std::vector<Id>& roots) {
        const Slot begin = count(instructions_);
        slots_.resize(graph.size(), none);
        for (const Id id : graph.reachable(roots)) {
            if (slots_[id] != none)
                continue;
            Node node = graph[id];
            node.a = slot(node.a);
            node.b = slot(node.b);
            slots_[id] = count(instructions_);
            instructions_.push_back(node);
        }
        return {begin, count(instructions_)};
    }

    [[nodiscard]] Slot slot(Id id) const { return id == none ? none : slots_[id]; }
    [[nodiscard]] const std::vector<Node>& instructions() const { return instructions_; }
    [[nodiscard]] Stage whole() const { return {0, count(instructions_)}; }

private:
    std::vector<Node> instructions_;
    std::vector<Slot> slots_;
};

} // namespace lagcont
