#include "models/syntax/lexer.hpp"

#include "common/format.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"
#include "models/source/model_limits.hpp"

#include <array>

namespace lagcont {
namespace {

bool among(char32_t c, std::u32string_view set) {
    return set.find(c) != std::u32string_view::npos;
}

/// Replaces each character of `from` by the one at the same position in `to`.
char32_t translate(char32_t c, std::u32string_view from, std::u32string_view to) {
    const std::size_t at = from.find(c);
    return at == std::u32string_view::npos ? c : to[at];
}

/// The plain character behind a typographic one.
char32_t plain(char32_t c) {
    if (c < 0x80)
        return c < ' ' && among(c, U"\t\n\r") ? U' ' : c;
    if (c == 0xA0 || (c >= 0x2000 && c <= 0x200D) || among(c, U"\u202F\u205F\u2060\u2061\u3000\uFEFF"))
        return ' ';
    if (c >= 0xFF01 && c <= 0xFF5E) // Full-width ASCII.
        return c - 0xFF01 + '!';
    if (c >= 0x1D400 && c <= 0x1D6A3) { // Mathematical alphabets: bold, italic and so on.
        const char32_t letter = (c - 0x1D400) % 52;
        return letter < 26 ? U'A' + letter : U'a' + letter - 26;
    }
    if (c >= 0x1D6A8 && c <= 0x1D7C9) {
        constexpr std::u32string_view greek = U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
        return greek[(c - 0x1D6A8) % greek.size()];
    }
    if (among(c, U"−–—‐‑‒"))
        return '-';
    if (among(c, U"·⋅∙•×∗\u2062"))
        return '*';
    if (among(c, U"′’‘´ʹʼ"))
        return '\'';
    return translate(c, U"÷∕⁄ˆ\u00B5ϵϑϕϱ\u2126\u2206ℎ", U"///^\u03BCεθφρ\u03A9\u0394h");
}

constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
constexpr std::u32string_view dotted = U"ȧḃċḋėġḣṁṅṗṙṡẇẋẏżȦḂĊḊĖĠḢİṀṄṖṘṠṪẆẊẎŻ";
constexpr std::u32string_view undotted = U"abcdeghmnprswxyzABCDEGHIMNPRSTWXYZ";

constexpr std::array<char32_t, 4> comparison_signs{signs::at_most, signs::at_least, signs::equal,
                                                   signs::unequal};
constexpr std::u32string_view comparisons(comparison_signs.data(), comparison_signs.size());

bool is_digit(char32_t c) {
    return c >= '0' && c <= '9';
}

constexpr std::array<std::pair<std::string_view, std::string_view>, 9> latex_commands{
    {{"frac", "(a)/(b)"},
     {"dfrac", "(a)/(b)"},
     {"dot", "x'"},
     {"ddot", "x''"},
     {"int", "integral(EXPR, VARIABLE, FROM, TO)"},
     {"sum", "sum(EXPR, INDEX, FROM, TO)"},
     {"text", "the bare name"},
     {"mathrm", "the bare name"},
     {"bar", "a name such as xbar"}}};

std::string hint_for(char32_t c) {
    if (among(c, U"?&"))
        return "; write a choice as if(0 < x < 1, a, b)";
    if (c == ':')
        return "; a range is written 1..n";
    if (among(c, U"∑"))
        return "; write sum(EXPR, INDEX, FROM, TO)";
    if (c == U'∫')
        return "; write integral(EXPR, VARIABLE, FROM, TO)";
    if (c == U'√')
        return "; write sqrt(...)";
    return c == '!' ? "; write factorial(...)" : "";
}

class Lexer {
public:
    explicit Lexer(const Formula& formula) : formula_(formula), text_(to_code_points(formula.text)) {
        for (char32_t& c : text_)
            c = plain(c);
    }

    std::vector<Token> run() {
        while (at_ < count(text_)) {
            if (count(tokens_) > limits::tokens)
                formula_.fail(
                    at_, fmt::format("the formula is longer than the limit of {} tokens", limits::tokens));
            const std::size_t before = tokens_.size();
            const bool spaced = at_ > 0 && (text_[at_ - 1] == ' ' || among(text_[at_ - 1], superscripts));
            next();
            if (tokens_.size() > before)
                tokens_[before].spaced = spaced;
        }
        tokens_.push_back({.column = at_});
        return std::move(tokens_);
    }

private:
    [[nodiscard]] char32_t peek(int ahead = 0) const {
        return at_ + ahead < count(text_) ? text_[at_ + ahead] : 0;
    }

    void symbol(char sign, int length) {
        tokens_.push_back({.kind = Token::symbol, .column = at_, .sign = sign});
        at_ += length;
    }

