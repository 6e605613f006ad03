#include "models/file/json_tree.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/source/formula.hpp"
#include "models/source/model_limits.hpp"

#include <lagcont/error.hpp>

#include <nlohmann/json.hpp>

#include <unordered_map>

namespace lagcont {
namespace {

bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\t';
}

/// The end of the comment or the unusual space that starts at `at`, or `at` itself.
std::size_t skip_filler(std::string_view text, std::size_t at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("//") || rest.starts_with('#'))
        return std::min(text.find('\n', at), text.size());
    if (rest.starts_with("/*")) {
        const std::size_t end = text.find("*/", at + 2);
        return end == std::string_view::npos ? text.size() : end + 2;
    }
    return rest.starts_with("\u00A0") ? at + 2 : at;
}

/// Stands for a backslash that is no escape, until the parser has passed. It is not expected in a text.
constexpr char plain_backslash = '\x7F';

/// Whether the backslash before `rest` starts a word of LaTeX. As an escape it would be invalid, or would
/// turn "\tau" into a tab and "au". Only "\nu" is left as it is, since it may well be a line break and u.
bool starts_latex(std::string_view rest) {
    const std::string_view word = rest.substr(0, rest.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    for (const std::string_view known :
         {"bar", "beta", "frac", "rho", "right", "tan", "tanh", "tau", "text", "theta", "times", "upsilon"})
        if (word == known)
            return true;
    return !rest.empty() && std::isalpha(static_cast<unsigned char>(rest[0])) != 0 &&
           std::string_view("bfnrtu").find(rest[0]) == std::string_view::npos;
}

std::string with_backslashes(std::string text) {
    std::replace(text.begin(), text.end(), plain_backslash, '\\');
    return text;
}

/// Blanks out comments and trailing commas, and marks LaTeX's backslashes. Every other byte keeps its
/// position.
std::string strict_json(std::string text) {
    bool in_string = false;
    std::size_t last = std::string::npos; // The last byte that mattered.
    for (std::size_t at = 0; at < text.size(); ++at) {
        char& c = text[at];
        if (in_string) {
            in_string = c != '"';
            if (c == '\\' && starts_latex(std::string_view(text).substr(at + 1, 8)))
                c = plain_backslash;
            at += c == '\\' ? 1 : 0;
            c = c == '\t' ? ' ' : c;
        } else if (const std::size_t end = skip_filler(text, at); end > at) {
            std::replace_if(&text[at], &text[end], [](char byte) { return byte != '\n'; }, ' ');
            at = end - 1;
        } else if (!is_space(c)) {
            if ((c == '}' || c == ']') && last != std::string::npos && text[last] == ',')
                text[last] = ' ';
            in_string = c == '"';
            last = at;
        }
    }
    return text;
}

/// Joins the lines of a text in quotes, and puts quotes around a bare .5 or 1/7. The line breaks move to
/// after the text, so that later lines keep their numbers.
std::string with_everyday_values(const std::string& text) {
    std::string result;
    std::size_t breaks = 0;
    bool in_string = false;
    char last = 0; // Outside texts, and no space.
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        const std::size_t end =
            in_string || is_space(c) || !(last == ':' || last == '[' || last == ',')
                ? at
                : std::min(text.find_first_not_of("0123456789.eE+-*/^() pi", at), text.size());
        if (const std::string run = text.substr(at, end - at);
            run.find_first_of("0123456789p") != std::string::npos) {
            const bool plain = run.find_first_of("./*^+p") == std::string::npos;
            result += plain || nlohmann::json::accept(run) ? run : '"' + run + '"';
            at = end - 1;
            last = '0';
        } else if (in_string && (c == '\n' || c == '\\')) {
            breaks += c == '\n' ? 1 : 0;
            result += c == '\n' ? std::string(" ") : text.substr(at++, 2);
        } else {
            in_string = in_string != (c == '"');
            last = is_space(c) ? last : c;
            result += c;
            result.append(in_string ? 0 : std::exchange(breaks, 0), '\n');
        }
    }
    return result;
}

struct Cursor {
    int line = 1;
    int token_line = 1; ///< The line of the last byte read that was not a space.
};

/// An input iterator that keeps a Cursor up to date as the parser reads.
struct CountingIterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    const char* at;
    Cursor* cursor;

    reference operator*() const { return *at; }
    bool operator==(const CountingIterator& other) const { return at == other.at; }
    CountingIterator& operator++() {
        if (!is_space(*at))
            cursor->token_line = cursor->line;
        cursor->line += *at++ == '\n' ? 1 : 0;
        return *this;
    }
};

