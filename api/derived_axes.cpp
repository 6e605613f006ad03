#include "api/derived_axes.hpp"

#include "api/analysis.hpp"
#include "api/simulation.hpp"

#include <map>

namespace lagcont {
namespace {

/// The variable that stands for the expression.
constexpr const char* stand_in = "plotted_expression";
/// Inner integrals follow from the other variables by substitution, one level of nesting at a time.
constexpr int substitutions = 7;

/// The model with one more equation, if it defines the name.
std::optional<ModelFile> with_expression(const std::string& json, const std::vector<std::string>& variables,
                                         const std::string& name) {
    const auto stem = [](const std::string& text) { return text.substr(0, text.find_first_of("[ ")); };
    if (name.empty() || json.find("\"define\"") == std::string::npos ||
        std::count(variables.begin(), variables.end(), name) > 0)
        return std::nullopt;
    ModelFile model = read_model(json, "the result's model");
    if (std::none_of(model.definitions.begin(), model.definitions.end(),
                     [&](const Definition& definition) { return stem(definition.head.text) == stem(name); }))
        return std::nullopt;
    model.equations.push_back({std::string(stand_in) + " = " + name, {"", 0, "the axis"}});
    model.discretization.reset();
    return model;
}

} // namespace

void add_expression(Diagram& diagram, const std::string& name) {
    const std::optional<ModelFile> model = with_expression(diagram.model, diagram.variables, name);
    if (!model)
        return;
    const Problem problem = prepare(*model).problem;
    const std::vector<Variable>& variables = problem.equation->variables();
    std::map<std::string, int> known;
    for (int i = 0; i < count(diagram.variables); ++i)
        known[diagram.variables[i]] = i;
    std::vector<int> sources;
    int own = 0;
    for (const Variable& variable : variables) {
        own = variable.name == stand_in ? count(sources) : own;
        sources.push_back(known.contains(variable.name) ? known[variable.name] : -1);
    }
    const std::unique_ptr<Evaluator> evaluator = problem.equation->evaluator(problem.quadrature_tolerance());
    const auto value_at = [&](const Vertex& vertex) {
        Reals point(variables.size());
        for (int i = 0; i < count(point); ++i)
            point[i] = sources[i] < 0 ? 0 : vertex.state.at(sources[i]);
        point.insert(point.end(), vertex.parameters.begin(), vertex.parameters.end());
        if (vertex.period || count(point) != problem.coordinates())
            return not_a_number;
        for (int round = 0; round < substitutions; ++round) {
            if (evaluator->adapt(point) == Evaluator::Fit::failed)
                return not_a_number;
            for (int i = 0; i < count(sources); ++i)
                point[i] += sources[i] < 0 && variables[i].renewal ? evaluator->residual()[i] : 0;
        }
        return point[own];
    };
    const auto extend = [&](Vertex& vertex) {
        vertex.state.push_back(value_at(vertex));
        if (vertex.period) {
            vertex.min.push_back(not_a_number);
            vertex.max.push_back(not_a_number);
        }
    };
    for (Curve& curve : diagram.curves)
        std::for_each(curve.vertices.begin(), curve.vertices.end(), extend);
    for (SpecialPoint& point : diagram.points)
        extend(point.at);
    diagram.variables.push_back(name);
}

void add_expression(Solution& solution, const std::string& name) {
    const std::optional<ModelFile> model = with_expression(solution.model, solution.variables, name);
    if (!model || solution.t.empty())
        return;
    Solution again = simulate_model(*model, {.to = solution.t.back(), .at = solution.t});
    for (int i = 0; i < count(again.variables); ++i) {
        const std::string& variable = again.variables[i] == stand_in ? name : again.variables[i];
        const auto place = std::find(solution.variables.begin(), solution.variables.end(), variable) -
                           solution.variables.begin();
        if (place == count(solution.variables)) {
            solution.variables.push_back(variable);
            solution.state.emplace_back();
        }
        solution.state[place] = std::move(again.state[i]);
        solution.state[place].resize(solution.t.size(), not_a_number);
    }
}

} // namespace lagcont
