#include "models/file/overrides.hpp"

#include "common/text.hpp"
#include "models/symbolic/outline.hpp"
#include "models/syntax/lexer.hpp"

#include <algorithm>

namespace lagcont {

void set_value(ModelFile& model, const std::string& name, const Quantity& value) {
    const Place& place = value.formula.place;
    const std::vector<Token> tokens = tokenize({name, place});
    const Declarations declarations(model);
    const auto set_parameter = [&](const Declarations& known) {
        model.parameters[known.require(name, Declarations::Symbol::parameter, place).index].value = value;
    };
    if (declarations.find_any_spelling(tokens[0].text) != nullptr)
        return set_parameter(declarations);
    const Outline outline(model);
    const auto variables_of = [&](const std::string& key) {
        std::vector<int> variables;
        if (outline.declarations.find_any_spelling(tokenize({key, place})[0].text) != nullptr &&
            !key.ends_with('\''))
            for (const Outline::Target& target : outline.targets(key, place))
                variables.push_back(target.variable);
        return variables;
    };
    const std::vector<int> variables = variables_of(name);
    if (variables.empty() && name != drift_name)
        return set_parameter(outline.declarations);
    std::vector<std::vector<NamedQuantity>> starts = model.starts;
    starts.resize(std::max<std::size_t>(starts.size(), 1));
    // A history would hide the new value from a simulation.
    const bool has_history = !model.history.empty() && name != drift_name;
    if (has_history)
        starts.push_back(model.history);
    for (std::vector<NamedQuantity>& guess : starts) {
        std::erase_if(guess, [&](const NamedQuantity& entry) {
            const std::vector<int> others = variables_of(entry.name);
            return entry.name == name || (!others.empty() && std::includes(variables.begin(), variables.end(),
                                                                           others.begin(), others.end()));
        });
        guess.push_back({tokens.size() == 2 ? tokens[0].text : name, value});
    }
    if (has_history) {
        model.history = std::move(starts.back());
        starts.pop_back();
    }
    model.starts = std::move(starts);
}

Discretization& discretization_of(ModelFile& model, const Place& place) {
    return model.discretization ? *model.discretization
                                : model.discretization.emplace(Discretization{.place = place});
}

Quantity given_quantity(const std::string& text, const std::string& role) {
    return {parse_number(text), {text, {"", 0, role}}};
}

} // namespace lagcont
