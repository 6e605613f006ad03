// Gives the names in a model their meaning, and turns its formulas into graph nodes.
//
// Definitions are expanded in place. Parameters become constants, except for those that are to stay symbols.
// Time is set to 0, after a check that this loses nothing: each value carries its drift, the rate at which it
// changes when the clock is shifted. A past value needs an argument of drift 1; all else must have drift 0.
#pragma once

#include "models/symbolic/graph.hpp"
#include "models/syntax/declarations.hpp"

#include <map>
#include <unordered_map>

namespace lagcont {

/// A parameter that stays a symbol in the graph.
struct SymbolicParameter {
    int index; ///< In the model's list.
    double value;
};

class Expansion {
public:
    Expansion(Graph& graph, const Declarations& declarations, const std::vector<SymbolicParameter>& symbolic);

    /// The right side of a variable's equation.
    Id equation(int variable);
    /// A formula in the parameters alone.
    Id constant(const Formula& formula);
    /// The value of a quantity. No parameter may be symbolic.
    double number(const Quantity& quantity);

    /// Where each written integral stands.
    [[nodiscard]] const std::unordered_map<Id, Spot>& integrals() const { return integrals_; }
    [[nodiscard]] const Reals& parameter_values() const { return values_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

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

    Value expand(const Syntax& syntax, Frame& frame);
    Value dispatch(const Syntax& syntax, Frame& frame);
    Value sum(std::span<const Syntax> terms, Frame& frame);
    Value product(const Syntax& syntax, Frame& frame);
    Value name(const Syntax& syntax, Frame& frame);
    Value call(const Syntax& syntax, Frame& frame);
    Value builtin(const Syntax& syntax, Frame& frame, bool shadowed);
    Value integral(const Syntax& syntax, Frame& frame);
    Value at_time(const Symbol& symbol, const Syntax& use, Id time, const Frame& frame);
    Value enter(const Symbol& symbol, const Syntax& use, Frame inner, const Frame& frame);
    Id time_argument(const Syntax& call, Frame& frame);
    /// The declared name that is meant. A built-in name is never taken for another spelling of one.
    [[nodiscard]] const Symbol* symbol_for(const Syntax& syntax) const;
    void warn_once(std::string message, bool& warned);
    Id steady(const Value& value) const;
    [[noreturn]] void unknown(const Syntax& syntax, const Frame& frame) const;

    Graph& graph_;
    const Declarations& declarations_;
    std::unordered_map<int, int> symbolic_;
    Reals values_;
    std::map<std::tuple<const Symbol*, Id, int>, Value> expanded_;
    std::vector<std::pair<const Symbol*, std::string>> entered_;
    std::unordered_map<Id, Spot> integrals_;
    std::vector<std::string> warnings_;
    const Syntax* base_ = nullptr; ///< Of the power that was last begun.
    bool warned_of_euler_ = false;
    bool warned_of_shadow_ = false;
    int steps_ = 0;
    int nesting_ = 0;
};

/// The value of a formula that uses no names of a model. Throws InputError.
double constant_value(const Formula& formula);

} // namespace lagcont
