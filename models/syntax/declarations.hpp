// The names that a model declares, each with its parsed formula. The variables are added by outline.hpp,
// since their number may depend on the parameters' values.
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
        enum Kind { variable, parameter, definition, family };
        Kind kind = variable;
        int index = 0;
        const Formula* formula = nullptr;
        Signature signature;            ///< Only a definition has more than its name.
        Syntax syntax;                  ///< The value or the body.
        const Quantity* list = nullptr; ///< Of a parameter that is one.
    };
    struct Member {
        int variable;
        std::vector<int> indices;
    };

    /// Throws InputError.
    explicit Declarations(const ModelFile& model);

    /// Numbers the variables in the order of the calls. Throws InputError if the name is taken.
    void add_variable(const std::string& name, const std::vector<int>& indices, const Formula& equation);

    [[nodiscard]] const Vocabulary& vocabulary() const { return vocabulary_; }
    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
    [[nodiscard]] const std::vector<Member>& members(const Symbol& family) const {
        return families_[family.index];
    }
    /// `name` is in its canonical spelling.
    [[nodiscard]] const Symbol* find(const std::string& name) const;
    /// The only symbol whose name differs from this one just in how a Greek letter is written, if there is
    /// one.
    [[nodiscard]] const Symbol* find_other_spelling(const std::string& name) const;
    [[nodiscard]] const Symbol* find_any_spelling(const std::string& name) const;
    /// The symbol of this kind that the user means by `name`. Throws InputError if there is none.
    [[nodiscard]] const Symbol& require(const std::string& name, Symbol::Kind kind, const Place& place) const;
    /// Sorted. With no kind, those of all kinds.
    [[nodiscard]] std::vector<std::string> names(std::optional<Symbol::Kind> kind) const;

private:
    const Symbol& declare(Symbol symbol);

    Vocabulary vocabulary_;
    std::vector<Variable> variables_;
    std::vector<std::vector<Member>> families_;
    std::unordered_map<std::string, Symbol> symbols_;
    /// Null where several are spelled out alike.
    std::unordered_map<std::string, const Symbol*> by_spelling_;
};

/// Such as "u[2,3]", or the name itself with no index.
std::string member_name(const std::string& name, const std::vector<int>& indices);

} // namespace lagcont
