#include "models/syntax/declarations.hpp"

#include "common/format.hpp"
#include "common/greek.hpp"
#include "common/text.hpp"
#include "models/syntax/lexer.hpp"

#include <algorithm>
#include <set>

namespace lagcont {
namespace {

constexpr std::array kind_names{"a variable", "a parameter", "a definition", "a family of variables"};

void refuse_reserved(const std::string& name, const Place& place) {
    if (name == "t" || name == "integral")
        place.fail(fmt::format("the name '{}' is reserved; choose another", name));
}

} // namespace

std::string member_name(const std::string& name, const std::vector<int>& indices) {
    std::string text = name;
    for (int k = 0; k < count(indices); ++k)
        text += (k == 0 ? '[' : ',') + std::to_string(indices[k]);
    return indices.empty() ? text : text + ']';
}

Declarations::Declarations(const ModelFile& model) : vocabulary_(vocabulary_of(model)) {
    for (int k = 0; k < count(model.parameters); ++k) {
        const Quantity& value = model.parameters[k].value;
        Symbol symbol{Symbol::parameter,
                      k,
                      &value.formula,
                      {canonical_name(model.parameters[k].name, value.formula.place)}};
        if (!value.items.empty())
            symbol.list = &value;
        else
            symbol.syntax =
                value.number ? Syntax{.value = *value.number} : parse_expression(value.formula, vocabulary_);
        declare(std::move(symbol));
    }
    for (const Definition& definition : model.definitions) {
        const Signature signature = parse_signature(definition.head);
        std::set<std::string> seen;
        for (const std::vector<std::string>* list : {&signature.indices, &signature.arguments})
            for (const std::string& argument : *list)
                if (argument == "integral" || !seen.insert(argument).second)
                    definition.head.place.fail(
                        fmt::format("the argument name '{}' is taken", printable(argument)));
        declare({Symbol::definition, 0, &definition.body, signature,
                 parse_expression(definition.body, vocabulary_)});
    }
}

void Declarations::add_variable(const std::string& name, const std::vector<int>& indices,
                                const Formula& equation) {
    if (!indices.empty()) {
        const Symbol* family = find(name);
        if (family == nullptr || family->kind != Symbol::family) {
            family = &declare({Symbol::family, count(families_), &equation, {name}});
            families_.emplace_back();
        }
        std::vector<Member>& members = families_[family->index];
        if (!members.empty() && members[0].indices.size() != indices.size())
            equation.place.fail(fmt::format("'{}' has {} indices here, but {} before", printable(name),
                                            indices.size(), members[0].indices.size()));
        members.push_back({count(variables_), indices});
    }
    variables_.push_back(
        {declare({Symbol::variable, count(variables_), &equation, {member_name(name, indices)}})
             .signature.name});
}

const Declarations::Symbol& Declarations::declare(Symbol symbol) {
    const std::string name = symbol.signature.name;
    const Place& place = symbol.formula->place;
    refuse_reserved(name, place);
    if (const Symbol* earlier = find(name))
        place.fail(fmt::format("'{}' is already {}, on line {}", printable(name), kind_names[earlier->kind],
                               earlier->formula->place.line));
    const Symbol& declared = symbols_.emplace(name, std::move(symbol)).first->second;
    if (const auto [entry, fresh] = by_spelling_.emplace(spelled_out(name), &declared); !fresh)
        entry->second = nullptr;
    return declared;
}

const Declarations::Symbol* Declarations::find_any_spelling(const std::string& name) const {
    const Symbol* symbol = find(name);
    return symbol != nullptr ? symbol : find_other_spelling(name);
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
    const Symbol* symbol = find_any_spelling(canonical_name(name, place));
    if (symbol == nullptr)
        place.fail(fmt::format("'{}' is not {} of the model{}", printable(name), kind_names[kind],
                               suggestion(name, names(kind))));
    if (symbol->kind != kind)
        place.fail(
            fmt::format("'{}' is {}, not {}", printable(name), kind_names[symbol->kind], kind_names[kind]));
    if (symbol->list != nullptr)
        place.fail(fmt::format("'{}' is a list; to change or vary an entry, write it as a parameter's name",
                               printable(name)));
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
