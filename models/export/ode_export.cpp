#include "models/export/ode_export.hpp"

#include "common/format.hpp"
#include "models/evaluation/rest_state.hpp"
#include "models/symbolic/algebra.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// ASCII letters, digits and underscores, so that no user's text can be taken for code.
std::string plain_identifier(const std::string& name, const std::string& fallback) {
    std::string plain;
    for (const char c : name.substr(0, 40))
        if (std::isalnum(static_cast<unsigned char>(c)) != 0)
            plain += c;
        else if (!plain.empty() && plain.back() != '_')
            plain += '_';
    return !plain.empty() && std::isalpha(static_cast<unsigned char>(plain[0])) != 0 ? plain
                                                                                     : fallback + plain;
}

/// Panels nowhere wider than those of any of the given rules.
Reals common_edges(const std::vector<Reals>& rules) {
    double end = 0;
    for (const Reals& edges : rules)
        end = std::max(end, edges.back());
    Reals common{0};
    while (common.back() < end) {
        const double from = common.back();
        double to = end;
        for (const Reals& edges : rules)
            for (int p = 0; p + 1 < count(edges) && edges[p] < to; ++p)
                if (edges[p + 1] > from)
                    to = std::min(to, std::max(edges[p], from + (edges[p + 1] - edges[p]) * (1 + 1e-9)));
        common.push_back(to);
    }
    return common;
}

/// Generated code cannot adapt its quadrature, so it gets one that suits the start and samples of each range.
std::vector<PanelRule> rules_over_ranges(const Program& program, const Problem& problem, const Reals& point) {
    constexpr int samples = 6;
    RestState state(program, 1e-11);
    std::vector<std::vector<Reals>> edges(state.rules().size());
    const auto visit = [&](const Reals& z) {
        state.move_to(z);
        std::optional<Failure> failure = state.fit();
        for (int axis = 0; axis < count(edges) && !failure; ++axis)
            edges[axis].push_back(state.rules()[axis].edges());
        return failure;
    };
    if (const std::optional<Failure> failure = visit(point))
        throw InputError(failure->message);
    for (int k = 0; k < count(problem.varied); ++k)
        for (int sample = 0; sample <= samples; ++sample) {
            Reals z = point;
            z[problem.size() + k] = std::lerp(problem.varied[k].range.low, problem.varied[k].range.high,
                                              square(1.0 * sample / samples));
            visit(z);
        }
    std::vector<PanelRule> rules = state.rules();
    for (int axis = 0; axis < count(rules); ++axis)
        if (rules[axis].adaptive())
            rules[axis].set_edges(common_edges(edges[axis]));
    return rules;
}

/// Far back, the polynomial magnifies the slightest change of the unknowns, and may swing to values at which
/// the model overflows. There it is held within the bounds, much as the paper takes its positive part.
void bound_far_past(LoweredModel& model, const std::vector<Interval>& bounds) {
    Graph& g = model.graph;
    const Id far_lag = g.divide(g.constant(4), model.rho);
    for (Id& right_side : model.right_sides)
        right_side = rewrite(g, right_side, [&](Id id) {
            const Node node = g[id];
            if (node.op != Op::past)
                return none;
            const Id held =
                g.extremum(Op::minimum, g.extremum(Op::maximum, id, g.constant(bounds[node.index].low)),
                           g.constant(bounds[node.index].high));
            const Id far = g.apply(step_function, g.subtract(node.a, far_lag));
            return held == id ? id
                              : g.add(g.multiply(far, held), g.multiply(g.subtract(Graph::one, far), id));
        });
}

void inline_renewal_values(LoweredModel& model) {
    const std::optional<std::vector<int>> order = algebraic_order(model);
    if (!order)
        model.place_of(0).fail("the ODE cannot be written out, since a variable or a derivative is given "
                               "only implicitly, as by a "
                               "condition or a mass matrix; solve for it");
    const auto inline_into = [&](int row) {
        model.right_sides[row] = rewrite(model.graph, model.right_sides[row], [&](Id id) {
            const Node node = model.graph[id];
            return node.op == Op::present && model.variables[node.index].renewal
                       ? model.right_sides[node.index]
                       : none;
        });
    };
    for (const int row : *order)
        inline_into(row);
    for (int row = 0; row < count(model.variables); ++row)
        if (!model.variables[row].renewal)
            inline_into(row);
}

} // namespace

