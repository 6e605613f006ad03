// The ODE as C source and constants for AUTO-07p.
#include "common/format.hpp"
#include "common/listing.hpp"
#include "core/quadrature/legendre.hpp"
#include "models/export/ode_export.hpp"
#include "models/symbolic/calculus.hpp"

#include <set>

namespace lagcont {
namespace {

/// AUTO keeps PAR(11) to PAR(14) for itself. Counts from 1.
int auto_index(int parameter) {
    return parameter < 10 ? parameter + 1 : parameter + 5;
}

class CWriter {
public:
    explicit CWriter(ExportedOde& ode) : ode_(ode), graph_(ode.model.graph) {}

    /// Statements for those of the roots' nodes that have not been written yet. What does not depend on the
    /// state goes to table_code() instead, which runs only when a parameter has changed.
    std::string statements(const std::vector<Id>& roots) {
        std::string code;
        for (const Id id : graph_.reachable(roots))
            if (graph_[id].op != Op::constant && written_.insert(id).second) {
                declare(id);
                (graph_[id].history ? code : table_code_) += statement(id);
            }
        return code;
    }

    void set_grid() {
        statements({ode_.model.rho, ode_.model.weight});
        table_code_ +=
            fmt::format("    rho = {};\n    weight = {};\n", use(ode_.model.rho), use(ode_.model.weight));
    }

    std::string gradient_code(int row) {
        std::string code;
        for (const Partial& partial : gradient(graph_, ode_.model.right_sides[row], About::any_history)) {
            const Node input = graph_[partial.input];
            if (input.op == Op::parameter)
                continue;
            code += statements({partial.derivative});
            std::string factor = use(partial.derivative, input.scope);
            if (input.op == Op::present) {
                code += fmt::format("    DF[{}][present[{}]] += {};\n", row, input.index, factor);
                continue;
            }
            for (int axis = input.scope; axis != none; axis = graph_.axes()[axis].parent)
                factor += fmt::format(" * w{}[{}]", axis, node_index(axis, input.scope));
            code += fmt::format("    {}add_past(DF[{}], {}{}, b{}[i], {});\n", loop(input.scope), row, factor,
                                stretch(input), partial.input, input.index);
        }
        return code;
    }

    /// A node's value inside a loop over `scope`.
    [[nodiscard]] std::string use(Id id, int scope = none) const {
        const Node node = graph_[id];
        if (node.op == Op::constant)
            return literal(node.value);
        if (node.scope == none)
            return fmt::format("t{}", id);
        return node.scope == scope ? fmt::format("t{}[i]", id)
                                   : fmt::format("t{}[i / {}]", id, size(scope) / size(node.scope));
    }

    [[nodiscard]] const std::string& declarations() const { return declarations_; }
    [[nodiscard]] const std::string& table_code() const { return table_code_; }
    [[nodiscard]] bool uses_running() const { return uses_running_; }

private:
    [[nodiscard]] long size(int axis) const {
        return axis == none ? 1 : ode_.rules[axis].size() * size(graph_.axes()[axis].parent);
    }
    [[nodiscard]] std::string loop(int scope) const {
        return fmt::format("for (i = 0; i < {}; ++i) ", size(scope));
    }
    [[nodiscard]] std::string node_index(int axis, int scope) const {
        return axis == scope && graph_.axes()[axis].parent == none
                   ? "i"
                   : fmt::format("i / {} % {}", size(scope) / size(axis), ode_.rules[axis].size());
    }
    [[nodiscard]] int order(const Node& past) const {
        return past.order + (ode_.model.variables[past.index].renewal ? 1 : 0);
    }
    /// From derivatives by x to derivatives by theta.
    [[nodiscard]] std::string stretch(const Node& past) const {
        std::string factor;
        for (int k = 0; k < order(past); ++k)
            factor += " * 2 * rho";
        return factor;
    }

    [[nodiscard]] std::string expression(const Node& node) const {
        const std::string a = node.a == none ? "" : use(node.a, node.scope);
        const std::string b = node.b == none ? "" : use(node.b, node.scope);
        switch (node.op) {
        case Op::parameter: return fmt::format("par[{}]", auto_index(node.index) - 1);
        case Op::present: return fmt::format("v[present[{}]]", node.index);
        case Op::axis: return fmt::format("x{}[{}]", node.index, node_index(node.index, node.scope));
        case Op::ones: return "1";
        case Op::add: return a + " + " + b;
        case Op::subtract: return a + " - " + b;
        case Op::multiply: return fmt::format("times({}, {})", a, b);
        case Op::divide: return a + " / " + b;
        case Op::negate: return "-" + a;
        case Op::power: return fmt::format("pow({}, {})", a, b);
        case Op::minimum: return fmt::format("{1} <= {0} ? {1} : {0}", a, b);
        case Op::maximum: return fmt::format("{1} >= {0} ? {1} : {0}", a, b);
        default: return function_code(node, a);
        }
    }

    void declare(Id id) {
        const Node node = graph_[id];
        if (node.scope != none)
            declarations_ += fmt::format("    STORE t{}[{}];\n", id, size(node.scope));
        else
            declarations_ += fmt::format("    {} t{};\n", node.history ? "double" : "STORE", id);
        if (node.op == Op::past)
            declarations_ += fmt::format("    STORE b{}[{}][N + 3];\n", id, size(node.scope));
    }

