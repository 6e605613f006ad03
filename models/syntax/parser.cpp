#include "models/syntax/parser.hpp"

#include "common/format.hpp"
#include "common/greek.hpp"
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

bool compares(const Token& token) {
    return token.is('<') || token.is('>') || token.is(signs::at_most) || token.is(signs::at_least) ||
           token.is(signs::equal) || token.is(signs::unequal);
}

Syntax around(Syntax::Kind kind, int column, Syntax child) {
    Syntax node{.kind = kind, .column = column};
    node.children.push_back(std::move(child));
    return node;
}

// equation   = sum "=" sum ["for" range {"," range}] [";"]
// comparison = sum {("<" | "<=" | ...) sum}
// sum        = product {("+" | "-") product}
// product    = signed {["*" | "/"] signed}
// signed     = ("+" | "-") signed | derived ["^" signed]
// derived    = atom {"'"} | "d/dt" atom | "d" named "/dt"
// atom       = number | named | "(" comparison ")" | "|" sum "|"
// named      = name ["[" list "]"] {"'"} ["(" list ")"]
class Parser {
public:
    Parser(const Formula& formula, const Vocabulary& vocabulary)
        : formula_(formula), vocabulary_(vocabulary), tokens_(tokenize(formula)), has_dt_(vocabulary.has_dt) {
        // The variable of an integral may be called dt too.
        for (std::size_t k = 1; k < tokens_.size(); ++k)
            has_dt_ = has_dt_ || (tokens_[k].text == "dt" && tokens_[k - 1].is(','));
    }

    Syntax whole_expression() {
        Syntax tree = sum();
        finish();
        return tree;
    }

    EquationSyntax equation() {
        const auto first = [&](char sign) {
            return std::find_if(tokens_.begin(), tokens_.end(),
                                [&](const Token& token) { return token.is(sign); });
        };
        if (first('=') == tokens_.end() && first(signs::equal) == tokens_.end())
            fail("an equation needs a left side, as in y' = ... or y = ...");
        // A whole left side dy/dt is a derivative whatever the model's names.
        const auto equals = first('=');
        const bool has_dt = std::exchange(has_dt_, has_dt_ && !is_lone_quotient(equals - tokens_.begin()));
        EquationSyntax equation{.left = sum()};
        has_dt_ = has_dt;
        if (peek().is(signs::equal))
            fail("an equation has one '=', and a time stands in round brackets, as in x'(t) = -x(t - 1)");
        if (!accept('='))
            unexpected();
        equation.right = sum();
        at_ += peek().is(',') && starts_ranges(1) ? 1 : 0;
        for (bool more = starts_ranges(0); more; more = accept(',') || starts_ranges(0)) {
            at_ += starts_ranges(0) ? 1 : 0;
            equation.ranges.push_back(range());
        }
        finish();
        return equation;
    }

