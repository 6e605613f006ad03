// The ODE as a MatCont system file. An axis at nesting level k is dimension k + 1 of a MATLAB array.
#include "common/format.hpp"
#include "core/quadrature/legendre.hpp"
#include "models/export/ode_export.hpp"

#include <set>

namespace lagcont {
namespace {

std::string list(std::span<const double> values) {
    return number_list(values, " ...\n    ");
}

/// Counting from 1, with 0 for none.
std::string index_list(const std::vector<int>& indices) {
    Reals shifted;
    for (const int index : indices)
        shifted.push_back(index + 1);
    return list(shifted);
}

/// From the C spelling of an elementary function to MATLAB's, element by element.
std::string in_matlab(std::string code) {
    for (const auto& [c, matlab] : {std::pair<std::string_view, std::string_view>("*", ".*"),
                                    {"/", "./"},
                                    {"fabs", "abs"},
                                    {"lgamma", "gammaln"},
                                    {"tgamma", "gamma"}})
        for (std::size_t at = code.find(c); at != std::string::npos; at = code.find(c, at + matlab.size()))
            code.replace(at, c.size(), matlab);
    return "real_or_nan(" + code + ")";
}

/// The file's main function must not be a keyword, nor hide a function that the file defines or calls.
std::string function_name(const std::string& wanted) {
    constexpr std::string_view taken =
        " break case catch classdef continue do else elseif end endfor endfunction endif endswitch endwhile "
        "for function"
        " global if otherwise parfor persistent return spmd switch try until unwind_protect while"
        " init fun_eval past running mul real_or_nan tables out"
        " odeset isempty zeros ones numel reshape prod sign sum any size setdiff max min ndims permute "
        "ipermute flip ceil"
        " kron diag imag real sqrt gammaln Inf NaN true false ";
    const bool clashes =
        taken.find(" " + wanted + " ") != std::string_view::npos || find_elementary(wanted) != none;
    return clashes ? wanted + "_model" : wanted;
}

class MatlabWriter {
public:
    explicit MatlabWriter(const ExportedOde& ode) : ode_(ode), graph_(ode.model.graph) {}

    std::string statements(const std::vector<Id>& roots) {
        std::string code;
        for (const Id id : graph_.reachable(roots))
            if (graph_[id].op != Op::constant && written_.insert(id).second)
                code += fmt::format("{} = {};\n", use(id), expression(graph_[id]));
        return code;
    }

    [[nodiscard]] std::string use(Id id) const {
        if (id == none)
            return "";
        return graph_.is_constant(id) ? literal(graph_[id].value) : fmt::format("t{}", id);
    }

private:
    [[nodiscard]] int dimension(const Node& node) const { return graph_.axes()[node.index].level + 1; }

    [[nodiscard]] std::string expression(const Node& node) const {
        const std::string a = use(node.a);
        const std::string b = use(node.b);
        switch (node.op) {
        case Op::parameter: return "par_" + ode_.parameters[node.index].identifier;
        case Op::present: return fmt::format("V(1, {})", node.index + 1);
        case Op::past:
            return fmt::format("past(T, V(:, {0}), 2 * rho * {1}, {2}) * (2 * rho)^{2}", node.index + 1, a,
                               ode_.model.variables[node.index].renewal ? 1 : 0);
        case Op::axis: return fmt::format("T.x{}", node.index);
        case Op::ones: return fmt::format("ones(size(T.x{}))", node.index);
        case Op::add: return a + " + " + b;
        case Op::subtract: return a + " - " + b;
        case Op::multiply: return fmt::format("mul({}, {})", a, b);
        case Op::divide: return a + " ./ " + b;
        case Op::negate: return "-" + a;
        case Op::power: return fmt::format("real_or_nan({} .^ {})", a, b);
        case Op::minimum: return fmt::format("min({}, {})", a, b);
        case Op::maximum: return fmt::format("max({}, {})", a, b);
        case Op::integral: return fmt::format("sum(T.w{} .* {}, {})", node.index, a, dimension(node));
        case Op::running:
        case Op::tail:
            return fmt::format("running(T, {}, T.w{}, {}, {})", a, node.index, dimension(node),
                               node.op == Op::tail);
        default: return in_matlab(function_code(node, a));
        }
    }

    const ExportedOde& ode_;
    const Graph& graph_;
    std::set<Id> written_;
};

} // namespace

std::vector<TextFile> matcont_files(ExportedOde& ode) {
    ode.identifier = function_name(ode.identifier);
    MatlabWriter writer(ode);
    std::string grid_code = writer.statements({ode.model.rho, ode.model.weight});
    grid_code +=
        fmt::format("rho = {};\nweight = {};\n", writer.use(ode.model.rho), writer.use(ode.model.weight));
    std::string value_code = writer.statements(ode.model.right_sides);
    for (int row = 0; row < count(ode.model.right_sides); ++row)
        value_code += fmt::format("F({}) = {};\n", row + 1, writer.use(ode.model.right_sides[row]));
    std::string tables;
    for (int axis = 0; axis < count(ode.rules); ++axis) {
        std::string shape;
        for (int level = 0; level < ode.model.graph.axes()[axis].level; ++level)
            shape += "1, ";
        tables += fmt::format("T.x{0} = reshape([{1}], {3}[], 1);\nT.w{0} = reshape([{2}], {3}[], 1);\n",
                              axis, list(ode.rules[axis].nodes()), list(ode.rules[axis].weights()), shape);
    }
    if (value_code.find("running(") != std::string::npos)
        tables +=
            fmt::format("T.integration = reshape([{}], {}, [])';\n", list(integration_table()), panel_size);
    std::string arguments;
    Reals values;
    for (const ExportedOde::Parameter& parameter : ode.parameters) {
        arguments += ", par_" + parameter.identifier;
        values.push_back(parameter.value);
    }
    return {
        {ode.identifier + ".m", fill_template(find_embedded(export_templates(), "matcont.m.in"),
                                              {{"NAME", ode.identifier},
                                               {"LEGEND", ode.legend("% ")},
                                               {"START", list(ode.start)},
                                               {"VALUES", list(values)},
                                               {"ARGUMENTS", arguments},
                                               {"GRID_CODE", grid_code},
                                               {"VALUE_CODE", value_code},
                                               {"PRESENT", index_list(ode.layout.present)},
                                               {"HISTORY", index_list(ode.layout.history)},
                                               {"NODES", list(ode.grid.lags())},
                                               {"LOG_PRODUCTS", list(ode.grid.pieces()[0].log_products)},
                                               {"DERIVATIVE", list(ode.grid.pieces()[0].derivative.values)},
                                               {"TABLES", tables}})}};
}

} // namespace lagcont
