#include "models/symbolic/outline.hpp"

#include "common/format.hpp"
#include "common/greek.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/builtins.hpp"
#include "models/symbolic/expansion.hpp"
#include "models/syntax/lexer.hpp"

namespace lagcont {
namespace {

bool is_present(const Syntax& use) {
    return use.kind == Syntax::name || (use.kind == Syntax::call && use.children.size() == 1 &&
                                        use.children[0].kind == Syntax::name && use.children[0].text == "t");
}

/// The name, if the side is y, y', y(t), dy/dt or the like.
const Syntax* lone_name(const Syntax& side) {
    const Syntax& use = side.kind == Syntax::derivative ? side.children[0] : side;
    return is_present(use) ? &use : nullptr;
}

bool has_derivative(const Syntax& syntax) {
    return syntax.order > 0 || std::any_of(syntax.children.begin(), syntax.children.end(), has_derivative);
}

class Builder {
public:
    explicit Builder(Outline& outline)
        : outline_(outline), file_(outline.file), numbers_(graph_, outline.declarations, {}) {}

    void run() {
        for (int k = 0; k < count(file_.equations); ++k) {
            outline_.equations.push_back(
                parse_equation(file_.equations[k], outline_.declarations.vocabulary()));
            Bindings bindings;
            add_rows(k, bindings);
        }
        if (outline_.rows.empty())
            file_.equations[0].place.fail("the ranges are empty, so there is no equation");
        owners_.resize(outline_.rows.size());
        take_left_sides();
        if (known_.size() < owners_.size())
            take_derivatives();
        if (known_.size() < owners_.size())
            take_start();
        if (known_.size() != owners_.size())
            refuse_count();
        auto spare = spares_.begin();
        for (int row = 0; row < count(owners_); ++row) {
            const Unknown& unknown = owners_[row] ? *owners_[row] : *spare++;
            outline_.declarations.add_variable(unknown.name, unknown.indices, formula_of(row));
        }
    }

private:
    struct Unknown {
        std::string name;
        std::vector<int> indices;
    };

    [[nodiscard]] const Formula& formula_of(int row) const {
        return file_.equations[outline_.rows[row].equation];
    }

    void add_rows(int equation, Bindings& bindings) {
        const std::vector<IndexRange>& ranges = outline_.equations[equation].ranges;
        const Formula& formula = file_.equations[equation];
        if (bindings.size() == ranges.size()) {
            outline_.rows.push_back({equation, bindings});
            return;
        }
        const IndexRange& range = ranges[bindings.size()];
        const int from = numbers_.whole(range.from, formula, bindings);
        const int to = numbers_.whole(range.to, formula, bindings);
        if (count(bindings) >= limits::indices)
            formula.fail(range.from.column,
                         fmt::format("more than {} indices, which is the limit", limits::indices));
        bindings.emplace_back(range.name, from);
        for (int value = from; value <= to; ++value) {
            if (count(outline_.rows) + 1.0 + to - value > limits::equations)
                formula.fail(
                    range.from.column,
                    fmt::format("these ranges give more equations than the limit of {}", limits::equations));
            bindings.back().second = value;
            add_rows(equation, bindings);
        }
        bindings.pop_back();
    }

    Unknown unknown_in(int row, const Syntax& use, const Bindings& bindings) {
        Unknown unknown{use.text};
        for (const Syntax& index : use.indices)
            unknown.indices.push_back(numbers_.whole(index, formula_of(row), bindings));
        return unknown;
    }

    using Visit = std::function<void(const Syntax& use, const Bindings& bindings, bool differentiated)>;