    std::string statement(Id id) {
        const Node node = graph_[id];
        const std::string target = use(id, node.scope);
        if (node.op == Op::past) {
            const std::string row = fmt::format("    {}basis(2 * rho * {}, {}, b{}[i]);\n", loop(node.scope),
                                                use(node.a, node.scope), order(node), id);
            const bool moves = graph_[node.a].history;
            table_code_ += moves ? "" : row;
            return fmt::format("{}    {}{} = past(b{}[i], v, {}){};\n", moves ? row : "", loop(node.scope),
                               target, id, node.index, stretch(node));
        }
        if (node.op == Op::integral)
            return fmt::format("    {0}\n        for ({1} = 0, j = 0; j < {2}; ++j) {1} += "
                               "w{3}[j] * t{4}[i * {2} + j];\n",
                               loop(node.scope), target, ode_.rules[node.index].size(), node.index, node.a);
        if (node.op == Op::running || node.op == Op::tail) {
            uses_running_ = true;
            return fmt::format("    {0}running(t{1} + i * {2}, w{3}, {2}, {4}, t{5} + i * {2});\n",
                               loop(graph_.axes()[node.index].parent), node.a, ode_.rules[node.index].size(),
                               node.index, node.op == Op::tail ? 1 : 0, id);
        }
        return fmt::format("    {}{} = {};\n", node.scope == none ? "" : loop(node.scope), target,
                           expression(node));
    }

    ExportedOde& ode_;
    Graph& graph_;
    std::set<Id> written_;
    std::string declarations_;
    std::string table_code_;
    bool uses_running_ = false;
};

std::string source(ExportedOde& ode) {
    const auto list = [](std::span<const double> values) { return number_list(values, "\n    "); };
    CWriter writer(ode);
    writer.set_grid();
    std::string value_code = writer.statements(ode.model.right_sides);
    std::string gradient_code;
    for (int row = 0; row < count(ode.model.right_sides); ++row) {
        value_code += fmt::format("    F[{}] = {};\n", row, writer.use(ode.model.right_sides[row]));
        gradient_code += writer.gradient_code(row);
    }
    std::string tables;
    for (int axis = 0; axis < count(ode.rules); ++axis)
        tables += fmt::format("/* A quadrature rule. */\nstatic const double x{0}[] = {{\n    {1}}};\nstatic "
                              "const double w{0}[] = {{\n    {2}}};\n",
                              axis, list(ode.rules[axis].nodes()), list(ode.rules[axis].weights()));
    std::string parameter_code;
    for (int k = 0; k < count(ode.parameters); ++k)
        parameter_code += fmt::format("    par[{}] = {}; /* {} */\n", auto_index(k) - 1,
                                      literal(ode.parameters[k].value), ode.parameters[k].identifier);
    const std::string running =
        fill_template(find_embedded(export_templates(), "running.c.in"),
                      {{"PANEL", std::to_string(panel_size)}, {"INTEGRATION", list(integration_table())}});
    return fill_template(find_embedded(export_templates(), "auto.c.in"),
                         {{"LEGEND", ode.legend(" * ")},
                          {"N", std::to_string(ode.grid.N())},
                          {"SIZE", std::to_string(ode.layout.size)},
                          {"VARIABLES", std::to_string(ode.model.variables.size())},
                          {"NODES", list(ode.grid.lags())},
                          {"LOG_PRODUCTS", list(ode.grid.pieces()[0].log_products)},
                          {"DERIVATIVE", list(ode.grid.pieces()[0].derivative.values)},
                          {"PRESENT", listing(ode.layout.present)},
                          {"HISTORY", listing(ode.layout.history)},
                          {"TABLES", tables},
                          {"RUNNING", writer.uses_running() ? running : ""},
                          {"PARAMETERS", std::to_string(auto_index(std::max(count(ode.parameters) - 1, 0)))},
                          {"DECLARATIONS", writer.declarations()},
                          {"TABLE_CODE", writer.table_code()},
                          {"VALUE_CODE", value_code},
                          {"GRADIENT_CODE", gradient_code},
                          {"START", number_list(ode.start, "\n        ")},
                          {"PARAMETER_CODE", parameter_code}});
}

std::string constants(const ExportedOde& ode) {
    std::vector<std::string> names;
    names.reserve(ode.parameters.size());
    // AUTO reads lines of at most 2,048 characters. The parameters that do not fit are named in the C file
    // only.
    constexpr std::size_t longest_list = 1900;
    for (std::size_t k = 0, length = 0; k < ode.parameters.size() && length < longest_list; ++k) {
        names.push_back(
            fmt::format("{}: '{}'", auto_index(static_cast<int>(k)), ode.parameters[k].identifier));
        length += names.back().size() + 2;
    }
    std::vector<std::string> stops;
    stops.reserve(ode.ranges.size());
    for (int k = 0; k < count(ode.ranges); ++k)
        stops.push_back(fmt::format("{}: [{:e}, {:e}]", k + 1, ode.ranges[k].low, ode.ranges[k].high));
    const double span = ode.ranges.empty() ? 1 : ode.ranges[0].length();
    const bool at_top = !ode.ranges.empty() && ode.parameters[0].value >= ode.ranges[0].high;
    return fill_template(find_embedded(export_templates(), "auto_constants.in"),
                         {{"PARNAMES", listing(names)},
                          {"SIZE", std::to_string(ode.layout.size)},
                          {"ICP", ode.ranges.size() == 2 ? "1, 2" : "1"},
                          {"DS", fmt::format("{:.1e}", (at_top ? -span : span) / 500)},
                          {"DSMIN", fmt::format("{:.1e}", span / 1e8)},
                          {"DSMAX", fmt::format("{:.1e}", span / 50)},
                          {"NPAR", std::to_string(std::max(14, auto_index(count(ode.parameters) - 1)))},
                          {"UZSTOP", listing(stops)}});
}

} // namespace

std::vector<TextFile> auto_files(ExportedOde& ode) {
    return {{ode.identifier + ".c", source(ode)}, {"c." + ode.identifier, constants(ode)}};
}

} // namespace lagcont