std::string ExportedOde::legend(const std::string& prefix) const {
    std::string text;
    for (int i = 0; i < count(model.variables); ++i) {
        const std::string name = plain_identifier(model.variables[i].name, fmt::format("variable{}", i + 1));
        if (layout.present[i] != PsdLayout::absent)
            text += fmt::format("{}unknown {}: {}\n", prefix, layout.present[i] + 1, name);
        if (layout.history[i] != PsdLayout::absent)
            text += fmt::format("{}unknowns {} to {}: the weighted {}history of {} at the nodes\n", prefix,
                                layout.history[i] + 1, layout.history[i] + grid.N(),
                                model.variables[i].renewal ? "integrated " : "", name);
    }
    return text;
}

Reals integration_table() {
    Reals table;
    for (const PanelValues& row : legendre().integration)
        table.insert(table.end(), row.begin(), row.end());
    return table;
}

std::string literal(double value) {
    if (!std::isfinite(value))
        return std::isnan(value) ? "NaN" : fmt::format("({}Inf)", value < 0 ? "-" : "");
    std::string text = fmt::format("{}", value);
    if (text.find_first_of(".e") == std::string::npos)
        text += ".0";
    return value < 0 ? "(" + text + ")" : text;
}

std::string number_list(std::span<const double> values, const std::string& line_break) {
    std::string text;
    for (int k = 0; k < count(values); ++k) {
        if (k > 0)
            text += k % 4 == 0 ? "," + line_break : ", ";
        text += fmt::format("{}", values[k]);
    }
    return text;
}

std::string function_code(const Node& node, const std::string& argument) {
    std::string code;
    for (const char c : elementary_functions()[node.index].code.at(node.order))
        code += c == '#' ? argument : std::string(1, c);
    return code;
}

std::vector<TextFile> export_ode(const PreparedModel& model, const Reals& point, OdeFormat format,
                                 const std::string& name) {
    std::vector<SymbolicParameter> symbolic =
        free_parameters(model, {point.begin() + model.problem.size(), point.end()});
    if (!model.reductions.empty()) // They hold for the other parameters' given values only.
        symbolic.resize(model.problem.varied.size());
    const CompiledEquation equation(lower_model(model.system(symbolic, model.grid), model.file, model.grid));
    const int N = model.grid->N;
    ExportedOde ode{.identifier = plain_identifier(name, "model"),
                    .model = equation.program().model,
                    .grid = HistoryGrid(N, model.grid->family, 0.5, 0.5),
                    .layout = PsdLayout(equation.variables(), N)};
    if (ode.layout.size == 0 || equation.size() != model.problem.size())
        throw InputError(model.file->file + ": this model has no pseudospectral ODE to write");

    Reals values;
    for (const SymbolicParameter& parameter : symbolic) {
        values.push_back(parameter.value);
        std::string plain =
            plain_identifier(model.file->parameters[parameter.index].name, fmt::format("p{}", values.size()));
        while (std::any_of(ode.parameters.begin(), ode.parameters.end(),
                           [&](const auto& p) { return p.identifier == plain; }))
            plain += '_';
        ode.parameters.push_back({plain, parameter.value});
    }
    for (const VariedParameter& parameter : model.problem.varied)
        ode.ranges.push_back(parameter.range);
    Reals z(point.begin(), point.begin() + equation.size());
    z.insert(z.end(), values.begin(), values.end());
    ode.rules = rules_over_ranges(equation.program(), model.problem, z);

    const double weight = value_at(ode.model.graph, ode.model.weight, values);
    if (!(weight >= 0 && std::isfinite(weight)))
        throw InputError(fmt::format("{}: the weight's exponent is {}, but must not be negative",
                                     model.file->file, weight));
    const std::unique_ptr<Evaluator> evaluator = equation.evaluator(1e-11);
    ode.start = PsdOde(equation, *evaluator,
                       {N, model.grid->family, value_at(ode.model.graph, ode.model.rho, values), weight}, z)
                    .lift(z);
    bound_far_past(ode.model, model.problem.bounds);
    inline_renewal_values(ode.model);
    return format == OdeFormat::auto07p ? auto_files(ode) : matcont_files(ode);
}

} // namespace lagcont
