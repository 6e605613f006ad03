#include "models/syntax/parser.hpp"

#include "common/format.hpp"
#include "models/source/model_limits.hpp"
#include "models/syntax/lexer.hpp"

#include <algorithm>

namespace lagcont {
namespace {

char closing(const Token& token) {
    constexpr std::string_view opening = "([{";
    const std::size_t kind = token.kind == Token::symbol ? opening.find(token.sign) : std::string_view::npos;
    return kind == std::string_view::npos ? '\0' : ")]}"[kind];
}

// sum     = product {("+" | "-") product}
// product = signed {("*" | "/") signed}
// signed  = ("+" | "-") signed | atom ["^" signed]
// atom    = number | name ["(" sum {"," sum} ")"] | "(" sum ")"
class Parser {
public:
    explicit Parser(const Formula& formula) : formula_(formula), tokens_(tokenize(formula)) {}

    Syntax whole_expression() {
        Syntax tree = sum();
        if (peek().kind != Token::end)
            unexpected();
        return tree;
    }

    EquationSyntax equation() {
        if (std::none_of(tokens_.begin(), tokens_.end(), [](const Token& token) { return token.is('='); }))
            fail("an equation needs a left side, as in y' = ... or y = ...");
        EquationSyntax equation = left_side();
        if (peek().is('\''))
            fail("only first derivatives are allowed; name the first as a variable of its own, as in x' = v");
        if (!accept('='))
            bad_left_side();
        equation.right = whole_expression();
        return equation;
    }

    Signature signature() {
        const auto name = [&] {
            if (peek().kind != Token::name)
                fail("expected a name, as in \"A\" or \"f(u, v)\"");
            return take().text;
        };
        Signature signature{name(), {}};
        if (!accept_present_time() && accept('(')) {
            signature.arguments.push_back(name());
            while (accept(','))
                signature.arguments.push_back(name());
            if (!accept(')'))
                fail("expected ')'");
        }
        if (peek().kind != Token::end)
            unexpected();
        return signature;
    }

private:
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
    }
    const Token& take() { return tokens_[at_++]; }
    bool accept(char sign) { return peek().is(sign) && (++at_, true); }
    [[noreturn]] void fail(const std::string& message) const { formula_.fail(peek().column, message); }

    [[noreturn]] void bad_left_side() const {
        if (at_ > 0 && peek().is('{') && tokens_[at_ - 1].text.ends_with('_'))
            fail("formulas are plain text, not LaTeX: for x_{1} write x_1");
        fail("the left side must be one variable or its derivative: y', y'(t), dy/dt, y or y(t)");
    }

    [[noreturn]] void unexpected() const {
        const Token& token = peek();
        if (token.kind != Token::symbol || closing(token) != '\0')
            fail("an operator is missing here; write '*' for a product");
        if (token.is(','))
            fail("unexpected ','; decimals are written with a point, and numbers with no separator of "
                 "thousands");
        fail(fmt::format("unexpected '{}'", token.sign));
    }

    bool accept_present_time() {
        const bool found = peek().is('(') && peek(1).text == "t" && peek(2).is(')');
        at_ += found ? 3 : 0;
        return found;
    }

    bool accept_over_dt() {
        const bool spaced = peek(1).text == "d" && peek(2).text == "t";
        const bool found = peek().is('/') && (spaced || peek(1).text == "dt");
        if (found)
            at_ += spaced ? 3 : 2;
        return found;
    }

    EquationSyntax left_side() {
        if (peek().kind != Token::name)
            bad_left_side();
        EquationSyntax equation{.variable = take().text};
        if (equation.variable == "d" && (peek().kind == Token::name || peek().is('/'))) {
            // d/dt y, or d y/dt.
            const bool before = accept_over_dt();
            if (peek().kind != Token::name)
                bad_left_side();
            equation = {take().text, true, {}};
            accept_present_time();
            if (!before && !accept_over_dt())
                bad_left_side();
        } else {
            accept_present_time();
            if (equation.variable.size() > 1 && equation.variable[0] == 'd' && accept_over_dt())
                equation = {equation.variable.substr(1), true, {}};
            else
                equation.differential = accept('\'');
        }
        accept_present_time();
        return equation;
    }

    template <class Operand>
    Syntax chain(Syntax::Kind kind, char direct, char inverse, Operand operand) {
        Syntax first = operand();
        if (!peek().is(direct) && !peek().is(inverse))
            return first;
        Syntax node{.kind = kind, .column = first.column};
        node.children.push_back(std::move(first));
        while (peek().is(direct) || peek().is(inverse)) {
            const bool inverted = take().is(inverse);
            node.children.push_back(operand());
            node.children.back().inverted = inverted;
        }
        return node;
    }

    Syntax sum() {
        return chain(Syntax::sum, '+', '-',
                     [&] { return chain(Syntax::factors, '*', '/', [&] { return signed_factor(); }); });
    }

    Syntax signed_factor() {
        if (++depth_ > limits::bracket_depth)
            fail(fmt::format("the formula is nested deeper than the limit of {}", limits::bracket_depth));
        Syntax node{.kind = Syntax::sum, .column = peek().column};
        if (peek().is('-') || peek().is('+')) {
            const bool negated = take().is('-');
            node.children.push_back(signed_factor());
            node.children.back().inverted = negated;
        } else if (Syntax base = atom(); accept('^')) {
            node.kind = Syntax::power;
            node.children.push_back(std::move(base));
            node.children.push_back(signed_factor());
        } else {
            node = std::move(base);
        }
        --depth_;
        return node;
    }

    void close(const Token& opening) {
        if (accept(closing(opening)))
            return;
        if (peek().kind == Token::end)
            formula_.fail(opening.column, fmt::format("this '{}' is never closed", opening.sign));
        unexpected();
    }

    Syntax atom() {
        if (peek().kind == Token::end)
            fail("the formula ends where a value is expected");
        if (peek().kind == Token::symbol && closing(peek()) == '\0')
            fail(fmt::format("expected a value, not '{}'", peek().sign));
        const Token& token = take();
        if (token.kind == Token::number)
            return {.kind = Syntax::number, .column = token.column, .value = token.value};
        if (token.kind == Token::symbol) {
            Syntax inner = sum();
            close(token);
            return inner;
        }
        Syntax node{.kind = Syntax::name, .column = token.column, .text = token.text};
        if (peek().is('\''))
            formula_.fail(token.column,
                          "a derivative on the right side is not supported: with a delay it makes the "
                          "equation neutral; without one, put in its own right side");
        if (closing(peek()) != '\0') {
            const Token& opening = take();
            node.kind = Syntax::call;
            node.children.push_back(sum());
            while (accept(','))
                node.children.push_back(sum());
            close(opening);
        }
        return node;
    }

    const Formula& formula_;
    std::vector<Token> tokens_;
    std::size_t at_ = 0;
    int depth_ = 0;
};

} // namespace

Syntax parse_expression(const Formula& formula) {
    return Parser(formula).whole_expression();
}

EquationSyntax parse_equation(const Formula& formula) {
    return Parser(formula).equation();
}

Signature parse_signature(const Formula& formula) {
    return Parser(formula).signature();
}

} // namespace lagcont
