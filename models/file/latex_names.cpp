#include "models/file/latex_names.hpp"

#include "common/format.hpp"
#include "common/greek.hpp"

#include <set>

namespace lagcont {
namespace {

constexpr std::string_view broken_nu = "\nu";

bool in_name(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
}

std::string name_at(const std::string& text, std::size_t at) {
    return {text.begin() + static_cast<long>(at),
            std::find_if_not(text.begin() + static_cast<long>(at), text.end(), in_name)};
}

/// Whether a line break and u stand at `at`, and no lower-case letter follows.
bool may_be_nu(const std::string& text, std::size_t at) {
    return text.compare(at, broken_nu.size(), broken_nu) == 0 &&
           !(text[at + 2] >= 'a' && text[at + 2] <= 'z');
}

void restore_declared(std::string& name) {
    if (may_be_nu(name, 0))
        name[0] = 'n';
    else if (name.starts_with('\\'))
        name.erase(0, name.starts_with("\\var") ? 4 : 1);
}

} // namespace

void restore_latex_names(ModelFile& model) {
    std::set<std::string> declared;
    const auto declare = [&](std::string& name) {
        restore_declared(name);
        declared.insert(spelled_out(name_at(name, 0)));
    };
    for (NamedQuantity& parameter : model.parameters)
        declare(parameter.name);
    for (Definition& definition : model.definitions)
        declare(definition.head.text);
    for (std::vector<NamedQuantity>& guess : model.starts)
        for (NamedQuantity& entry : guess)
            declare(entry.name);
    for (NamedQuantity& entry : model.history)
        declare(entry.name);
    for (BoundEntry& bound : model.bounds)
        declare(bound.name);
    for (VaryEntry& entry : model.vary)
        declare(entry.name);
    for (const Formula& equation : model.equations)
        declared.insert(spelled_out(name_at(equation.text, 0)));

    bool warned = false;
    for (Formula* formula : formulas_of(model)) {
        std::string& text = formula->text;
        for (std::size_t at = text.find(broken_nu); at != std::string::npos;
             at = text.find(broken_nu, at + 1)) {
            const std::string rest = name_at(text, at + 1);
            if (may_be_nu(text, at) && declared.contains("n" + rest))
                text.replace(at, 1, "\\n");
            else if (rest == "u" && !std::exchange(warned, true))
                model.warnings.push_back(formula->place.describe(
                    "'\\nu' is read as a line break and u, since the model has no name nu"));
        }
    }
}

} // namespace lagcont
