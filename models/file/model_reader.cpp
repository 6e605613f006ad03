#include "models/file/model_reader.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "models/file/json_tree.hpp"
#include "models/file/latex_names.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/expansion.hpp"

#include <lagcont/error.hpp>

#include <algorithm>

namespace lagcont {
namespace {

/// Trimmed, and in lower case.
std::string plain_word(std::string word) {
    std::erase(word, ' ');
    for (char& c : word)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return word;
}

/// The index of the word that the user means.
int choice(const std::string& given, const std::vector<std::string>& words, const Place& place) {
    const auto found = std::find(words.begin(), words.end(), plain_word(given));
    if (found == words.end())
        place.fail(fmt::format(R"(expected "{}", not '{}')", listing(words, R"(" or ")"), printable(given)));
    return static_cast<int>(found - words.begin());
}

class Reader {
public:
    explicit Reader(ModelFile& model) : model_(model) {}

    void read(const JsonValue& root) {
        if (root.type == JsonValue::object && find(root, "curves") != nullptr &&
            find(root, "model") != nullptr)
            place(root, "").fail("this is a result, not a model; 'lagcont plot' draws it");
        // The format comes first: a later one may have keys that this release does not know.
        if (const JsonValue* format = find(root, "format");
            format != nullptr && number(*format, "'format'") != 1)
            place(*format, "'format'").fail("this release reads format 1 only");
        check_keys(root, "the model",
                   {"equations", "parameters", "define", "start", "history", "bounds", "vary", "search",
                    "cycles", "max_unstable", "discretization", "tolerance", "name", "description", "format",
                    "$schema"});
        for (const JsonValue& member : root.items)
            if (member.type != JsonValue::null)
                read_member(member);
        if (model_.equations.empty())
            place(root, "").fail("the model has no 'equations'");
    }

private:
    void read_member(const JsonValue& member) {
        const std::string& key = member.key;
        if (key == "name" || key == "description")
            (key == "name" ? model_.name : model_.description) = text(member, "'" + key + "'");
        else if (key == "equations")
            read_equations(member);
        else if (key == "parameters")
            model_.parameters = named_quantities(member, "parameter");
        else if (key == "define")
            read_definitions(member);
        else if (key == "start")
            for (const JsonValue& guess : one_or_many(member))
                model_.starts.push_back(named_quantities(guess, "start value"));
        else if (key == "history")
            model_.history = named_quantities(member, "history value");
        else if (key == "bounds")
            read_bounds(member);
        else if (key == "vary")
            read_vary(member);
        else if (key == "search")
            model_.search = search_named(text(member, "'search'"), place(member, "'search'"));
        else if (key == "cycles")
            read_cycles(member);
        else if (key == "discretization")
            read_discretization(member);
        else if (key == "max_unstable")
            read_max_unstable(member);
        else if (key == "tolerance")
            read_tolerance(member);
    }

    [[nodiscard]] Place place(const JsonValue& value, std::string role) const {
        return {model_.file, value.line, std::move(role)};
    }

    static const JsonValue* find(const JsonValue& object, std::string_view key) {
        const auto found =
            std::find_if(object.items.begin(), object.items.end(), [&](const JsonValue& member) {
                return member.key == key && member.type != JsonValue::null;
            });
        return found == object.items.end() ? nullptr : &*found;
    }

    [[nodiscard]] const JsonValue& required(const JsonValue& object, const char* key,
                                            const std::string& role) const {
        const JsonValue* member = find(object, key);
        if (member == nullptr)
            place(object, role).fail(fmt::format("'{}' is missing", key));
        return *member;
    }

    static std::span<const JsonValue> one_or_many(const JsonValue& value) {
        return value.type == JsonValue::array ? std::span(value.items) : std::span(&value, 1);
    }

    [[nodiscard]] const std::vector<JsonValue>& members(const JsonValue& object,
                                                        const std::string& role) const {
        if (object.type != JsonValue::object)
            place(object, role).fail("expected an object in braces, {\"name\": value, ...}");
        return object.items;
    }

    void check_keys(const JsonValue& object, const std::string& role,
                    const std::vector<std::string>& keys) const {
        for (const JsonValue& member : members(object, role)) {
            if (std::find(keys.begin(), keys.end(), member.key) != keys.end())
                continue;
            const std::string hint = suggestion(member.key, keys);
            place(member, "")
                .fail(fmt::format("unknown key '{}' in {}{}", printable(member.key), role,
                                  hint.empty() ? fmt::format("; the keys are {}", listing(keys)) : hint));
        }
    }

