// Gives the names in a model their meaning, and turns its formulas into graph nodes.
//
// Definitions are expanded in place. Parameters become constants, except for those that are to stay symbols.
// Time is set to 0, after a check that this loses nothing: each value carries its drift, the rate at which it
// changes when the clock is shifted. A past value needs an argument of drift 1; all else must have drift 0.
#pragma once

#include "models/symbolic/algebra.hpp"
#include "models/symbolic/outline.hpp"

#include <map>
#include <set>
#include <unordered_map>

namespace lagcont {

/// A parameter that stays a symbol in the graph.
struct SymbolicParameter {
    int index; ///< In the model's list.
    double value;
};

/// What the graph itself does not remember of the text.
struct Annotations {
    std::unordered_map<Id, Spot> integrals; ///< Where each written integral stands.
    /// The name and the arguments of each built-in function that is made of several nodes.
    std::unordered_map<Id, std::pair<std::string, std::vector<Id>>> calls;
    std::set<int> counting; ///< The parameters that were first met in an index.
    std::vector<std::string> warnings;
};

class Expansion {
public:
    Expansion(Graph& graph, const Declarations& declarations, const std::vector<SymbolicParameter>& symbolic);

    /// From here on `t` may appear anywhere, and is this node: the parameter after those given.
    void allow_time(Id clock) {
        clock_ = clock;
        values_.push_back(not_a_number);
    }

    /// One side of an equation.
    Id side(const Syntax& syntax, const Formula& formula, const Bindings& bindings);
    /// An index, or an end of a range.
    int whole(const Syntax& syntax, const Formula& formula, const Bindings& bindings);
    /// A formula in the parameters alone.
    Id constant(const Formula& formula, const Bindings& bindings = {});
    /// The value of a quantity. No parameter may be symbolic.
    double number(const Quantity& quantity, const Bindings& bindings = {});
    double finite_number(const Quantity& quantity, const Bindings& bindings = {});

    Annotations& annotations() { return annotations_; }
    [[nodiscard]] const Reals& parameter_values() const { return values_; }

private:
    using Symbol = Declarations::Symbol;
    struct Value {
        Id id = Graph::zero;
        Id drift = Graph::zero;
        Spot clock{}; ///< The `t` from which the drift comes.
    };
    struct Frame {
        const Formula* formula;
        Id time; ///< Of the expression being expanded, relative to now.
        int depth;
        std::vector<std::pair<std::string, Value>> locals;
    };

    Frame frame_for(const Formula& formula, const Bindings& bindings);
    Value expand(const Syntax& syntax, Frame& frame);
    Value dispatch(const Syntax& syntax, Frame& frame);
    Value sum(std::span<const Syntax> terms, Frame& frame);
    Value product(const Syntax& syntax, Frame& frame);
    Value times(const Value& a, const Value& b);
    Value power(const Syntax& syntax, Frame& frame);
    /// Whether a call is a product with no sign, as r(1 - x) is for a parameter r.
    [[nodiscard]] bool is_product(const Syntax& syntax, const Frame& frame) const;
    void refuse_ambiguous(const Syntax& operand, char after, const Frame& frame) const;
    Value bracket_of(const Syntax& product, Frame& frame);
    Value differentiated(Value value, int order, const Spot& spot);
    Value name(const Syntax& syntax, Frame& frame);
    Value call(const Syntax& syntax, Frame& frame);
    Value builtin(const Syntax& syntax, Frame& frame, bool shadowed);
    Value integral(const Syntax& syntax, Frame& frame);
    Value at_time(const Symbol& symbol, const Syntax& use, Id time, Frame& frame);
    Value defined(const Symbol& symbol, const Syntax& use, Id time, Frame& frame);
    Frame frame_inside(const Symbol& symbol, const Syntax& use, Id time, Frame& frame);
    Value enter(const Symbol& symbol, const Syntax& use, Frame inner, const Frame& frame);
    Id as_time(const Value& time, const Syntax& call, const Frame& frame);
    /// The declared name that is meant. A built-in name is never taken for another spelling of one.
    [[nodiscard]] const Symbol* symbol_for(const Syntax& syntax) const;
    void warn_once(std::string message, bool& warned);
    Id steady(const Value& value) const;
    [[noreturn]] void unknown(const Syntax& syntax, const Frame& frame) const;

    int whole(const Syntax& syntax, Frame& frame);
    std::vector<int> indices_of(const Syntax& use, Frame& frame);
    const Symbol& member(const Symbol& family, const Syntax& use, Frame& frame);
    Value list_item(const Symbol& list, const Syntax& use, Frame& frame);
    Value series(const Syntax& syntax, Frame& frame);
    Id comparison(const Syntax& syntax, Frame& frame);
    Value choice(const Syntax& syntax, Frame& frame);

    Graph& graph_;
    const Declarations& declarations_;
    std::unordered_map<int, int> symbolic_;
    Reals values_;
    std::map<std::tuple<const Symbol*, Id, int, std::vector<Id>>, Value> expanded_;
    std::unordered_map<const Quantity*, Id> items_;
    std::vector<std::pair<const Symbol*, std::string>> entered_;
    Annotations annotations_;
    Id clock_ = none;
    const Syntax* base_ = nullptr; ///< Of the power that was last begun.
    bool warned_of_euler_ = false;
    bool warned_of_shadow_ = false;
    bool in_index_ = false;
    int steps_ = 0;
    int nesting_ = 0;
};

/// The value of a formula that uses no names of a model. Throws InputError.
double constant_value(const Formula& formula);

} // namespace lagcont
