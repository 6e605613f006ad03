#include "api/mathml.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "diagram/pictures/markup.hpp"
#include "models/file/model_reader.hpp"
#include "models/syntax/lexer.hpp"
#include "models/syntax/parser.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// So many formulas of each key are shown, and one that is longer than the second number only in part, as
/// text.
constexpr int most_formulas = 40;
constexpr std::size_t longest_formula = 2000;

std::string tag(const char* name, const std::string& content) {
    return fmt::format("<{0}>{1}</{0}>", name, content);
}

std::string row(const std::string& content) {
    return tag("mrow", content);
}

std::string sign_of(const std::string& text) {
    return tag("mo", text);
}

std::string bracketed(const std::string& content, const char* open = "(", const char* close = ")") {
    // Brackets grow with a fraction or an integral only, since some browsers overdo it around anything else.
    const bool tall = content.find("<mfrac>") != std::string::npos || content.find("∫") != std::string::npos;
    return row(fmt::format("<mo{3}>{0}</mo>{2}<mo{3}>{1}</mo>", open, close, content,
                           tall ? "" : R"( stretchy="false")"));
}

constexpr const char* thin_space = R"(<mspace width="0.17em"></mspace>)";

std::string markup_of(const Syntax& node);

std::string list_of(const std::vector<Syntax>& nodes) {
    std::string text;
    for (std::size_t k = 0; k < nodes.size(); ++k)
        text += (k > 0 ? sign_of(",") : "") + markup_of(nodes[k]);
    return text;
}

std::string name_of(const std::string& name, std::string indices = "", int primes = 0) {
    if (name == "inf" || name == "Inf")
        return tag("mi", "∞");
    const Symbol symbol = name.ends_with("_pdf") ? Symbol{name, ""} : typeset(name);
    if (!symbol.subscript.empty())
        indices = tag(parse_number(symbol.subscript) ? "mn" : "mi", escaped(symbol.subscript)) +
                  (indices.empty() ? "" : sign_of(",") + indices);
    std::string text = tag("mi", escaped(symbol.base));
    if (!indices.empty())
        text = tag("msub", text + row(indices));
    std::string marks;
    for (int k = 0; k < primes; ++k)
        marks += "′";
    return primes > 0 ? row(text + R"(<mo lspace="0" rspace="0">)" + marks + "</mo>") : text;
}

std::string number_of(double value) {
    const std::string text = fmt::format("{}", value);
    const std::size_t e = text.find('e');
    if (e == std::string::npos)
        return tag("mn", text);
    return row(tag("mn", text.substr(0, e)) + sign_of("×") +
               tag("msup", tag("mn", "10") + tag("mn", std::to_string(std::stoi(text.substr(e + 1))))));
}

/// In brackets if it would bind less tightly than a product.
std::string factor_of(const Syntax& node) {
    return node.kind == Syntax::sum || node.kind == Syntax::comparison ? bracketed(markup_of(node))
                                                                       : markup_of(node);
}

bool is_binder(const Syntax& node) {
    return node.kind == Syntax::call && node.children.size() == 4 &&
           (node.text == "integral" || node.text == "sum");
}

std::string call_of(const Syntax& node) {
    const std::vector<Syntax>& arguments = node.children;
    if (is_binder(node) && node.text == "integral")
        return row(tag("msubsup", sign_of("∫") + markup_of(arguments[2]) + markup_of(arguments[3])) +
                   factor_of(arguments[0]) + thin_space + R"(<mi mathvariant="normal">d</mi>)" +
                   markup_of(arguments[1]));
    if (is_binder(node))
        return row(tag("munderover",
                       sign_of("∑") + row(markup_of(arguments[1]) + sign_of("=") + markup_of(arguments[2])) +
                           markup_of(arguments[3])) +
                   factor_of(arguments[0]));
    if (arguments.size() == 1 && node.text == "sqrt")
        return tag("msqrt", markup_of(arguments[0]));
    return row(name_of(node.text, list_of(node.indices), node.order) + bracketed(list_of(arguments)));
}

std::string product_of(const Syntax& node) {
    std::array<std::vector<const Syntax*>, 2> sides;
    for (const Syntax& child : node.children)
        sides.at(child.inverted ? 1 : 0).push_back(&child);
    std::array<std::string, 2> texts;
    std::string minus;
    for (const int side : {0, 1})
        for (const Syntax* factor : sides.at(side)) {
            const bool last = factor == sides.at(side).back();
            std::string& text = texts.at(side);
            // The sign of the first factor is that of the product.
            if (factor == node.children.data() && factor->kind == Syntax::sum &&
                factor->children.size() == 1 && !factor->grouped) {
                minus = factor->children[0].inverted ? sign_of("−") : "";
                factor = factor->children.data();
            }
            const bool digit_first =
                factor->kind == Syntax::number ||
                (factor->kind == Syntax::power && factor->children[0].kind == Syntax::number);
            text += text.empty() ? "" : (digit_first ? sign_of("⋅") : thin_space);
            if (!last && is_binder(*factor) && factor->text == "sum")
                text += bracketed(markup_of(*factor));
            else
                text +=
                    !sides[1].empty() && sides.at(side).size() == 1 ? markup_of(*factor) : factor_of(*factor);
        }
    return row(minus + (sides[1].empty() ? texts[0] : tag("mfrac", row(texts[0]) + row(texts[1]))));
}

