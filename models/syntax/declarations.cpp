#include "models/syntax/declarations.hpp"

#include "common/format.hpp"
#include "common/greek.hpp"
#include "common/text.hpp"
#include "models/syntax/lexer.hpp"

#include <algorithm>
#include <set>

namespace lagcont {
namespace {

constexpr std::array kind_names{"a variable", "a parameter", "a definition"};

void refuse_reserved(const std::string& name, const Place& place) {
    if (name == "t" || name == "integral")
        place.fail(fmt::format("the name '{}' is reserved; choose another", name));
}

} // namespace

Declarations::Declarations(const ModelFile& model) {
    for (const Formula& formula : model.equations) {
        EquationSyntax equation = parse_equation(formula);
        declare(equation.variable,
                {Symbol::variable, count(variables_), &formula, {}, std::move(equation.right)});
        variables_.push_back({.name = equation.variable, .renewal = !equation.differential});
    }
    for (int k = 0; k < count(model.parameters); ++k) {
        const Quantity& value = model.parameters[k].value;
        declare(canonical_name(model.parameters[k].name, value.formula.place),
                {Symbol::parameter,
                 k,
                 &value.formula,
                 {},
                 value.number ? Syntax{.value = *value.number} : parse_expression(value.formula)});
    }
    for (const Definition& definition : model.definitions) {
        const Signature signature = parse_signature(definition.head);
        std::set<std::string> seen;
        for (const std::string& argument : signature.arguments)
            if (argument == "integral" || !seen.insert(argument).second)
                definition.head.place.fail(
                    fmt::format("the argument name '{}' is taken", printable(argument)));
        declare(signature.name, {Symbol::definition, 0, &definition.body, signature.arguments,
                                 parse_expression(definition.body)});
    }
}

void Declarations::declare(const std::string& name, Symbol symbol) {
    const Place& place = symbol.formula->place;
    refuse_reserved(name, place);
    if (const Symbol* earlier = find(name))
        place.fail(fmt::format("'{}' is already {}, on line {}", printable(name), kind_names[earlier->kind],
                               earlier->formula->place.line));
    const Symbol& declared = symbols_.emplace(name, std::move(symbol)).first->second;
    if (const auto [entry, fresh] = by_spelling_.emplace(spelled_out(name), &declared); !fresh)
        entry->second = nullptr;
}

const Declarations::Symbol* Declarations::find_other_spelling(const std::string& name) const {
    const auto found = by_spelling_.find(spelled_out(name));
    return found == by_spelling_.end() ? nullptr : found->second;
}

const Declarations::Symbol* Declarations::find(const std::string& name) const {
    const auto found = symbols_.find(name);
    return found == symbols_.end() ? nullptr : &found->second;
}

const Declarations::Symbol& Declarations::require(const std::string& name, Symbol::Kind kind,
                                                  const Place& place) const {
    const std::string canonical = canonical_name(name, place);
    const Symbol* symbol = find(canonical) != nullptr ? find(canonical) : find_other_spelling(canonical);
    if (symbol == nullptr)
        place.fail(fmt::format("'{}' is not {} of the model{}", printable(name), kind_names[kind],
                               suggestion(name, names(kind))));
    if (symbol->kind != kind)
        place.fail(
            fmt::format("'{}' is {}, not {}", printable(name), kind_names[symbol->kind], kind_names[kind]));
    return *symbol;
}

std::vector<std::string> Declarations::names(std::optional<Symbol::Kind> kind) const {
    std::vector<std::string> all;
    for (const auto& [name, symbol] : symbols_)
        if (!kind || symbol.kind == *kind)
            all.push_back(name);
    std::sort(all.begin(), all.end());
    return all;
}

} // namespace lagcont
