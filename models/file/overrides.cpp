#include "models/file/overrides.hpp"

#include "common/text.hpp"
#include "models/syntax/declarations.hpp"
#include "models/syntax/lexer.hpp"

#include <algorithm>

namespace lagcont {

void set_value(ModelFile& model, const std::string& name, const Quantity& value) {
    const Place& place = value.formula.place;
    const std::string canonical = canonical_name(name, place);
    const Declarations declarations(model);
    const auto lookup = [&](const std::string& text) {
        return declarations.find(text) != nullptr ? declarations.find(text)
                                                  : declarations.find_other_spelling(text);
    };
    const Declarations::Symbol* symbol = lookup(canonical);
    if (symbol == nullptr || symbol->kind != Declarations::Symbol::variable) {
        model.parameters[declarations.require(name, Declarations::Symbol::parameter, place).index].value =
            value;
        return;
    }
    model.starts.resize(std::max<std::size_t>(model.starts.size(), 1));
    for (std::vector<NamedQuantity>& guess : model.starts) {
        std::erase_if(guess, [&](const NamedQuantity& entry) {
            return lookup(canonical_name(entry.name, entry.value.formula.place)) == symbol;
        });
        guess.push_back({canonical, value});
    }
}

Discretization& discretization_of(ModelFile& model, const Place& place) {
    return model.discretization ? *model.discretization
                                : model.discretization.emplace(Discretization{.place = place});
}

Quantity given_quantity(const std::string& text, const std::string& role) {
    return {parse_number(text), {text, {"", 0, role}}};
}

} // namespace lagcont