    Signature signature() {
        const auto name = [&] {
            if (peek().kind != Token::name)
                fail("expected a name, as in \"A\", \"f(u, v)\" or \"gap[i]\"");
            return take().text;
        };
        const auto names = [&](char opening, char last, std::vector<std::string>& list) {
            for (bool more = accept(opening); more; more = accept(','))
                list.push_back(name());
            if (!list.empty() && !accept(last))
                fail(fmt::format("expected '{}'", last));
        };
        Signature signature{.name = name()};
        names('[', ']', signature.indices);
        names('(', ')', signature.arguments);
        if (signature.arguments == std::vector<std::string>{"t"}) {
            signature.arguments.clear();
            signature.of_time = true;
        }
        finish();
        return signature;
    }

private:
    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
    }
    const Token& take() { return tokens_[at_++]; }
    bool accept(char sign) { return peek().is(sign) && (++at_, true); }
    [[noreturn]] void fail(const std::string& message) const { formula_.fail(peek().column, message); }

    [[noreturn]] void unexpected() const {
        const Token& token = peek();
        if (token.kind == Token::end)
            fail("the formula ends too soon");
        if (token.kind != Token::symbol || closing(token) != '\0')
            fail("an operator is missing here; write '*' for a product");
        if (token.is(','))
            fail("unexpected ','; decimals are written with a point, and numbers with no separator of "
                 "thousands");
        if (compares(token))
            fail("a comparison belongs in brackets, as in if(x < 1, a, b)");
        if (token.is(signs::range))
            fail("unexpected '..'; a family of equations ends in 'for i = 1..n'");
        fail(fmt::format("unexpected '{}'", token.sign));
    }

    void finish() {
        if (accept(';') && peek().kind != Token::end)
            fail("there is more after the ';'; each equation needs its own entry in the list");
        if (peek().kind != Token::end)
            unexpected();
    }

    [[nodiscard]] bool is_lone_quotient(long length) const {
        constexpr long longest = 8; // d y(t) / d t
        return length <= longest && tokens_[0].text.starts_with('d') &&
               std::none_of(tokens_.begin(), tokens_.begin() + length, [](const Token& token) {
                   return token.is('+') || token.is('-') || token.is('*');
               });
    }

    [[nodiscard]] bool starts_ranges(std::size_t ahead) const {
        return peek(ahead).text == "for" && peek(ahead + 1).kind == Token::name &&
               (peek(ahead + 2).is('=') || peek(ahead + 2).text == "in");
    }

    IndexRange range() {
        const auto expect = [&](bool found) {
            if (!found)
                fail("expected a range of whole numbers, as in 'for i = 1..n'");
            ++at_;
        };
        IndexRange range{.name = peek().text};
        expect(peek().kind == Token::name && peek().text != "t");
        expect(peek().is('=') || peek().text == "in");
        range.from = sum();
        expect(peek().is(signs::range));
        range.to = sum();
        return range;
    }

    Syntax comparison() {
        Syntax first = sum();
        if (!compares(peek()))
            return first;
        Syntax node = around(Syntax::comparison, peek().column, std::move(first));
        while (compares(peek())) {
            node.text += take().sign;
            node.children.push_back(sum());
        }
        return node;
    }

    Syntax sum() {
        Syntax first = product();
        if (!peek().is('+') && !peek().is('-'))
            return first;
        const int column = first.column;
        Syntax node = around(Syntax::sum, column, std::move(first));
        while (peek().is('+') || peek().is('-')) {
            const bool inverted = take().is('-');
            node.children.push_back(product());
            node.children.back().inverted = inverted;
        }
        return node;
    }

    /// Whether a factor follows with no sign. A number cannot, since "1 000" is no product.
    [[nodiscard]] bool adjoins() const {
        return (peek().kind == Token::name && !starts_ranges(0)) || closing(peek()) != '\0' ||
               (peek().is('|') && !in_bars_);
    }

    Syntax product() {
        Syntax first = signed_factor();
        const auto goes_on = [&] { return peek().is('*') || peek().is('/') || adjoins(); };
        if (!goes_on())
            return first;
        const int column = first.column;
        Syntax node = around(Syntax::factors, column, std::move(first));
        while (goes_on()) {
            if (adjoins() && node.children.back().inverted)
                fail(ambiguous_product('/'));
            const bool inverted = !adjoins() && take().is('/');
            node.children.push_back(signed_factor());
            node.children.back().inverted = inverted;
        }
        return node;
    }

    Syntax signed_factor() {
        if (++depth_ > limits::bracket_depth)
            fail(fmt::format("the formula is nested deeper than the limit of {}", limits::bracket_depth));
        const int column = peek().column;
        Syntax node;
        if (peek().is('-') || peek().is('+')) {
            const bool negated = take().is('-');
            node = around(Syntax::sum, column, signed_factor());
            node.children[0].inverted = negated;
        } else if (node = derived(); accept('^')) {
            node = around(Syntax::power, column, std::move(node));
            const Syntax& exponent = node.children.emplace_back(signed_factor());
            // x^2 y and x^2(1 - x) are clear, but e^2x and e^-a t are not.
            const bool clear = exponent.grouped || (exponent.kind != Syntax::sum &&
                                                    (peek().spaced || peek().kind != Token::name));
            if (adjoins() && !clear)
                fail(ambiguous_product('^'));
        } else if (node.kind == Syntax::derivative && node.order > limits::derivative_order) {
            formula_.fail(column,
                          fmt::format("a derivative's order is at most {}", limits::derivative_order));
        }
        --depth_;
        return node;
    }

    int primes() {
        int order = 0;
        while (accept('\''))
            if (++order > limits::derivative_order)
                fail(fmt::format("a derivative's order is at most {}", limits::derivative_order));
        return order;
    }

    /// The n of "^n", or 1.
    int accept_order() {
        if (!peek().is('^') || peek(1).kind != Token::number)
            return 1;
        const double order = peek(1).value;
        at_ += 2;
        return order >= 1 && order <= limits::derivative_order && order == std::floor(order)
                   ? static_cast<int>(order)
                   : 0;
    }

    /// The n of "/dt^n" or "/dtn", or 0.
    int accept_over_dt() {
        const std::size_t start = at_;
        const bool spaced = peek(1).text == "d" && peek(2).text == "t";
        const std::string& word = peek(1).text;
        if (peek().is('/') && word.size() == 3 && word.starts_with("dt") && word[2] > '1' && word[2] <= '9') {
            at_ += 2;
            return word[2] - '0';
        }
        if (!peek().is('/') || !(spaced || word == "dt"))
            return 0;
        at_ += spaced ? 3 : 2;
        const int order = accept_order();
        at_ = order == 0 ? start : at_;
        return order;
    }

    /// Whether "/dt" follows the name at `ahead` and its brackets.
    [[nodiscard]] bool over_dt_follows(std::size_t ahead) const {
        constexpr std::size_t farthest = 200;
        for (int depth = 0; ++ahead < farthest;) {
            const Token& token = peek(ahead);
            if (depth == 0 && closing(token) == '\0')
                return token.is('/') &&
                       (peek(ahead + 1).text.starts_with("dt") || peek(ahead + 1).text == "d");
            depth += closing(token) != '\0' ? 1 : (token.is(')') || token.is(']') || token.is('}') ? -1 : 0);
        }
        return false;
    }

    /// d/dt x, d x/dt, dx/dt, d(...)/dt, and the same with an order: d^2x/dt^2 or d2x/dt2.
    std::optional<Syntax> leibniz() {
        if (has_dt_ || peek().kind != Token::name || !peek().text.starts_with('d'))
            return std::nullopt;
        const std::size_t start = at_;
        const Token& token = take();
        Syntax node{.kind = Syntax::derivative, .column = token.column, .order = 1};
        const bool numbered = token.text.size() > 2 && token.text[1] > '1' && token.text[1] <= '9';
        if (token.text == "d") {
            node.order = accept_order();
            const std::size_t after_order = at_;
            if (node.order > 0 && accept_over_dt() == node.order && adjoins()) {
                node.children.push_back(atom());
                return node;
            }
            at_ = after_order - 1;
            const bool operand = over_dt_follows(peek(1).kind == Token::name ? 1 : 0);
            ++at_;
            if (node.order > 0 && operand && adjoins())
                node.children.push_back(atom());
        } else if (--at_; over_dt_follows(0)) {
            node.order = numbered ? token.text[1] - '0' : 1;
            ++at_;
            node.children.push_back(named(token.column, token.text.substr(numbered ? 2 : 1)));
        }
        if (!node.children.empty() && accept_over_dt() == node.order)
            return node;
        if (!node.children.empty() && at_ > start + 2 && token.text == "d")
            formula_.fail(token.column, "a derivative is written as x', x'', dx/dt or d^2x/dt^2");
        if (!node.children.empty() && at_ > start + 1 && tokens_[at_ - 1].kind == Token::symbol)
            formula_.fail(token.column,
                          "expected /dt, as in dx(t)/dt; for a quotient, put the divisor in brackets");
        at_ = start;
        return std::nullopt;
    }

    Syntax derived() {
        if (std::optional<Syntax> derivative = leibniz())
            return std::move(*derivative);
        const int column = peek().column;
        Syntax node = atom();
        if (const int order = primes(); order > 0) {
            node = around(Syntax::derivative, column, std::move(node));
            node.order = order;
        }
        return node;
    }

    /// What stands between this opening bracket and its twin.
    std::vector<Syntax> bracketed(bool several) {
        const Token& opening = take();
        const bool in_bars = std::exchange(in_bars_, false);
        std::vector<Syntax> items;
        for (bool more = true; more; more = several && accept(','))
            items.push_back(comparison());
        in_bars_ = in_bars;
        if (peek().kind == Token::end)
            formula_.fail(opening.column, fmt::format("this '{}' is never closed", opening.sign));
        if (!accept(closing(opening)))
            unexpected();
        return items;
    }

    Syntax named(int column, const std::string& text) {
        Syntax node{.kind = Syntax::name, .column = column, .text = text};
        if (peek().is('{') && text.ends_with('_'))
            hint_at_latex_ = true;
        if (peek().is('[') && !vocabulary_.indexed.empty() && vocabulary_.indexed.contains(spelled_out(text)))
            node.indices = bracketed(true);
        node.order = primes();
        if (closing(peek()) != '\0') {
            node.kind = Syntax::call;
            node.children = bracketed(true);
        }
        if (std::exchange(hint_at_latex_, false) && (peek().is('\'') || peek().is('=')))
            formula_.fail(column, "formulas are plain text, not LaTeX: for x_{1} write x_1");
        return node;
    }

    Syntax atom() {
        const Token& token = peek();
        if (token.kind == Token::end)
            fail("the formula ends where a value is expected");
        if (closing(token) != '\0') {
            Syntax inner = std::move(bracketed(false)[0]);
            inner.grouped = true;
            return inner;
        }
        if (token.kind == Token::symbol && !token.is('|'))
            compares(token) || token.is(signs::range)
                ? unexpected()
                : fail(fmt::format("expected a value, not '{}'", token.sign));
        ++at_;
        if (token.kind == Token::number)
            return {.kind = Syntax::number, .column = token.column, .value = token.value};
        if (token.kind == Token::name)
            return named(token.column, token.text);
        const bool in_bars = std::exchange(in_bars_, true);
        Syntax node = around(Syntax::absolute, token.column, sum());
        in_bars_ = in_bars;
        if (!accept('|'))
            formula_.fail(token.column,
                          "this '|' is never closed; inside bars, a product with other bars needs its '*'");
        return node;
    }

    const Formula& formula_;
    const Vocabulary& vocabulary_;
    std::vector<Token> tokens_;
    std::size_t at_ = 0;
    int depth_ = 0;
    bool has_dt_;
    bool in_bars_ = false;
    bool hint_at_latex_ = false;
};

} // namespace

std::string ambiguous_product(char after) {
    return fmt::format(
        "this has two readings, as a{0}b c may be (a{0}b)*c or a{0}(b*c); write the * and the brackets",
        after);
}

Syntax parse_expression(const Formula& formula, const Vocabulary& vocabulary) {
    return Parser(formula, vocabulary).whole_expression();
}

EquationSyntax parse_equation(const Formula& formula, const Vocabulary& vocabulary) {
    return Parser(formula, vocabulary).equation();
}

Signature parse_signature(const Formula& formula) {
    return Parser(formula, {}).signature();
}

} // namespace lagcont
