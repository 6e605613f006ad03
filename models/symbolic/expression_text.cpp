#include "models/symbolic/expression_text.hpp"

#include "common/format.hpp"

namespace lagcont {
namespace {

constexpr std::size_t longest_text = 600;

/// How tightly an expression holds together.
enum Binding { loose, summand, factor, atom };

/// A variable that stands for x'' is shown as x_tt, so that its own derivative can be told from it.
std::string shown_name(const Variable& variable) {
    std::string name = variable.name;
    const std::size_t primes = std::erase(name, '\'');
    return primes == 0 ? name
                       : name.insert(std::min(name.find('['), name.size()), '_' + std::string(primes, 't'));
}

class Printer {
public:
    Printer(const System& system, const std::vector<std::string>& parameters)
        : system_(system), graph_(system.graph), parameters_(parameters) {}

    std::string run(Id id) {
        write(id, loose);
        return cut_ ? text_.substr(0, text_.find_last_of(" *(") + 1) + "..." : text_;
    }

private:
    void add(std::string_view part) {
        cut_ = cut_ || text_.size() > longest_text;
        text_ += cut_ ? "" : part;
    }

    [[nodiscard]] Binding binding_of(const Node& node) const {
        if (node.op == Op::add || node.op == Op::subtract || node.op == Op::negate || node.value < 0)
            return loose;
        if (node.op == Op::multiply || node.op == Op::divide)
            return summand;
        return node.op == Op::power ? factor : atom;
    }

    void call(std::string_view name, const std::vector<Id>& arguments) {
        add(name);
        for (int k = 0; k < count(arguments); ++k) {
            add(k == 0 ? "(" : ", ");
            write(arguments[k], loose);
        }
        add(")");
    }

    void binary(const Node& node, std::string_view sign, Binding left, Binding right) {
        // The graph orders the operands of a sum or a product by their age. Numbers read best in front.
        const bool swapped = node.op == Op::multiply && graph_[node.a].history && !graph_[node.b].history;
        write(swapped ? node.b : node.a, left);
        add(sign);
        write(swapped ? node.a : node.b, right);
    }

    [[nodiscard]] std::string dummy_name(int index) const {
        const auto depth = std::find(dummies_.begin(), dummies_.end(), index) - dummies_.begin();
        std::string name = depth == 0 ? "s" : fmt::format("s{}", depth + 1);
        while (std::find(parameters_.begin(), parameters_.end(), name) != parameters_.end() ||
               std::any_of(system_.variables.begin(), system_.variables.end(),
                           [&](const Variable& v) { return v.name == name; }))
            name += '_';
        return name;
    }

    void integral(const Node& node) {
        dummies_.push_back(node.index);
        add("integral(");
        write(node.a, loose);
        add(", " + dummy_name(node.index));
        dummies_.pop_back();
        for (const Id limit : {node.b, node.c}) {
            add(", ");
            write(limit, loose);
        }
        add(")");
    }

    void function(const Node& node) {
        const Elementary& row = elementary_functions()[node.index];
        const std::string_view code = row.code[0];
        if (!code.starts_with("bessel"))
            return call(row.name.empty() ? "gamma_scale" : row.name, {node.a});
        add(code.substr(0, code.find('#')));
        write(node.a, loose);
        add(")");
    }

    void write(Id id, Binding needed) {
        if (cut_)
            return;
        const Node node = graph_[id];
        if (const auto named = system_.annotations.calls.find(id); named != system_.annotations.calls.end())
            return call(named->second.first, named->second.second);
        const bool bracketed = binding_of(node) < needed;
        add(bracketed ? "(" : "");
        switch (node.op) {
        case Op::parameter: add(id == system_.clock ? "t" : parameters_[node.index]); break;
        case Op::present: add(shown_name(system_.variables[node.index])); break;
        case Op::past:
            add(shown_name(system_.variables[node.index]) + "(t - ");
            write(node.a, summand);
            add(")");
            break;
        case Op::dummy: add(dummy_name(node.index)); break;
        case Op::add: binary(node, " + ", loose, graph_[node.b].op == Op::add ? loose : summand); break;
        case Op::subtract: binary(node, " - ", loose, summand); break;
        case Op::multiply: binary(node, "*", summand, summand); break;
        case Op::divide: binary(node, "/", summand, factor); break;
        case Op::power: binary(node, "^", atom, atom); break;
        case Op::negate:
            add("-");
            write(node.a, summand);
            break;
        case Op::minimum:
        case Op::maximum: call(node.op == Op::minimum ? "min" : "max", {node.a, node.b}); break;
        case Op::apply: function(node); break;
        case Op::written: integral(node); break;
        default: add(fmt::format("{:.12g}", node.value));
        }
        add(bracketed ? ")" : "");
    }

    const System& system_;
    const Graph& graph_;
    const std::vector<std::string>& parameters_;
    std::vector<int> dummies_;
    std::string text_;
    bool cut_ = false;
};

} // namespace

std::string expression_text(const System& system, Id expression, const std::vector<std::string>& parameters) {
    return Printer(system, parameters).run(expression);
}

std::string equation_text(const System& system, int row, const std::vector<std::string>& parameters) {
    const Variable& variable = system.variables[row];
    return fmt::format("{}{} = {}", shown_name(variable), variable.renewal ? "" : "'",
                       expression_text(system, system.right_sides[row], parameters));
}

} // namespace lagcont
