#include "models/syntax/vocabulary.hpp"

#include "common/greek.hpp"
#include "models/syntax/lexer.hpp"

namespace lagcont {
namespace {

/// Just past the square bracket that opens at `at`. 0 if there is none, or if it holds a time.
int after_index(const std::vector<Token>& tokens, int at) {
    if (!tokens[at].is('['))
        return 0;
    for (int depth = 0; at < count(tokens) && tokens[at].text != "t"; ++at) {
        depth += tokens[at].is('[') ? 1 : (tokens[at].is(']') ? -1 : 0);
        if (depth == 0)
            return at + 1;
    }
    return 0;
}

/// A family of variables shows in u[i]', du[i]/dt, d/dt u[i], or u[i] alone on the left.
void add_families(const Formula& equation, const std::unordered_set<std::string>& others,
                  Vocabulary& vocabulary) {
    const std::vector<Token> tokens = tokenize(equation);
    const auto token = [&](int at) -> const Token& { return tokens[std::clamp(at, 0, count(tokens) - 1)]; };
    const auto is_dt = [&](int at) { return token(at).text.starts_with("dt") && token(at - 1).is('/'); };
    for (int at = 0; at + 1 < count(tokens); ++at) {
        int next = tokens[at].kind == Token::name ? after_index(tokens, at + 1) : 0;
        if (next == 0)
            continue;
        next += token(next).is('(') && token(next + 1).text == "t" && token(next + 2).is(')') ? 3 : 0;
        std::string name = tokens[at].text;
        const bool after_d = at > 0 && (token(at - 1).text == "d" || (at > 2 && token(at - 3).text == "d"));
        if (is_dt(next + 1) && !vocabulary.has_dt && !after_d)
            name.erase(0, name.find_first_not_of("0123456789", 1));
        else if (!(token(next).is('\'') || (at == 0 && token(next).is('=')) || is_dt(at - 1) ||
                   (after_d && is_dt(next + 1))))
            continue;
        if (!others.contains(spelled_out(name)))
            vocabulary.indexed.insert(spelled_out(name));
    }
}

} // namespace

Vocabulary vocabulary_of(const ModelFile& model) {
    Vocabulary vocabulary;
    std::unordered_set<std::string> others;
    for (const NamedQuantity& parameter : model.parameters)
        (parameter.value.items.empty() ? others : vocabulary.indexed)
            .insert(spelled_out(canonical_name(parameter.name, parameter.value.formula.place)));
    for (const Definition& definition : model.definitions) {
        const std::vector<Token> head = tokenize(definition.head);
        (head.size() > 1 && head[1].is('[') ? vocabulary.indexed : others).insert(spelled_out(head[0].text));
        for (const Token& token : head)
            vocabulary.has_dt = vocabulary.has_dt || token.text == "dt";
    }
    // The unknowns of a family of conditions show only here.
    const auto add_keys = [&](const std::vector<NamedQuantity>& entries) {
        for (const NamedQuantity& entry : entries)
            if (entry.name.find('[') != std::string::npos)
                if (std::string name = spelled_out(tokenize({entry.name, entry.value.formula.place})[0].text);
                    !others.contains(name))
                    vocabulary.indexed.insert(std::move(name));
    };
    std::for_each(model.starts.begin(), model.starts.end(), add_keys);
    add_keys(model.history);
    vocabulary.has_dt = vocabulary.has_dt || others.contains("dt");
    for (const Formula& equation : model.equations)
        if (equation.text.starts_with("dt") && tokenize(equation)[0].text == "dt")
            vocabulary.has_dt = true;
    for (const Formula& equation : model.equations)
        if (equation.text.find('[') != std::string::npos)
            add_families(equation, others, vocabulary);
    return vocabulary;
}

} // namespace lagcont
