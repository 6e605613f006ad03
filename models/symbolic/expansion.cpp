#include "models/symbolic/expansion.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/algebra.hpp"
#include "models/symbolic/builtins.hpp"

#include <algorithm>

namespace lagcont {
namespace {

[[noreturn]] void missing_times(const Spot& spot, const std::string& name) {
    spot.fail(fmt::format("'{0}' is not a function; for a product write {0}*(...)", printable(name)));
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

Id Expansion::equation(int variable) {
    const Symbol& symbol = *declarations_.find(declarations_.variables()[variable].name);
    Frame frame{symbol.formula, Graph::zero, 0, {}};
    return steady(expand(symbol.syntax, frame));
}

Id Expansion::constant(const Formula& formula) {
    Frame frame{&formula, Graph::zero, 0, {}};
    const Id id = steady(expand(parse_expression(formula), frame));
    if (graph_[id].history || graph_[id].unlowered)
        formula.place.fail("only numbers and parameters may appear here, with no variable or integral");
    return id;
}

double Expansion::number(const Quantity& quantity) {
    const double value = quantity.number ? *quantity.number : graph_[constant(quantity.formula)].value;
    if (std::isnan(value))
        quantity.formula.fail(0, "this is not a real number");
    return value;
}

Id Expansion::steady(const Value& value) const {
    if (value.drift != Graph::zero)
        value.clock.fail(
            "the equation depends on time itself, so it is not autonomous and has no equilibria; 't' may "
            "appear only in a past value such as y(t - tau), or as t - u under an integral up to t");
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
    case Syntax::call: return call(syntax, frame);
    case Syntax::sum: return sum(syntax.children, frame);
    case Syntax::factors: return product(syntax, frame);
    case Syntax::power: break;
    }
    base_ = syntax.children.data();
    const Id base = steady(expand(syntax.children[0], frame));
    return {graph_.power(base, steady(expand(syntax.children[1], frame)))};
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
        const Value factor = expand(child, frame);
        if (child.inverted) {
            // Dividing by 0 must not turn "no drift" into NaN.
            total = {graph_.divide(total.id, steady(factor)),
                     total.drift == Graph::zero ? Graph::zero : graph_.divide(total.drift, factor.id),
                     total.clock};
        } else if (total.drift == Graph::zero) {
            total = {graph_.multiply(total.id, factor.id), graph_.multiply(total.id, factor.drift),
                     factor.clock};
        } else {
            total = {graph_.multiply(total.id, steady(factor)), graph_.multiply(total.drift, factor.id),
                     total.clock};
        }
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
        warnings_.push_back(std::move(message));
}

void Expansion::unknown(const Syntax& syntax, const Frame& frame) const {
    std::vector<std::string> candidates = declarations_.names(std::nullopt);
    for (const auto& local : frame.locals)
        candidates.push_back(local.first);
    // Two known names run together, as in betaS.
    std::string hint;
    for (const std::string& first : candidates)
        if (syntax.text.starts_with(first) && declarations_.find(syntax.text.substr(first.size())) != nullptr)
            hint = fmt::format("; did you mean '{}*{}'?", printable(first),
                               printable(syntax.text.substr(first.size())));
    if (syntax.text == "int" || syntax.text == "quad" || syntax.text == "integrate")
        hint = "; write integral(EXPR, VARIABLE, FROM, TO)";
    const Symbol* differentiated =
        syntax.text.starts_with('d') ? declarations_.find(syntax.text.substr(1)) : nullptr;
    if (differentiated != nullptr && differentiated->kind == Symbol::variable)
        hint +=
            "; a derivative on the right side is not supported, and with a delay makes the equation neutral";
    for (const char* form :
         {"d{}dt", "d{}_dt", "d{}", "{}dot", "{}_dot", "dot{}", "{}prime", "{}_prime", "{}_t"})
        if (const std::string other = fmt::format(fmt::runtime(form), syntax.text);
            declarations_.find(other) != nullptr && declarations_.find(other)->kind == Symbol::variable)
            hint = fmt::format("; if '{0}' is meant as its derivative, write {1}' = ... or d{1}/dt = ...",
                               printable(other), printable(syntax.text));
    if (syntax.kind == Syntax::call && syntax.text.ends_with('_'))
        hint = "; formulas are plain text, not LaTeX: for x_{1} write x_1";
    for (std::string& name : builtin_names())
        candidates.push_back(std::move(name));
    frame.formula->fail(syntax.column,
                        fmt::format("unknown {} '{}'{}", syntax.kind == Syntax::call ? "function" : "name",
                                    printable(syntax.text),
                                    hint.empty() ? suggestion(syntax.text, candidates) : hint));
}

Expansion::Value Expansion::name(const Syntax& syntax, Frame& frame) {
    const Spot spot{frame.formula, syntax.column};
    const auto innermost = std::find_if(frame.locals.rbegin(), frame.locals.rend(),
                                        [&](const auto& local) { return local.first == syntax.text; });
    if (innermost != frame.locals.rend())
        return innermost->second;
    if (syntax.text == "t")
        return {frame.time, Graph::one, spot};
    if (const Symbol* symbol = symbol_for(syntax)) {
        if (!symbol->arguments.empty())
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

Expansion::Value Expansion::at_time(const Symbol& symbol, const Syntax& use, Id time, const Frame& frame) {
    if (symbol.kind == Symbol::variable)
        return {graph_.past(symbol.index, graph_.negate(time))};
    const bool parameter = symbol.kind == Symbol::parameter;
    if (const auto found = symbolic_.find(symbol.index); parameter && found != symbolic_.end())
        return {graph_.leaf(Op::parameter, found->second)};
    if (symbol.syntax.kind == Syntax::number)
        return {graph_.constant(symbol.syntax.value)};
    const std::tuple key{&symbol, time, frame.depth};
    if (const auto found = expanded_.find(key); found != expanded_.end())
        return found->second;
    const Value value = enter(symbol, use, {symbol.formula, time, frame.depth, {}}, frame);
    if (parameter && (graph_[steady(value)].history || graph_[value.id].unlowered))
        symbol.formula->place.fail("a parameter cannot hold a variable or an integral; move it to 'define'");
    return expanded_[key] = value;
}

Expansion::Value Expansion::enter(const Symbol& symbol, const Syntax& use, Frame inner, const Frame& frame) {
    auto earlier = std::find_if(entered_.begin(), entered_.end(),
                                [&](const auto& entry) { return entry.first == &symbol; });
    if (earlier != entered_.end()) {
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

Id Expansion::time_argument(const Syntax& call, Frame& frame) {
    const Spot spot{frame.formula, call.column};
    const std::string shown = printable(call.text);
    if (call.children.size() != 1)
        spot.fail(fmt::format("'{0}' takes one argument, a time, as in {0}(t - tau)", shown));
    const Value time = expand(call.children[0], frame);
    if (time.drift == Graph::zero)
        spot.fail(fmt::format(
            "the argument of '{0}' must be a time relative to t, as in {0}(t - tau), or the equation is "
            "not autonomous; for a product write {0}*(...)",
            shown));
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
    const Symbol* symbol = symbol_for(syntax);
    const bool local = std::any_of(frame.locals.begin(), frame.locals.end(),
                                   [&](const auto& l) { return l.first == syntax.text; });
    if (symbol == nullptr || symbol->kind == Symbol::parameter)
        return builtin(syntax, frame,
                       local || symbol != nullptr || syntax.text == "t" || find_constant(syntax.text));
    if (symbol->arguments.empty())
        return at_time(*symbol, syntax, time_argument(syntax, frame), frame);
    if (symbol->arguments.size() != syntax.children.size())
        spot.fail(fmt::format("'{}' takes {} argument(s), not {}", printable(syntax.text),
                              symbol->arguments.size(), syntax.children.size()));
    Frame inner{symbol->formula, frame.time, frame.depth, {}};
    for (std::size_t k = 0; k < syntax.children.size(); ++k)
        inner.locals.emplace_back(symbol->arguments[k], expand(syntax.children[k], frame));
    return enter(*symbol, syntax, std::move(inner), frame);
}

Expansion::Value Expansion::builtin(const Syntax& syntax, Frame& frame, bool shadowed) {
    const Spot spot{frame.formula, syntax.column};
    const std::optional<Builtin> function = find_builtin(syntax.text);
    if (!function && shadowed)
        missing_times(spot, syntax.text);
    if (!function)
        unknown(syntax, frame);
    const int given = count(syntax.children);
    if (given < function->arguments || (given > function->arguments && !function->variadic))
        spot.fail(
            fmt::format("{} takes {} argument(s), not {}", function->usage, function->arguments, given));
    std::vector<Id> arguments;
    arguments.reserve(syntax.children.size());
    for (const Syntax& child : syntax.children)
        arguments.push_back(steady(expand(child, frame)));
    // With a parameter named gamma, gamma(k) may be either the function or a product without its sign.
    if (shadowed && graph_[arguments[0]].history)
        missing_times(spot, syntax.text);
    if (shadowed)
        warn_once(frame.formula->place.describe(fmt::format(
                      "'{0}(...)' is read as the function, although '{0}' is also a name of the model; for "
                      "a product write {0}*(...)",
                      syntax.text)),
                  warned_of_shadow_);
    return {(*function)(graph_, arguments)};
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
    const Value from = expand(syntax.children[2], frame);
    const Value to = expand(syntax.children[3], frame);
    const auto finite = [&](const Value& limit) { return !std::isinf(graph_[limit.id].value); };
    if (finite(from) && finite(to) && from.drift != to.drift)
        spot.fail(
            "this range grows with t, so the equation is not autonomous; to integrate over the whole past, "
            "use an infinite limit");
    const Value& anchor = finite(from) ? from : to;
    frame.locals.emplace_back(variable.text,
                              Value{graph_.leaf(Op::dummy, frame.depth), anchor.drift, anchor.clock});
    ++frame.depth;
    const Id body = steady(expand(syntax.children[0], frame));
    --frame.depth;
    frame.locals.pop_back();
    const Id id =
        graph_.build({.op = Op::written, .index = frame.depth, .a = body, .b = from.id, .c = to.id});
    integrals_.emplace(id, spot);
    return {id};
}

double constant_value(const Formula& formula) {
    Graph graph;
    const Declarations nothing(ModelFile{});
    return Expansion(graph, nothing, {}).number({std::nullopt, formula});
}

} // namespace lagcont
