// What the user may have meant by a name that the model does not have.
#include "common/format.hpp"
#include "common/text.hpp"
#include "models/symbolic/builtins.hpp"
#include "models/symbolic/expansion.hpp"

namespace lagcont {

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

} // namespace lagcont
