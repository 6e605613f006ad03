#include "models/symbolic/expansion.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/algebra.hpp"
#include "models/symbolic/builtins.hpp"
#include "models/symbolic/time_derivative.hpp"

#include <algorithm>

namespace lagcont {
namespace {

/// Whether a variable is read at the time `name`, as in y(u).
bool reads_at(const Syntax& syntax, const std::string& name, const Declarations& declarations) {
    const Declarations::Symbol* symbol =
        syntax.kind == Syntax::call ? declarations.find_any_spelling(syntax.text) : nullptr;
    if (symbol != nullptr && symbol->kind != Declarations::Symbol::parameter &&
        symbol->signature.arguments.empty() && !symbol->signature.of_time &&
        syntax.children[0].kind == Syntax::name && syntax.children[0].text == name)
        return true;
    return std::any_of(syntax.children.begin(), syntax.children.end(),
                       [&](const Syntax& child) { return reads_at(child, name, declarations); });
}

bool is_local(const std::string& name, const auto& locals) {
    return std::any_of(locals.begin(), locals.end(), [&](const auto& local) { return local.first == name; });
}

} // namespace

Expansion::Expansion(Graph& graph, const Declarations& declarations,
                     const std::vector<SymbolicParameter>& symbolic)
    : graph_(graph), declarations_(declarations) {
    for (const SymbolicParameter& parameter : symbolic) {
        symbolic_.emplace(parameter.index, count(values_));
        values_.push_back(parameter.value);
    }
}

Expansion::Frame Expansion::frame_for(const Formula& formula, const Bindings& bindings) {
    Frame frame{&formula, Graph::zero, 0, {}};
    for (const auto& [index, value] : bindings)
        frame.locals.emplace_back(index, Value{graph_.constant(value)});
    return frame;
}

Id Expansion::side(const Syntax& syntax, const Formula& formula, const Bindings& bindings) {
    Frame frame = frame_for(formula, bindings);
    return steady(expand(syntax, frame));
}

int Expansion::whole(const Syntax& syntax, const Formula& formula, const Bindings& bindings) {
    Frame frame = frame_for(formula, bindings);
    return whole(syntax, frame);
}

Id Expansion::constant(const Formula& formula, const Bindings& bindings) {
    const Id id = side(parse_expression(formula, declarations_.vocabulary()), formula, bindings);
    if (graph_[id].history || graph_[id].unlowered)
        formula.place.fail("only numbers and parameters may appear here, with no variable or integral");
    return id;
}

double Expansion::number(const Quantity& quantity, const Bindings& bindings) {
    if (!quantity.items.empty())
        quantity.formula.place.fail("expected a number or a formula here, not a list");
    const double value =
        quantity.number ? *quantity.number : graph_[constant(quantity.formula, bindings)].value;
    if (std::isnan(value))
        quantity.formula.fail(0, "this is not a real number");
    return value;
}

double Expansion::finite_number(const Quantity& quantity, const Bindings& bindings) {
    const double value = number(quantity, bindings);
    if (!std::isfinite(value))
        quantity.formula.place.fail("this must be a finite number");
    return value;
}

Id Expansion::steady(const Value& value) const {
    if (clock_ != none)
        return graph_.add(value.id, graph_.multiply(value.drift, clock_));
    if (value.drift != Graph::zero)
        value.clock.fail(
            "the equation depends on time itself, so it is not autonomous and has no equilibria; 't' may "
            "appear only in a past value such as y(t - tau), or as t - u under an integral up to t; 'lagcont "
            "simulate' solves it in time");
    return value.id;
}

Expansion::Value Expansion::expand(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    if (++steps_ > limits::expansion_steps)
        spot.fail(fmt::format("the definitions expand to more than {} operations, which is the limit",
                              limits::expansion_steps));
    const auto refuse_beyond_limit = [&](int depth) {
        if (depth > limits::expression_depth)
            spot.fail(fmt::format("with its definitions expanded the formula is deeper than the limit of {}",
                                  limits::expression_depth));
    };
    refuse_beyond_limit(++nesting_);
    const Value value = dispatch(syntax, frame);
    --nesting_;
    refuse_beyond_limit(graph_[value.id].depth);
    return value;
}

Expansion::Value Expansion::dispatch(const Syntax& syntax, Frame& frame) {
    switch (syntax.kind) {
    case Syntax::number: return {graph_.constant(syntax.value)};
    case Syntax::name: return name(syntax, frame);
    case Syntax::absolute: return {graph_.apply(abs_function, steady(expand(syntax.children[0], frame)))};
    case Syntax::comparison: return {comparison(syntax, frame)};
    case Syntax::derivative:
        return differentiated(expand(syntax.children[0], frame), syntax.order,
                              {frame.formula, syntax.column});
    case Syntax::call: return call(syntax, frame);
    case Syntax::sum: return sum(syntax.children, frame);
    case Syntax::factors: return product(syntax, frame);
    case Syntax::power: break;
    }
    return power(syntax, frame);
}

Expansion::Value Expansion::power(const Syntax& syntax, Frame& frame) {
    const Syntax& base = syntax.children[0];
    refuse_ambiguous(syntax.children[1], '^', frame);
    base_ = &base;
    // In r(1 - x)^2 only the bracket is raised.
    const bool split = !base.grouped && is_product(base, frame);
    const Value factor = split ? name(base, frame) : Value{Graph::one};
    const Id raised = steady(split ? bracket_of(base, frame) : expand(base, frame));
    return times(factor, {graph_.power(raised, steady(expand(syntax.children[1], frame)))});
}

bool Expansion::is_product(const Syntax& syntax, const Frame& frame) const {
    if (syntax.kind != Syntax::call || syntax.children.size() != 1 || syntax.text == "integral")
        return false;
    const Symbol* symbol = symbol_for(syntax);
    if (symbol != nullptr && (symbol->kind != Symbol::parameter || symbol->list != nullptr))
        return symbol->list != nullptr;
    return !find_builtin(syntax.text) && (symbol != nullptr || is_local(syntax.text, frame.locals) ||
                                          syntax.text == "t" || find_constant(syntax.text));
}

void Expansion::refuse_ambiguous(const Syntax& operand, char after, const Frame& frame) const {
    const Syntax* first = &operand;
    while (!first->grouped &&
           (first->kind == Syntax::power || (first->kind == Syntax::sum && first->children.size() == 1)))
        first = first->children.data();
    if (!first->grouped && is_product(*first, frame))
        frame.formula->fail(first->column, ambiguous_product(after));
}

Expansion::Value Expansion::bracket_of(const Syntax& product, Frame& frame) {
    const Value bracket = expand(product.children[0], frame);
    if (bracket.drift != Graph::zero)
        frame.formula->fail(
            product.column,
            fmt::format("'{0}' is not a variable or a function, so it has no value at a time; for a "
                        "product write {0}*(...)",
                        printable(product.text)));
    return bracket;
}

Expansion::Value Expansion::differentiated(Value value, int order, const Spot& spot) {
    for (int k = 0; k < order; ++k)
        value = {time_derivative(graph_, steady(value), clock_, spot)};
    return value;
}

Expansion::Value Expansion::times(const Value& a, const Value& b) {
    if (a.drift == Graph::zero)
        return {graph_.multiply(a.id, b.id), graph_.multiply(a.id, b.drift), b.clock};
    const Id factor = steady(b);
    return {graph_.multiply(a.id, factor), graph_.multiply(a.drift, factor), a.clock};
}

Expansion::Value Expansion::sum(std::span<const Syntax> terms, Frame& frame) {
    Value total;
    const auto include = [&](const Value& term, bool subtracted) {
        const Op op = subtracted ? Op::subtract : Op::add;
        total = {graph_.build({.op = op, .a = total.id, .b = term.id}),
                 graph_.build({.op = op, .a = total.drift, .b = term.drift}),
                 total.drift == Graph::zero ? term.clock : total.clock};
    };
    if (terms.size() > 16) { // Halving keeps a sum over a whole network shallow.
        include(sum(terms.first(terms.size() / 2), frame), false);
        include(sum(terms.subspan(terms.size() / 2), frame), false);
        return total;
    }
    for (const Syntax& term : terms)
        include(expand(term, frame), term.inverted);
    return total;
}

Expansion::Value Expansion::product(const Syntax& syntax, Frame& frame) {
    Value total{Graph::one};
    for (const Syntax& child : syntax.children) {
        if (!child.inverted) {
            total = times(total, expand(child, frame));
            continue;
        }
        refuse_ambiguous(child, '/', frame);
        const Id divisor = steady(expand(child, frame));
        // Dividing by 0 must not turn "no drift" into NaN.
        total = {graph_.divide(total.id, divisor),
                 total.drift == Graph::zero ? Graph::zero : graph_.divide(total.drift, divisor), total.clock};
    }
    return total;
}

const Declarations::Symbol* Expansion::symbol_for(const Syntax& syntax) const {
    if (const Symbol* symbol = declarations_.find(syntax.text))
        return symbol;
    const bool built_in = syntax.kind == Syntax::call ? find_builtin(syntax.text).has_value()
                                                      : find_constant(syntax.text).has_value();
    return built_in ? nullptr : declarations_.find_other_spelling(syntax.text);
}

void Expansion::warn_once(std::string message, bool& warned) {
    if (!std::exchange(warned, true))
        annotations_.warnings.push_back(std::move(message));
}

Expansion::Value Expansion::name(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    const auto innermost = std::find_if(frame.locals.rbegin(), frame.locals.rend(),
                                        [&](const auto& local) { return local.first == syntax.text; });
    const Symbol* symbol = symbol_for(syntax);
    const bool local = innermost != frame.locals.rend() && syntax.indices.empty();
    if (syntax.order > 0 && (local || (symbol != nullptr && symbol->kind == Symbol::parameter)))
        spot.fail(fmt::format("'{}' is not a variable, so it has no derivative", printable(syntax.text)));
    if (local)
        return innermost->second;
    if (syntax.text == "t")
        return {frame.time, Graph::one, spot};
    if (symbol != nullptr) {
        if (!symbol->signature.arguments.empty())
            spot.fail(fmt::format("'{}' is a function, and needs its arguments in brackets",
                                  printable(syntax.text)));
        return at_time(*symbol, syntax, frame.time, frame);
    }
    if (syntax.text == "e" && &syntax != base_)
        warn_once(frame.formula->place.describe("'e' is not declared, and is read as Euler's number, 2.718; "
                                                "if a parameter is meant, declare it"),
                  warned_of_euler_);
    if (const std::optional<double> value = find_constant(syntax.text))
        return {graph_.constant(*value)};
    if (const std::optional<Builtin> function = find_builtin(syntax.text))
        spot.fail(fmt::format("'{}' is not a parameter of the model; as a function it is used as {}",
                              syntax.text, function->usage));
    unknown(syntax, frame);
}

Expansion::Value Expansion::at_time(const Symbol& symbol, const Syntax& use, Id time, Frame& frame) {
    if (symbol.kind == Symbol::variable || symbol.kind == Symbol::family) {
        const int variable = (symbol.kind == Symbol::family ? member(symbol, use, frame) : symbol).index;
        return {graph_.past(variable, graph_.negate(time), use.order)};
    }
    if (symbol.list != nullptr)
        return list_item(symbol, use, frame);
    if (in_index_ && symbol.kind == Symbol::parameter)
        annotations_.counting.insert(symbol.index);
    if (const auto found = symbolic_.find(symbol.index);
        symbol.kind == Symbol::parameter && found != symbolic_.end())
        return {graph_.leaf(Op::parameter, found->second)};
    return differentiated(defined(symbol, use, time, frame), use.order, {frame.formula, use.column});
}

Expansion::Frame Expansion::frame_inside(const Symbol& symbol, const Syntax& use, Id time, Frame& frame) {
    const std::vector<std::string>& names = symbol.signature.indices;
    if (names.size() != use.indices.size())
        frame.formula->fail(
            use.column,
            fmt::format("'{}' has {} in square brackets", printable(use.text),
                        names.size() == 1 ? "one index" : fmt::format("{} indices", names.size())));
    Frame inner{symbol.formula, time, frame.depth, {}};
    for (int k = 0; k < count(names); ++k)
        inner.locals.emplace_back(names[k], Value{graph_.constant(whole(use.indices[k], frame))});
    return inner;
}

Expansion::Value Expansion::defined(const Symbol& symbol, const Syntax& use, Id time, Frame& frame) {
    if (symbol.syntax.kind == Syntax::number)
        return {graph_.constant(symbol.syntax.value)};
    Frame inner = frame_inside(symbol, use, time, frame);
    std::tuple key{&symbol, time, frame.depth, std::vector<Id>()};
    for (const auto& index : inner.locals)
        std::get<3>(key).push_back(index.second.id);
    if (const auto found = expanded_.find(key); found != expanded_.end())
        return found->second;
    const Value value = enter(symbol, use, std::move(inner), frame);
    if (symbol.kind == Symbol::parameter && (graph_[steady(value)].history || graph_[value.id].unlowered))
        symbol.formula->place.fail("a parameter cannot hold a variable or an integral; move it to 'define'");
    return expanded_[key] = value;
}

Expansion::Value Expansion::enter(const Symbol& symbol, const Syntax& use, Frame inner, const Frame& frame) {
    auto earlier = std::find_if(entered_.begin(), entered_.end(),
                                [&](const auto& entry) { return entry.first == &symbol; });
    // A member of a family may be defined by another; the limit on depth ends a true circle.
    if (earlier != entered_.end() && use.indices.empty()) {
        std::string cycle;
        for (; earlier != entered_.end(); ++earlier)
            cycle += earlier->second + " -> ";
        frame.formula->fail(
            use.column, fmt::format("circular definition: {}; a quantity that depends on itself belongs in "
                                    "'equations'",
                                    printable(cycle + use.text, 200)));
    }
    entered_.emplace_back(&symbol, use.text);
    const Value value = expand(symbol.syntax, inner);
    entered_.pop_back();
    return value;
}

Id Expansion::as_time(const Value& time, const Syntax& call, const Frame& frame) {
    const Spot spot{frame.formula, call.column};
    const std::string shown = printable(call.text);
    if (time.drift == Graph::zero)
        spot.fail(fmt::format(
            "the argument of '{0}' must be a time relative to t, as in {0}(t - tau), or the equation is "
            "not autonomous; for a product write {0}*(...)",
            shown));
    if (time.drift != Graph::one && clock_ != none)
        return steady({time.id, graph_.subtract(time.drift, Graph::one)});
    if (time.drift != Graph::one)
        spot.fail("a delay that grows with t makes the equation not autonomous");
    if (const double ahead = value_at(graph_, time.id, values_); ahead > 0)
        spot.fail(
            fmt::format("this is a future value, {} ahead; a past one is written {}(t - tau) with tau >= 0",
                        ahead, shown));
    return time.id;
}

Expansion::Value Expansion::call(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    if (syntax.text == "integral")
        return integral(syntax, frame);
    if (is_product(syntax, frame)) {
        const Value factor = name(syntax, frame);
        return times(factor, bracket_of(syntax, frame));
    }
    const Symbol* symbol = symbol_for(syntax);
    const bool function =
        symbol == nullptr || symbol->kind == Symbol::parameter || !symbol->signature.arguments.empty();
    if (function && syntax.order > 0 && (symbol != nullptr || find_builtin(syntax.text)))
        spot.fail(
            fmt::format("a prime is a derivative in time of a variable; write out the derivative of '{}'",
                        printable(syntax.text)));
    if (symbol == nullptr || symbol->kind == Symbol::parameter) {
        if (syntax.text == "sum" || syntax.text == "if")
            return syntax.text == "sum" ? series(syntax, frame) : choice(syntax, frame);
        return builtin(syntax, frame, symbol != nullptr || is_local(syntax.text, frame.locals));
    }
    const std::vector<std::string>& arguments = symbol->signature.arguments;
    if (!function) {
        if (syntax.children.size() != 1)
            spot.fail(
                fmt::format("'{0}' takes one argument, a time, as in {0}(t - tau)", printable(syntax.text)));
        const Value argument = expand(syntax.children[0], frame);
        if (!symbol->signature.of_time || argument.drift != Graph::zero || syntax.order > 0)
            return at_time(*symbol, syntax, as_time(argument, syntax, frame), frame);
        // A kernel that was defined as k(t) is a plain function.
        Frame inner = frame_inside(*symbol, syntax, frame.time, frame);
        inner.locals.emplace_back("t", Value{graph_.leaf(Op::dummy, limits::integral_depth)});
        if (graph_[enter(*symbol, syntax, inner, frame).id].history)
            as_time(argument, syntax, frame);
        inner.locals.back().second = argument;
        return enter(*symbol, syntax, std::move(inner), frame);
    }
    if (arguments.size() != syntax.children.size())
        spot.fail(fmt::format("'{}' takes {} argument(s), not {}", printable(syntax.text), arguments.size(),
                              syntax.children.size()));
    Frame inner = frame_inside(*symbol, syntax, frame.time, frame);
    for (std::size_t k = 0; k < syntax.children.size(); ++k)
        inner.locals.emplace_back(arguments[k], expand(syntax.children[k], frame));
    return enter(*symbol, syntax, std::move(inner), frame);
}

Expansion::Value Expansion::builtin(const Syntax& syntax, Frame& frame, bool shadowed) {
    const Spot spot{frame.formula, syntax.column};
    const std::optional<Builtin> function = find_builtin(syntax.text);
    if (!function && shadowed)
        spot.fail(fmt::format("'{}' is not a function", printable(syntax.text)));
    if (!function)
        unknown(syntax, frame);
    const int given = count(syntax.children);
    if (given < function->arguments || (given > function->arguments && !function->variadic))
        spot.fail(
            fmt::format("{} takes {} argument(s), not {}", function->usage, function->arguments, given));
    if (function->has_order && std::abs(whole(syntax.children[0], frame)) > highest_bessel_order)
        spot.fail(fmt::format("the order in {} is at most {}", function->usage, highest_bessel_order));
    std::vector<Id> arguments;
    arguments.reserve(syntax.children.size());
    for (const Syntax& child : syntax.children)
        arguments.push_back(steady(expand(child, frame)));
    // With a parameter named gamma, gamma(k) may be either the function or a product without its sign.
    if (shadowed && graph_[arguments[0]].history)
        spot.fail(
            fmt::format("this has two readings, since '{0}' is both a function and a name of the model; for "
                        "the product write {0}*(...), and for the function {1}",
                        syntax.text, syntax.text == "gamma" ? "Gamma(...)" : "choose another name"));
    if (shadowed || declarations_.find_other_spelling(syntax.text) != nullptr)
        warn_once(frame.formula->place.describe(fmt::format(
                      "'{0}(...)' is read as the function, although '{0}' is also a name of the model; for "
                      "a product write {0}*(...)",
                      syntax.text)),
                  warned_of_shadow_);
    const Id id = (*function)(graph_, arguments);
    if (function->compose != nullptr && graph_[id].depth > graph_[arguments[0]].depth + 1)
        annotations_.calls.try_emplace(id, syntax.text, std::move(arguments));
    return {id};
}

Expansion::Value Expansion::integral(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    if (syntax.children.size() != 4)
        spot.fail(fmt::format("integral(EXPR, VARIABLE, FROM, TO) takes 4 arguments, not {}",
                              syntax.children.size()));
    const Syntax& variable = syntax.children[1];
    if (variable.kind != Syntax::name || variable.text == "t" || variable.text == "integral")
        frame.formula->fail(
            variable.column,
            "the second argument of integral(EXPR, VARIABLE, FROM, TO) must be a name other than 't'");
    if (frame.depth >= limits::integral_depth)
        spot.fail(fmt::format("integrals are nested deeper than the limit of {}", limits::integral_depth));

    // The variable drifts with its finite limits: it is a time if they are, and a lag if they are not.
    Value from = expand(syntax.children[2], frame);
    Value to = expand(syntax.children[3], frame);
    const auto finite = [&](const Value& limit) { return !std::isinf(graph_[limit.id].value); };
    if (finite(from) && finite(to) && from.drift != to.drift && clock_ == none)
        spot.fail(
            "this range grows with t, so the equation is not autonomous; to integrate over the whole past, "
            "use an infinite limit");
    if (finite(from) && finite(to) && from.drift != to.drift) {
        // From 0 to t, the variable is taken for a time, which it must be if it is the argument of a
        // variable.
        const Id drift =
            reads_at(syntax.children[0], variable.text, declarations_) ? Graph::one : Graph::zero;
        for (Value* limit : {&from, &to})
            *limit = {steady({limit->id, graph_.subtract(limit->drift, drift)}), drift, spot};
    }
    const Value& anchor = finite(from) ? from : to;
    frame.locals.emplace_back(variable.text,
                              Value{graph_.leaf(Op::dummy, frame.depth), anchor.drift, anchor.clock});
    ++frame.depth;
    const Id body = steady(expand(syntax.children[0], frame));
    --frame.depth;
    frame.locals.pop_back();
    const Id id =
        graph_.build({.op = Op::written, .index = frame.depth, .a = body, .b = from.id, .c = to.id});
    annotations_.integrals.emplace(id, spot);
    return {id};
}

double constant_value(const Formula& formula) {
    Graph graph;
    const Declarations nothing(ModelFile{});
    return Expansion(graph, nothing, {}).number({std::nullopt, formula});
}

} // namespace lagcont
