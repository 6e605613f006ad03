// The part of the expansion that needs whole numbers or decisions: indices, lists, sums and comparisons.
#include "common/format.hpp"
#include "common/text.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/expansion.hpp"
#include "models/syntax/lexer.hpp"

namespace lagcont {

int Expansion::whole(const Syntax& syntax, Frame& frame) {
    constexpr double largest = 1e9;
    constexpr double rounding = 1e-9;
    const bool outer = std::exchange(in_index_, true);
    const Node node = graph_[steady(expand(syntax, frame))];
    in_index_ = outer;
    if (node.op != Op::constant)
        frame.formula->fail(syntax.column,
                            "this must be a fixed whole number, and cannot depend on a variable, an "
                            "integral or a varied parameter");
    if (!(std::abs(node.value) <= largest && std::abs(node.value - std::round(node.value)) < rounding))
        frame.formula->fail(
            syntax.column,
            fmt::format("this must be a whole number of at most {:.0f}, but is {}", largest, node.value));
    return static_cast<int>(std::lround(node.value));
}

std::vector<int> Expansion::indices_of(const Syntax& use, Frame& frame) {
    std::vector<int> indices;
    indices.reserve(use.indices.size());
    for (const Syntax& index : use.indices)
        indices.push_back(whole(index, frame));
    return indices;
}

const Declarations::Symbol& Expansion::member(const Symbol& family, const Syntax& use, Frame& frame) {
    const std::string name = member_name(family.signature.name, indices_of(use, frame));
    const Symbol* found = declarations_.find(name);
    if (found != nullptr && found->kind == Symbol::variable)
        return *found;
    const auto name_of = [&](const Declarations::Member& one) {
        return printable(declarations_.variables()[one.variable].name);
    };
    frame.formula->fail(use.column,
                        fmt::format("there is no variable {}; the family goes from {} to {}{}",
                                    printable(name), name_of(declarations_.members(family).front()),
                                    name_of(declarations_.members(family).back()),
                                    use.indices.empty() ? "" : "; at an end, use min, max, mod or if"));
}

Expansion::Value Expansion::list_item(const Symbol& list, const Syntax& use, Frame& frame) {
    const std::vector<int> indices = indices_of(use, frame);
    const Quantity* item = list.list->at(indices);
    if (item == nullptr)
        frame.formula->fail(
            use.column, fmt::format("there is no number {}; the list '{}' has {} entries{}, counted from 1",
                                    printable(member_name(use.text, indices)), printable(use.text),
                                    list.list->items.size(),
                                    list.list->items[0].items.empty() ? "" : ", which are lists"));
    if (item->number)
        return {graph_.constant(*item->number)};
    if (const auto known = items_.find(item); known != items_.end())
        return {known->second};
    return {items_[item] = constant(item->formula)};
}

Expansion::Value Expansion::series(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    if (syntax.children.size() != 4 || syntax.children[1].kind != Syntax::name ||
        syntax.children[1].text == "t")
        spot.fail("a sum is written sum(EXPR, INDEX, FROM, TO), with a name other than 't' as its index");
    const int from = whole(syntax.children[2], frame);
    const int to = whole(syntax.children[3], frame);
    if (steps_ + 1.0 + to - from > limits::expansion_steps)
        spot.fail(fmt::format("with this sum the model has more than {} operations, which is the limit",
                              limits::expansion_steps));
    std::vector<Id> terms;
    for (int value = from; value <= to; ++value) {
        frame.locals.emplace_back(syntax.children[1].text, Value{graph_.constant(value)});
        terms.push_back(steady(expand(syntax.children[0], frame)));
        frame.locals.pop_back();
    }
    return {total_of(graph_, terms)};
}

/// 1 if all links hold, and else 0.
Id Expansion::comparison(const Syntax& syntax, Frame& frame) {
    Id holds = Graph::one;
    Id left = steady(expand(syntax.children[0], frame));
    for (int k = 0; k < count(syntax.text); ++k) {
        const Id right = steady(expand(syntax.children[k + 1], frame));
        const char sign = syntax.text[k];
        const Id excess = graph_.subtract(left, right);
        const bool equality = sign == signs::equal || sign == signs::unequal;
        if (equality && !graph_.is_constant(excess))
            frame.formula->fail(syntax.column,
                                "only indices and fixed parameters can be tested for equality");
        const bool upward = sign == signs::at_least || sign == '<';
        const Id link = equality
                            ? (excess == Graph::zero ? Graph::one : Graph::zero)
                            : graph_.apply(step_function, upward ? excess : graph_.subtract(right, left));
        const bool negated = sign == '<' || sign == '>' || sign == signs::unequal;
        holds = graph_.multiply(holds, negated ? graph_.subtract(Graph::one, link) : link);
        left = right;
    }
    return holds;
}

/// A branch that cannot be taken is not expanded, so it may name a member that does not exist.
Expansion::Value Expansion::choice(const Syntax& syntax, Frame& frame) {
    if (syntax.children.size() != 3 || syntax.children[0].kind != Syntax::comparison)
        frame.formula->fail(syntax.column,
                            "a choice is written if(x < 1, THEN, ELSE), with <, <=, >, >=, == or !=");
    const Id holds = comparison(syntax.children[0], frame);
    if (graph_.is_constant(holds))
        return expand(syntax.children[holds == Graph::one ? 1 : 2], frame);
    const Id then = graph_.multiply(holds, steady(expand(syntax.children[1], frame)));
    return {graph_.add(then, graph_.multiply(graph_.subtract(Graph::one, holds),
                                             steady(expand(syntax.children[2], frame))))};
}

} // namespace lagcont