std::string sum_of(const Syntax& node) {
    std::string text;
    for (const Syntax& child : node.children) {
        const std::string term = markup_of(child);
        text += child.inverted ? sign_of("−") : (text.empty() ? "" : sign_of("+"));
        text += child.kind == Syntax::sum || (!text.empty() && term.starts_with("<mrow><mo>−"))
                    ? bracketed(term)
                    : term;
    }
    return row(text);
}

std::string comparison_of(const Syntax& node) {
    constexpr std::array<std::pair<char, const char*>, 6> relations{{{'<', "&lt;"},
                                                                     {'>', "&gt;"},
                                                                     {signs::at_most, "≤"},
                                                                     {signs::at_least, "≥"},
                                                                     {signs::equal, "="},
                                                                     {signs::unequal, "≠"}}};
    std::string text = markup_of(node.children[0]);
    for (int k = 0; k < count(node.text); ++k)
        for (const auto& [token, shown] : relations)
            text += token == node.text[k] ? sign_of(shown) + markup_of(node.children[k + 1]) : "";
    return row(text);
}

/// As the base of a power, or under a derivative.
std::string base_of(const Syntax& node) {
    const bool plain = node.kind == Syntax::number || node.kind == Syntax::name ||
                       node.kind == Syntax::absolute || (node.kind == Syntax::call && !is_binder(node));
    return plain ? markup_of(node) : bracketed(markup_of(node));
}

/// One element.
std::string markup_of(const Syntax& node) {
    const auto raised = [&](const char* letter) {
        return node.order > 1 ? tag("msup", tag("mi", letter) + number_of(node.order)) : tag("mi", letter);
    };
    switch (node.kind) {
    case Syntax::number: return number_of(node.value);
    case Syntax::name: return name_of(node.text, list_of(node.indices), node.order);
    case Syntax::call: return call_of(node);
    case Syntax::sum: return sum_of(node);
    case Syntax::factors: return product_of(node);
    case Syntax::power: return tag("msup", base_of(node.children[0]) + markup_of(node.children[1]));
    case Syntax::absolute: return bracketed(markup_of(node.children[0]), "|", "|");
    case Syntax::derivative:
        return row(tag("mfrac", raised("d") + row(tag("mi", "d") + raised("t"))) + base_of(node.children[0]));
    default: return comparison_of(node);
    }
}

std::string equation_of(const Formula& formula, const Vocabulary& vocabulary) {
    const EquationSyntax equation = parse_equation(formula, vocabulary);
    std::string text = markup_of(equation.left) + sign_of("=") + markup_of(equation.right);
    for (const IndexRange& range : equation.ranges)
        text += sign_of(",") + R"(<mspace width="1em"></mspace>)" + name_of(range.name) + sign_of("=") +
                markup_of(range.from) + sign_of(",") + tag("mi", "…") + sign_of(",") + markup_of(range.to);
    return text;
}

std::string value_of(const Quantity& quantity, const Vocabulary& vocabulary) {
    if (quantity.items.empty())
        return markup_of(parse_expression(quantity.formula, vocabulary));
    constexpr int most_items = 6;
    std::string text;
    for (int k = 0; k < std::min(count(quantity.items), most_items + 1); ++k)
        text += (k > 0 ? sign_of(",") : "") +
                (k < most_items ? value_of(quantity.items[k], vocabulary) : tag("mi", "…"));
    return bracketed(text, "[", "]");
}

/// Each item has a text, as it was typed, and a markup.
template <class Items, class Text, class Show>
std::string section_of(const char* name, const Items& items, Text text_of, Show show) {
    std::string html;
    for (int k = 0; k < std::min(count(items), most_formulas); ++k)
        html += text_of(items[k]).size() > longest_formula
                    ? tag("pre", escaped(printable(text_of(items[k]), longest_formula)))
                    : R"(<div><math displaystyle="true">)" + show(items[k]) + "</math></div>";
    if (count(items) > most_formulas)
        html += tag("p", fmt::format("and {} more", count(items) - most_formulas));
    return fmt::format("<div class=\"{}\">{}</div>\n", name, html);
}

} // namespace

std::string model_mathml(const std::string& json) {
    try {
        const ModelFile model = read_model(json, "the model");
        const Vocabulary vocabulary = vocabulary_of(model);
        const auto side = [&](const Formula& formula) {
            return markup_of(parse_expression(formula, vocabulary));
        };
        return section_of(
                   "equations", model.equations, [](const Formula& one) { return one.text; },
                   [&](const Formula& one) { return equation_of(one, vocabulary); }) +
               section_of(
                   "definitions", model.definitions,
                   [](const Definition& one) { return one.head.text + " = " + one.body.text; },
                   [&](const Definition& one) { return side(one.head) + sign_of("=") + side(one.body); }) +
               section_of(
                   "parameters", model.parameters,
                   [](const NamedQuantity& one) { return one.name + " = " + one.value.formula.text; },
                   [&](const NamedQuantity& one) {
                       const Place& place = one.value.formula.place;
                       return name_of(canonical_name(one.name, place)) + sign_of("=") +
                              value_of(one.value, vocabulary);
                   });
    } catch (const InputError&) {
        return "";
    }
}

} // namespace lagcont