    [[nodiscard]] std::string text(const JsonValue& value, const std::string& role) const {
        if (value.type != JsonValue::string)
            place(value, role).fail("expected text in quotes");
        return value.text;
    }

    [[nodiscard]] Quantity quantity(const JsonValue& value, const std::string& role) const {
        if (value.type == JsonValue::number)
            return {value.value, {fmt::format("{}", value.value), place(value, role)}};
        if (value.type != JsonValue::string)
            place(value, role).fail("expected a number, or a formula in quotes");
        return {std::nullopt, {value.text, place(value, role)}};
    }

    [[nodiscard]] Quantity quantity_or_list(const JsonValue& value, const std::string& role) const {
        if (value.type != JsonValue::array)
            return quantity(value, role);
        if (value.items.empty())
            place(value, role).fail("the list is empty");
        Quantity list{.formula = {"", place(value, role)}};
        for (const JsonValue& item : value.items)
            list.items.push_back(quantity_or_list(item, role));
        return list;
    }

    [[nodiscard]] double number(const JsonValue& value, const std::string& role) const {
        return value.type == JsonValue::number ? value.value : constant_value(quantity(value, role).formula);
    }

    [[nodiscard]] std::vector<NamedQuantity> named_quantities(const JsonValue& object,
                                                              const std::string& role) const {
        std::vector<NamedQuantity> all;
        for (const JsonValue& member : members(object, role + "s"))
            all.push_back({member.key, quantity_or_list(member, fmt::format("{} '{}'", role, member.key))});
        return all;
    }

    void read_equations(const JsonValue& list) {
        if (list.type == JsonValue::object)
            place(list, "'equations'")
                .fail(
                    R"(expected a list of texts in square brackets, each with its left side: ["x' = ...", "y' = ..."])");
        if (count(list.items) > limits::equations)
            place(list, "").fail(fmt::format("{} equations are more than the limit of {}", list.items.size(),
                                             limits::equations));
        for (const JsonValue& item : one_or_many(list)) {
            const std::string role = fmt::format("equation {}", model_.equations.size() + 1);
            model_.equations.push_back({text(item, role), place(item, role)});
        }
    }

    void read_definitions(const JsonValue& object) {
        for (const JsonValue& member : members(object, "'define'")) {
            const std::string role = fmt::format("definition '{}'", member.key);
            model_.definitions.push_back({{member.key, place(member, role)}, quantity(member, role).formula});
        }
    }

    void read_bounds(const JsonValue& object) {
        for (const JsonValue& member : members(object, "'bounds'")) {
            const std::string role = fmt::format("bounds of '{}'", member.key);
            if (member.type != JsonValue::array || member.items.size() != 2)
                place(member, role).fail("expected [low, high], with null for no limit");
            const auto limit = [&](const JsonValue& item) {
                return item.type == JsonValue::null ? std::nullopt : std::optional(quantity(item, role));
            };
            model_.bounds.push_back(
                {member.key, place(member, role), limit(member.items[0]), limit(member.items[1])});
        }
    }

    void read_vary(const JsonValue& list) {
        const auto is_pair = [](const JsonValue& member) { return member.type == JsonValue::array; };
        if (list.type == JsonValue::object && std::any_of(list.items.begin(), list.items.end(), is_pair)) {
            for (const JsonValue& member : list.items)
                read_short_range(member);
            return;
        }
        for (const JsonValue& item : one_or_many(list)) {
            const std::string role = fmt::format("'vary' entry {}", model_.vary.size() + 1);
            check_keys(item, role, {"name", "from", "to", "scale"});
            model_.vary.push_back({text(required(item, "name", role), role), place(item, role),
                                   quantity(required(item, "from", role), role),
                                   quantity(required(item, "to", role), role)});
            if (const JsonValue* scale = find(item, "scale"))
                model_.vary.back().logarithmic = is_logarithmic(text(*scale, role), place(*scale, role));
        }
    }

    void read_short_range(const JsonValue& member) {
        const std::string role = fmt::format("range of '{}'", member.key);
        const std::vector<JsonValue>& items = member.items;
        if (member.type != JsonValue::array || items.size() < 2 || items.size() > 3)
            place(member, role).fail(R"(expected [from, to] or [from, to, "log"])");
        model_.vary.push_back(
            {member.key, place(member, role), quantity(items[0], role), quantity(items[1], role)});
        if (items.size() == 3)
            model_.vary.back().logarithmic = is_logarithmic(text(items[2], role), place(items[2], role));
    }

