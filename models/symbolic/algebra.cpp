#include "models/symbolic/algebra.hpp"

#include <unordered_map>

namespace lagcont {
namespace {

/// Turns step(id, self) into a function of id that computes each result once.
template <class Result, class Step>
class Memoized {
public:
    explicit Memoized(Step step) : step_(std::move(step)) {}
    Result operator()(Id id) {
        if (const auto known = results_.find(id); known != results_.end())
            return known->second;
        const Result result = step_(id, *this);
        results_.emplace(id, result);
        return result;
    }

private:
    Step step_;
    std::unordered_map<Id, Result> results_;
};

template <class Result, class Step>
Memoized<Result, Step> memoized(Step step) {
    return Memoized<Result, Step>(std::move(step));
}

auto affine_forms(Graph& graph, Id variable) {
    using Form = std::optional<Affine>;
    const std::uint32_t bit = graph[variable].free;
    return memoized<Form>([&graph, variable, bit](Id id, auto& self) -> Form {
        if (!graph.depends(id, bit))
            return Affine{id, Graph::zero};
        if (id == variable)
            return Affine{Graph::zero, Graph::one};
        const Node node = graph[id];
        const bool additive = node.op == Op::add || node.op == Op::subtract || node.op == Op::negate;
        if (!additive && node.op != Op::multiply && node.op != Op::divide)
            return std::nullopt;
        const Form a = self(node.a);
        const Form b = node.op == Op::negate ? Affine{none, none} : self(node.b);
        if (!a || !b)
            return std::nullopt;
        const auto combine = [&](Id x, Id y) { return graph.build({.op = node.op, .a = x, .b = y}); };
        if (additive)
            return Affine{combine(a->offset, b->offset), combine(a->slope, b->slope)};
        if (b->slope == Graph::zero)
            return Affine{combine(a->offset, b->offset), combine(a->slope, b->offset)};
        if (node.op == Op::multiply && a->slope == Graph::zero)
            return Affine{combine(a->offset, b->offset), combine(a->offset, b->slope)};
        return std::nullopt;
    });
}

/// The summands that are free of the state (outside), and the others.
Factors split_sum(Graph& graph, Id expression) {
    return memoized<Factors>([&](Id id, auto& self) -> Factors {
        const Node node = graph[id];
        if (!node.history)
            return {id, Graph::zero};
        if (node.op != Op::add && node.op != Op::subtract && node.op != Op::negate)
            return {Graph::zero, id};
        const Factors a = self(node.a);
        const Factors b = node.op == Op::negate ? Factors{none, none} : self(node.b);
        return {graph.build({.op = node.op, .a = a.outside, .b = b.outside}),
                graph.build({.op = node.op, .a = a.inside, .b = b.inside})};
    })(expression);
}

/// Takes a product apart. `whole` gives the factors of a node that need not, or cannot, be opened further.
template <class Whole>
Factors split_product(Graph& graph, Id expression, Whole whole) {
    return memoized<Factors>([&](Id id, auto& self) -> Factors {
        if (const std::optional<Factors> factors = whole(id))
            return *factors;
        const Node node = graph[id];
        if (node.op == Op::negate) {
            const Factors a = self(node.a);
            return {graph.negate(a.outside), a.inside};
        }
        const bool sum = node.op == Op::add || node.op == Op::subtract;
        if (!sum && node.op != Op::multiply && node.op != Op::divide)
            return {Graph::one, id};
        const Factors a = self(node.a);
        const Factors b = self(node.b);
        if (sum && a.inside != b.inside)
            return {Graph::one, id};
        return {graph.build({.op = node.op, .a = a.outside, .b = b.outside}),
                sum ? a.inside : graph.build({.op = node.op, .a = a.inside, .b = b.inside})};
    })(expression);
}

} // namespace

Id rewrite(Graph& graph, Id expression, const std::function<Id(Id)>& replacement) {
    return memoized<Id>([&](Id id, auto& self) -> Id {
        if (const Id replaced = replacement(id); replaced != none)
            return replaced;
        Node node = graph[id];
        for (Id* operand : {&node.a, &node.b, &node.c})
            if (*operand != none)
                *operand = self(*operand);
        if (is_integration(node.op))
            return integrate(graph, node.op, node.index, node.a);
        return graph.build(node);
    })(expression);
}

Id substitute(Graph& graph, Id expression, Id variable, Id value) {
    const std::uint32_t bit = graph[variable].free;
    return rewrite(graph, expression, [&](Id id) {
        if (id == variable)
            return value;
        return graph.depends(id, bit) ? none : id;
    });
}

Id total_of(Graph& graph, std::span<const Id> terms) {
    if (terms.size() <= 1)
        return terms.empty() ? Graph::zero : terms[0];
    const Id first = total_of(graph, terms.first(terms.size() / 2));
    return graph.add(first, total_of(graph, terms.subspan(terms.size() / 2)));
}

Id at_rest(Graph& graph, Id expression) {
    if (!graph[expression].delayed)
        return expression;
    return rewrite(graph, expression, [&](Id id) {
        const Node node = graph[id];
        if (node.op == Op::past)
            return graph.leaf(Op::present, node.index);
        return node.delayed ? none : id;
    });
}

double value_at(Graph& graph, Id expression, const Reals& parameters) {
    const Node whole = graph[expression];
    if (whole.history || whole.free != 0 || whole.unlowered)
        return not_a_number;
    const Node folded = graph[rewrite(graph, expression, [&](Id id) {
        const Node node = graph[id];
        if (node.op == Op::parameter)
            return graph.constant(parameters[node.index]);
        return node.parametric ? none : id;
    })];
    return folded.op == Op::constant ? folded.value : not_a_number;
}

std::optional<Affine> affine(Graph& graph, Id expression, Id variable) {
    return affine_forms(graph, variable)(expression);
}

Id collect(Graph& graph, Id expression, Id variable) {
    auto form_of = affine_forms(graph, variable);
    return rewrite(graph, expression, [&](Id id) {
        const std::optional<Affine> form = form_of(id);
        return form ? graph.add(form->offset, graph.multiply(form->slope, variable)) : none;
    });
}

Factors split(Graph& graph, Id expression, std::uint32_t bits) {
    return split_product(graph, expression, [&](Id id) {
        return graph.depends(id, bits) ? std::nullopt : std::optional(Factors{id, Graph::one});
    });
}

Factors split_kernel(Graph& graph, Id integrand) {
    return split_product(graph, integrand, [&](Id id) -> std::optional<Factors> {
        const Node node = graph[id];
        if (!node.history)
            return Factors{id, Graph::one};
        if (node.op != Op::apply || node.index != exp_function)
            return std::nullopt;
        const Factors sum = split_sum(graph, node.a);
        // A constant summand stays where it is: on its own it might overflow.
        if (graph[sum.outside].free == 0)
            return std::nullopt;
        return Factors{graph.apply(exp_function, sum.outside), graph.apply(exp_function, sum.inside)};
    });
}

Id spread(Graph& graph, Id expression, int axis) {
    return graph[expression].scope == axis ? expression
                                           : graph.multiply(expression, graph.leaf(Op::ones, axis));
}

Id integrate(Graph& graph, Op op, int axis, Id integrand) {
    const Factors factors = split(graph, integrand, graph.axis_bit(axis));
    const Id inside = spread(graph, factors.inside, axis);
    if (inside == graph.leaf(Op::ones, axis)) {
        if (op == Op::running)
            return graph.multiply(factors.outside, graph.leaf(Op::axis, axis));
        if (op == Op::integral && !graph.axes()[axis].infinite)
            return factors.outside;
    }
    return graph.multiply(factors.outside, graph.build({.op = op, .index = axis, .a = inside}));
}

} // namespace lagcont