    /// Visits each present value in a part of a row. Only sums that hold a derivative are written out.
    void visit_names(int row, const Syntax& syntax, Bindings& bindings, bool inside, const Visit& visit) {
        const std::vector<Syntax>& children = syntax.children;
        const auto is_index = [&](const auto& binding) { return binding.first == syntax.text; };
        if (is_present(syntax)) {
            if (syntax.text != "t" && (syntax.order > 0 || !find_constant(syntax.text)) &&
                std::none_of(bindings.begin(), bindings.end(), is_index))
                visit(syntax, bindings, inside || syntax.order > 0);
        } else if (syntax.text == "sum" && children.size() == 4) {
            if (!inside && !has_derivative(children[0]))
                return;
            const int from = numbers_.whole(children[2], formula_of(row), bindings);
            const int to = numbers_.whole(children[3], formula_of(row), bindings);
            for (int value = from; value <= to && value - from < limits::equations; ++value) {
                numbers_.whole(children[3], formula_of(row), bindings); // It counts toward the limit on work.
                bindings.emplace_back(children[1].text, value);
                visit_names(row, children[0], bindings, inside, visit);
                bindings.pop_back();
            }
        } else {
            // Of an integral, only the limits are values at the present time.
            for (int k = syntax.text == "integral" ? 2 : 0; k < count(children); ++k)
                visit_names(row, children[k], bindings, inside || syntax.kind == Syntax::derivative, visit);
        }
    }

    void visit_row(int row, const Visit& visit) {
        const EquationSyntax& equation = outline_.equations[outline_.rows[row].equation];
        Bindings bindings = outline_.rows[row].bindings;
        for (const Syntax* side : {&equation.left, &equation.right})
            visit_names(row, *side, bindings, false, visit);
    }

    /// Gives each row that has no unknown the first new one among the names that `wanted` accepts.
    void take_first(const std::function<bool(const Syntax&, bool differentiated)>& wanted) {
        for (int row = 0; row < count(owners_); ++row)
            if (!owners_[row])
                visit_row(row, [&](const Syntax& use, const Bindings& bindings, bool differentiated) {
                    if (owners_[row] || !wanted(use, differentiated))
                        return;
                    if (Unknown unknown = unknown_in(row, use, bindings); is_new(unknown))
                        owners_[row] = std::move(unknown);
                });
    }

    /// Whether it has not been met, in any spelling, and is then noted.
    bool is_new(const Unknown& unknown) {
        const std::string name = member_name(unknown.name, unknown.indices);
        if (outline_.declarations.find_any_spelling(unknown.name) != nullptr ||
            !spelled_.insert(spelled_out(name)).second)
            return false;
        known_.push_back(name);
        return true;
    }

    void take_left_sides() {
        std::unordered_map<std::string, int> lines;
        for (int row = 0; row < count(owners_); ++row) {
            const Syntax* use = lone_name(outline_.equations[outline_.rows[row].equation].left);
            if (use == nullptr)
                continue;
            Unknown unknown = unknown_in(row, *use, outline_.rows[row].bindings);
            std::string name = member_name(unknown.name, unknown.indices);
            const auto* symbol = outline_.declarations.find(unknown.name);
            if (symbol == nullptr && lines.emplace(name, formula_of(row).place.line).second) {
                owners_[row] = std::move(unknown);
                outline_.rows[row].explicit_left = true;
                spelled_.insert(spelled_out(name));
                known_.push_back(std::move(name));
            } else if (clash_.empty() || use->order > 0) {
                const bool parameter = symbol != nullptr && symbol->kind == Declarations::Symbol::parameter;
                clash_row_ = row;
                clash_ =
                    fmt::format("'{}' is already a {}, on line {}", printable(name),
                                symbol == nullptr ? "variable" : (parameter ? "parameter" : "definition"),
                                symbol == nullptr ? lines[name] : symbol->formula->place.line);
                if (parameter && use->order > 0)
                    formula_of(row).place.fail(clash_);
            }
        }
    }

    void take_derivatives() {
        // First one for each equation, so that they are listed in its order. A family's neighbours may not
        // exist.
        take_first([](const Syntax& /*use*/, bool differentiated) { return differentiated; });
        for (int row = 0; row < count(owners_); ++row)
            visit_row(row, [&](const Syntax& use, const Bindings& /*bindings*/, bool differentiated) {
                if (differentiated && use.indices.empty() && is_new({use.text}))
                    spares_.push_back({use.text});
            });
    }

