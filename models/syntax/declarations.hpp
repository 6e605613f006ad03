// The names that a model declares, each with its parsed formula.
#pragma once

#include "core/equation.hpp"
#include "models/source/model_file.hpp"
#include "models/syntax/parser.hpp"

#include <unordered_map>

namespace lagcont {

/// The model must outlive it.
class Declarations {
public:
    struct Symbol {
        enum Kind { variable, parameter, definition };
        Kind kind = variable;
        int index = 0;
        const Formula* formula = nullptr;
        std::vector<std::string> arguments;
        Syntax syntax; ///< The right side, the value or the body.
    };

    /// Throws InputError.
    explicit Declarations(const ModelFile& model);

    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
    /// `name` is in its canonical spelling.
    [[nodiscard]] const Symbol* find(const std::string& name) const;
    /// The only symbol whose name differs from this one just in how a Greek letter is written, if there is
    /// one.
    [[nodiscard]] const Symbol* find_other_spelling(const std::string& name) const;
    /// The symbol of this kind that the user means by `name`. Throws InputError if there is none.
    [[nodiscard]] const Symbol& require(const std::string& name, Symbol::Kind kind, const Place& place) const;
    /// Sorted. With no kind, those of all kinds.
    [[nodiscard]] std::vector<std::string> names(std::optional<Symbol::Kind> kind) const;

private:
    void declare(const std::string& name, Symbol symbol);

    std::vector<Variable> variables_;
    std::unordered_map<std::string, Symbol> symbols_;
    std::unordered_map<std::string, const Symbol*>
        by_spelling_; ///< Null where several are spelled out alike.
};

} // namespace lagcont