std::string syntax_cause(const std::string& library_message, std::string_view rest) {
    if (rest.starts_with("“") || rest.starts_with("”") || rest.starts_with("'"))
        return "JSON needs straight double quotes (\")";
    if (library_message.find("U+000A") != std::string::npos)
        return "a text in quotes must end on the line on which it starts; is a quote missing?";
    if (library_message.find("backslash") != std::string::npos)
        return "a backslash starts an escape in JSON; write formulas as plain text";
    if (library_message.find("overflow") != std::string::npos)
        return "this number is too large";
    if (rest.starts_with("```"))
        return "this line is Markdown, not JSON; remove it and its twin at the end";
    if (library_message.find("invalid literal") != std::string::npos)
        return "invalid JSON: expected a finite number, a text in double quotes, or a bracket";
    const std::size_t start = library_message.find(" - ");
    const std::string cause = library_message.substr(start == std::string::npos ? 0 : start + 3);
    const bool comma = cause.starts_with("unexpected string literal; expected '");
    return "invalid JSON: " + printable(cause.substr(0, cause.find("; last read")), 200) +
           (comma ? "; is a comma or a colon missing?" : "");
}

class TreeBuilder : public nlohmann::json_sax<nlohmann::json> {
public:
    TreeBuilder(const std::string& text, const std::string& file, const Cursor& cursor)
        : text_(text), file_(file), cursor_(cursor), open_(1) {}

    JsonValue take() { return std::move(open_[0].value.items.at(0)); }

    bool null() override { return add({}); }
    bool boolean(bool value) override {
        return add({.type = JsonValue::boolean, .value = value ? 1.0 : 0.0});
    }
    bool number_integer(number_integer_t value) override {
        return number_float(static_cast<double>(value), {});
    }
    bool number_unsigned(number_unsigned_t value) override {
        return number_float(static_cast<double>(value), {});
    }
    bool number_float(double value, const std::string& /*text*/) override {
        return add({.type = JsonValue::number, .value = value});
    }
    bool string(std::string& text) override {
        return add({.type = JsonValue::string, .text = with_backslashes(std::move(text))});
    }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool start_object(std::size_t /*size*/) override { return open(JsonValue::object); }
    bool start_array(std::size_t /*size*/) override { return open(JsonValue::array); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(std::string& name) override {
        name = with_backslashes(std::move(name));
        Open& object = open_.back();
        if (const auto [first, fresh] = object.lines.emplace(name, cursor_.token_line); !fresh)
            here().fail(fmt::format("the key '{}' is repeated; it was first given on line {}",
                                    printable(name), first->second));
        object.key = std::move(name);
        return true;
    }

    bool parse_error(std::size_t position, const std::string& /*token*/,
                     const nlohmann::detail::exception& error) override {
        const std::size_t at = std::min(position > 0 ? position - 1 : 0, text_.size());
        const std::size_t start = at == 0 ? 0 : text_.rfind('\n', at - 1) + 1;
        const std::string_view before(text_.data(), at);
        const Formula line{text_.substr(start, text_.find('\n', at) - start),
                           {file_, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n')), ""}};
        line.fail(static_cast<int>(to_code_points(before.substr(start)).size()),
                  syntax_cause(error.what(), std::string_view(text_).substr(at)));
    }

private:
    struct Open {
        JsonValue value;
        std::string key;
        std::unordered_map<std::string, int> lines;
    };

    [[nodiscard]] Place here() const { return {file_, cursor_.token_line, ""}; }

    bool add(JsonValue value) {
        if (++values_ > limits::json_values)
            here().fail(
                fmt::format("the file holds more than {} values, which is the limit", limits::json_values));
        if (value.line == 0)
            value.line = cursor_.token_line;
        value.key = std::move(open_.back().key);
        open_.back().value.items.push_back(std::move(value));
        return true;
    }

    bool open(JsonValue::Type type) {
        if (static_cast<int>(open_.size()) > limits::json_depth)
            here().fail(
                fmt::format("lists and objects are nested deeper than the limit of {}", limits::json_depth));
        open_.push_back({.value = {.type = type, .line = cursor_.token_line}});
        return true;
    }

    bool close() {
        JsonValue value = std::move(open_.back().value);
        open_.pop_back();
        return add(std::move(value));
    }

    const std::string& text_;
    const std::string& file_;
    const Cursor& cursor_;
    std::vector<Open> open_;
    int values_ = 0;
};

} // namespace

JsonValue read_json(const std::string& utf8, const std::string& file) {
    const std::string strict = strict_json(utf8);
    if (std::all_of(strict.begin(), strict.end(), is_space))
        Place{file, 0, ""}.fail(
            "the file is empty; 'lagcont example beretta_breda' prints a model to start from");
    if (const std::size_t zero = strict.find('\0'); zero != std::string::npos)
        Place{file, 1 + static_cast<int>(std::count(strict.data(), strict.data() + zero, '\n')), ""}.fail(
            "there is a NUL byte in the text; the file is damaged, or is not a text file");
    const auto parse = [&](const std::string& text) {
        Cursor cursor;
        TreeBuilder builder(utf8, file, cursor);
        nlohmann::json::sax_parse(CountingIterator{text.data(), &cursor},
                                  CountingIterator{text.data() + text.size(), &cursor}, &builder);
        return builder.take();
    };
    try {
        return parse(strict);
    } catch (const InputError&) {
        // If that does not help, the first error is the one that points at the user's own text.
        const std::string lenient = with_everyday_values(strict);
        if (lenient == strict || !nlohmann::json::accept(lenient))
            throw;
        return parse(lenient);
    }
}

} // namespace lagcont
