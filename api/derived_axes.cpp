#include "api/derived_axes.hpp"

#include "api/analysis.hpp"
#include "api/simulation.hpp"
#include "common/kind_table.hpp"
#include "common/pairing.hpp"
#include "models/source/model_limits.hpp"

#include <lagcont/error.hpp>

#include <map>

namespace lagcont {
namespace {

/// The name of the variable that stands for an expression, after these.
std::string stand_in_after(const std::vector<std::string>& variables) {
    return "plotted_expression" + std::to_string(variables.size());
}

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
    model.equations.push_back({stand_in_after(variables) + " = " + name, {"", 0, "the axis"}});
    model.discretization.reset();
    return model;
}

/// Replaces the items that are periodic with those of another run.
template <class Item>
void take_periodic(std::vector<Item>& items, const std::vector<Item>& others) {
    const auto periodic = [](const Item& item) { return entry_of(item.kind).periodic; };
    std::erase_if(items, periodic);
    std::copy_if(others.begin(), others.end(), std::back_inserter(items), periodic);
}

/// The extremes of the expression do not follow from those of the variables. If the model with its equation
/// does not lead to the same curves, the orbits stay as they are, and are not drawn.
void follow_orbits_again(Diagram& diagram, const ModelFile& model) {
    const auto labels_of = [](const Diagram& one) {
        std::vector<std::string> labels;
        for (const Curve& curve : one.curves)
            if (entry_of(curve.kind).periodic)
                labels.push_back(curve.label);
        return labels;
    };
    Diagram again;
    try {
        again = labels_of(diagram).empty() ? Diagram() : run_model(model, {});
    } catch (const RunError&) {
        return;
    }
    if (again.variables.size() != diagram.variables.size() + 1 || labels_of(again) != labels_of(diagram) ||
        (diagram.complete && !again.complete))
        return;
    take_periodic(diagram.curves, again.curves);
    take_periodic(diagram.points, again.points);
    // The caller may have kept only some of the listed orbits.
    const auto distance = [&](int i, int j) {
        const Orbit& own = diagram.orbits[i];
        const Orbit& other = again.orbits[j];
        return own.curve == other.curve && own.at.parameters == other.at.parameters
                   ? std::abs(*own.at.period - *other.at.period)
                   : infinity;
    };
    const std::vector<int> partner = pair_up(count(diagram.orbits), count(again.orbits), distance);
    for (int i = 0; i < count(partner); ++i)
        if (partner[i] >= 0)
            diagram.orbits[i] = again.orbits[partner[i]];
    diagram.model = std::move(again.model); // For the other axis.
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
        own = variable.name == stand_in_after(diagram.variables) ? count(sources) : own;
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
        // Inner integrals follow from the other variables by substitution, one level of nesting at a time.
        Reals before;
        for (int round = 0; round <= limits::integral_depth && std::exchange(before, point) != point;
             ++round) {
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
    for (Orbit& orbit : diagram.orbits) {
        extend(orbit.at);
        orbit.state.emplace_back(orbit.t.size(), not_a_number);
    }
    if (diagram.cycles)
        follow_orbits_again(diagram, *model);
    diagram.variables.push_back(name);
}

void add_expression(Solution& solution, const std::string& name) {
    const std::optional<ModelFile> model = with_expression(solution.model, solution.variables, name);
    if (!model || solution.t.empty())
        return;
    const std::string stand_in = stand_in_after(solution.variables);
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