    void read_discretization(const JsonValue& object) {
        check_keys(object, "'discretization'", {"N", "nodes", "rho", "weight", "quadrature"});
        Discretization grid{.place = place(object, "'discretization'")};
        const JsonValue& N = required(object, "N", "'discretization'");
        grid.N = checked_N(number(N, "'N'"), place(N, ""));
        if (const JsonValue* nodes = find(object, "nodes"))
            grid.nodes = node_family(text(*nodes, "'nodes'"), place(*nodes, "'nodes'"));
        if (const JsonValue* rho = find(object, "rho"))
            grid.rho = quantity(*rho, "'rho'").formula;
        if (const JsonValue* weight = find(object, "weight"))
            grid.weight = quantity(*weight, "'weight'").formula;
        if (const JsonValue* quadrature = find(object, "quadrature"))
            grid.nodes_quadrature = choice(text(*quadrature, "'quadrature'"), {"nodes", "adaptive"},
                                           place(*quadrature, "'quadrature'")) == 0;
        model_.discretization = grid;
    }

    void read_cycles(const JsonValue& member) {
        if (member.type == JsonValue::boolean && member.value == 0)
            return;
        CycleEntry& cycles = model_.cycles.emplace(CycleEntry{place(member, "'cycles'")});
        if (member.type == JsonValue::boolean)
            return;
        if (member.type != JsonValue::object)
            cycles.place.fail(
                R"(expected true, false, or an object such as {"at": [2, 2.5], "doublings": 3})");
        check_keys(member, "'cycles'", {"at", "doublings"});
        if (const JsonValue* at = find(member, "at"))
            for (const JsonValue& item : one_or_many(*at))
                cycles.at.push_back(quantity(item, "'at'"));
        if (const JsonValue* doublings = find(member, "doublings"))
            cycles.doublings = checked_doublings(number(*doublings, "'doublings'"), place(*doublings, ""));
    }

    void read_max_unstable(const JsonValue& member) {
        const double value = number(member, "'max_unstable'");
        if (!(value >= 0 && value <= 1e6 && value == std::floor(value)))
            place(member, "")
                .fail(fmt::format("max_unstable is {}, but must be a whole number from 0 to 1000000", value));
        model_.max_unstable = static_cast<int>(value);
    }

    void read_tolerance(const JsonValue& member) {
        model_.tolerance = number(member, "'tolerance'");
        if (!(model_.tolerance >= 1e-15 && model_.tolerance <= 0.1))
            place(member, "")
                .fail(fmt::format("tolerance is {}, but must lie between 1e-15 and 0.1", model_.tolerance));
    }

    ModelFile& model_;
};

} // namespace

int checked_N(double N, const Place& place) {
    if (!(N >= 1 && N <= limits::N && N == std::floor(N)))
        place.fail(
            fmt::format("N is {}, but must be a whole number from 1 to the limit of {}", N, limits::N));
    return static_cast<int>(N);
}

int checked_doublings(double doublings, const Place& place) {
    if (!(doublings >= 0 && doublings <= limits::doublings && doublings == std::floor(doublings)))
        place.fail(fmt::format("doublings is {}, but must be a whole number from 0 to the limit of {}",
                               doublings, limits::doublings));
    return static_cast<int>(doublings);
}

Search search_named(const std::string& name, const Place& place) {
    return static_cast<Search>(choice(name, {search_names.begin(), search_names.end()}, place));
}

bool is_logarithmic(const std::string& scale, const Place& place) {
    return choice(scale, {"log", "linear"}, place) == 0;
}

NodeFamily node_family(const std::string& name, const Place& place) {
    return choice(name, {"zeros", "extrema"}, place) == 0 ? NodeFamily::zeros : NodeFamily::extrema;
}

ModelFile read_model(std::string_view bytes, const std::string& file) {
    const Place whole{file, 0, ""};
    if (bytes.size() > limits::file_bytes)
        whole.fail(fmt::format("the file is larger than the limit of {} MiB", limits::file_bytes >> 20));
    const DecodedText text = decode(bytes);
    ModelFile model{.file = file};
    const std::string guess = "the model file is not UTF-8 and was read as Windows-1252; if a name looks "
                              "wrong, save the file as UTF-8";
    if (text.guessed)
        model.warnings.push_back(guess);
    try {
        Reader(model).read(read_json(text.utf8, file));
        restore_latex_names(model);
    } catch (const InputError& error) {
        if (!text.guessed)
            throw;
        throw InputError(std::string(error.what()) + "\nnote: " + guess);
    }
    return model;
}

} // namespace lagcont
