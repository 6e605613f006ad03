#include "models/syntax/unused.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "models/syntax/lexer.hpp"

#include <unordered_set>

namespace lagcont {

std::optional<std::string> unused_parameters(const ModelFile& model, const Declarations& declarations) {
    std::unordered_set<const Declarations::Symbol*> used;
    const auto note = [&](const std::string& name) { used.insert(declarations.find_any_spelling(name)); };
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
    constexpr std::size_t longest_list = 200;
    if (unused.empty())
        return std::nullopt;
    return fmt::format("nothing uses the parameter{} {}", unused.size() > 1 ? "s" : "",
                       printable(listing(unused), longest_list));
}

} // namespace lagcont
