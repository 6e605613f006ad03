#include "models/syntax/unused.hpp"

#include "models/syntax/lexer.hpp"

#include <unordered_set>

namespace lagcont {

std::vector<std::string> unused_parameters(const ModelFile& model, const Declarations& declarations) {
    std::unordered_set<const Declarations::Symbol*> used;
    const auto note = [&](const std::string& name) {
        used.insert(declarations.find_any_spelling(name));
    };
    for (const Formula* formula : formulas_of(model))
        for (const Token& token : tokenize(*formula))
            if (token.kind == Token::name)
                note(token.text);
    for (const VaryEntry& entry : model.vary)
        note(canonical_name(entry.name, entry.place));
    std::vector<std::string> unused;
    for (const NamedQuantity& parameter : model.parameters)
        if (!used.contains(declarations.find(canonical_name(parameter.name, parameter.value.formula.place))))
            unused.push_back(parameter.name);
    return unused;
}

} // namespace lagcont