    void take_start() {
        std::vector<std::vector<NamedQuantity>> guesses = file_.starts;
        guesses.push_back(file_.history);
        std::unordered_set<std::string> families;
        for (const std::vector<NamedQuantity>& guess : guesses)
            for (const NamedQuantity& entry : guess) {
                const std::vector<Token> tokens = tokenize({entry.name, entry.value.formula.place});
                const std::string& name = tokens[0].text;
                if (outline_.declarations.vocabulary().indexed.contains(spelled_out(name)))
                    families.insert(spelled_out(name));
                else if (tokens.size() == 2 && tokens[0].kind == Token::name && name != drift_name &&
                         is_new({name}))
                    spares_.push_back({name});
            }
        for (const std::optional<Unknown>& owner : owners_)
            if (owner)
                families.erase(spelled_out(owner->name));
        take_first([&](const Syntax& use, bool /*differentiated*/) {
            return families.contains(spelled_out(use.text));
        });
    }

    [[noreturn]] void refuse_count() const {
        if (!clash_.empty())
            formula_of(clash_row_).place.fail(clash_);
        const auto counted = [](std::size_t n, const char* noun) {
            return fmt::format("{} {}{}", n, noun, n == 1 ? "" : "s");
        };
        constexpr std::size_t longest_list = 300;
        const auto open = std::find(owners_.begin(), owners_.end(), std::nullopt) - owners_.begin();
        formula_of(std::min(static_cast<int>(open), count(owners_) - 1))
            .place.fail(fmt::format("the model has {} but {}{}{}; an unknown stands alone on a left side, "
                                    "has a derivative, or, for a "
                                    "condition, is a further name in 'start'",
                                    counted(owners_.size(), "equation"), counted(known_.size(), "unknown"),
                                    known_.empty() ? "" : ": ", printable(listing(known_), longest_list)));
    }

    Outline& outline_;
    const ModelFile& file_;
    Graph graph_;
    Expansion numbers_;
    std::vector<std::optional<Unknown>> owners_; ///< By row.
    std::vector<Unknown> spares_;                ///< For the other rows.
    std::vector<std::string> known_;
    std::unordered_set<std::string> spelled_;
    std::string clash_; ///< Why the first left side that is no new variable is none.
    int clash_row_ = 0;
};

} // namespace

Outline::Outline(const ModelFile& model) : file(model), declarations(model) {
    Builder(*this).run();
}

const Quantity& Outline::Target::entry_of(const Quantity& quantity) const {
    const Quantity* entry = quantity.items.empty() || indices.empty() ? &quantity : quantity.at(indices);
    if (entry == nullptr)
        quantity.formula.place.fail(
            fmt::format("the list has no entry {}; it is counted from 1", member_name("", indices)));
    return *entry;
}

std::vector<Outline::Target> Outline::targets(const std::string& key, const Place& place) const {
    using Symbol = Declarations::Symbol;
    const Formula formula{key, place};
    const std::vector<Token> tokens = tokenize(formula);
    const Symbol* family = declarations.find_any_spelling(tokens[0].text);
    if (family == nullptr || family->kind != Symbol::family)
        return {{declarations.require(key, Symbol::variable, place).index}};
    const Syntax use = parse_expression(formula, declarations.vocabulary());
    const std::vector<Declarations::Member>& members = declarations.members(*family);
    if (use.kind != Syntax::name || use.order > 0 ||
        !(use.indices.empty() || use.indices.size() == members[0].indices.size()))
        place.fail(fmt::format("expected {}, or members such as {}", printable(use.text),
                               printable(declarations.variables()[members[0].variable].name)));
    Graph graph;
    Expansion numbers(graph, declarations, {});
    std::vector<std::optional<int>> fixed;
    fixed.reserve(use.indices.size());
    for (const Syntax& index : use.indices)
        fixed.push_back(index.kind == Syntax::name && declarations.find_any_spelling(index.text) == nullptr
                            ? std::nullopt
                            : std::optional(numbers.whole(index, formula, {})));
    std::vector<Target> found;
    for (const Declarations::Member& member : members) {
        bool matches = true;
        for (int k = 0; k < count(fixed); ++k)
            matches = matches && fixed[k].value_or(member.indices[k]) == member.indices[k];
        if (!matches)
            continue;
        Target& target = found.emplace_back(Target{member.variable, {}, member.indices});
        for (int k = 0; k < count(fixed); ++k)
            if (!fixed[k])
                target.bindings.emplace_back(use.indices[k].text, member.indices[k]);
    }
    if (found.empty())
        place.fail(fmt::format("there is no variable {}", printable(key)));
    return found;
}

} // namespace lagcont