    void next() {
        const char32_t c = peek();
        if (c == ' ')
            ++at_;
        else if (c == '.' && peek(1) == '.')
            symbol(signs::range, peek(2) == '.' ? 3 : 2);
        else if (is_digit(c) || (c == '.' && is_digit(peek(1))))
            number();
        else if (is_letter(c))
            name();
        else if (c == '\\' && is_letter(peek(1)))
            latex_word();
        else if (among(c, U"<>=!") && peek(1) == '=')
            symbol(static_cast<char>(translate(c, U"<>=!", comparisons)), 2);
        else if (among(c, U"≤≥≡≠"))
            symbol(static_cast<char>(translate(c, U"≤≥≡≠", comparisons)), 1);
        else if (among(c, U"″\u0308")) // A double prime, or two dots above.
            tokens_.insert(tokens_.end(), 2, {.kind = Token::symbol, .column = at_++, .sign = '\''});
        else if (c == U'∞')
            tokens_.push_back({.kind = Token::number, .column = at_++, .value = infinity});
        else if (c == '*' && peek(1) == '*')
            symbol('^', 2);
        else if (c == '.' && among(peek(1), U"*/^"))
            symbol(static_cast<char>(peek(1)), 2);
        else if (c == dot_above)
            symbol('\'', 1);
        else if (among(c, superscripts))
            superscript();
        else if (among(c, U"+-*/^,='()[]{}|<>;"))
            symbol(static_cast<char>(c), 1);
        else
            formula_.fail(at_,
                          fmt::format("unexpected character '{}' (U+{:04X}){}", printable(to_utf8({&c, 1})),
                                      static_cast<unsigned>(c), hint_for(c)));
    }

    void push_number(int column, const std::string& digits) {
        const std::optional<double> value = parse_number(digits);
        if (!value)
            formula_.fail(column,
                          fmt::format("'{}' is not a number that can be represented", printable(digits)));
        tokens_.push_back({.kind = Token::number, .column = column, .value = *value});
    }

    void number() {
        const int start = at_;
        while (is_digit(peek()) || (peek() == '.' && !among(peek(1), U"*/^.")))
            ++at_;
        const int sign = among(peek(1), U"+-") ? 1 : 0;
        if (among(peek(), U"eE") && is_digit(peek(1 + sign)))
            for (at_ += 1 + sign; is_digit(peek());)
                ++at_;
        push_number(start, to_utf8(text_.substr(start, at_ - start)));
    }

    void superscript() {
        const int start = at_;
        symbol('^', 0);
        std::u32string digits;
        for (; among(peek(), superscripts); ++at_)
            digits.push_back(translate(peek(), superscripts, U"0123456789-"));
        push_number(start, to_utf8(digits));
    }

    /// LaTeX's names of letters and functions are read as plain names. What has arguments in braces is not.
    void latex_word() {
        const int start = at_++;
        std::string word;
        while (peek() < 0x80 && std::isalpha(static_cast<int>(peek())) != 0)
            word += static_cast<char>(text_[at_++]);
        if (word == "cdot" || word == "times") {
            tokens_.push_back({.kind = Token::symbol, .column = start, .sign = '*'});
        } else if (word != "left" && word != "right") {
            for (const auto& [command, instead] : latex_commands)
                if (word == command)
                    formula_.fail(start, fmt::format("formulas are plain text, not LaTeX: for \\{} write {}",
                                                     word, instead));
            at_ = start + (word.starts_with("var") ? 4 : 1); // As in \varepsilon.
            name();
        }
    }

    void name() {
        const int start = at_;
        while (is_letter(peek()) || is_digit(peek()))
            ++at_;
        std::u32string letters = text_.substr(start, at_ - start);
        const bool derivative = letters.size() == 1 && among(letters[0], dotted);
        if (derivative)
            letters[0] = translate(letters[0], dotted, undotted);
        tokens_.push_back({.kind = Token::name, .column = start, .text = to_utf8(letters)});
        if (derivative)
            symbol('\'', 0);
    }

    const Formula& formula_;
    std::u32string text_;
    int at_ = 0;
    std::vector<Token> tokens_;
};

} // namespace

std::vector<Token> tokenize(const Formula& formula) {
    return Lexer(formula).run();
}

std::string canonical_name(const std::string& name, const Place& place) {
    const std::vector<Token> tokens = tokenize({name, place});
    if (tokens.size() != 2 || tokens[0].kind != Token::name)
        place.fail(fmt::format("'{}' is not a name: use letters, digits and '_', and start with a letter",
                               printable(name)));
    return tokens[0].text;
}

} // namespace lagcont
