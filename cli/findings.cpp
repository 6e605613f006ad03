#include "cli/findings.hpp"

#include "cli/tables.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"

#include <nlohmann/json.hpp>

namespace lagcont::cli {
namespace {

std::string class_of(const Understanding& understood, int variable) {
    const auto& equation = dynamic_cast<const CompiledEquation&>(*understood.prepared.problem.equation);
    const LoweredModel& model = equation.program().model;
    if (!model.variables[variable].renewal)
        return "differential";
    if (model.variables[variable].neutral)
        return "neutral";
    return model.graph[model.right_sides[variable]].delayed ? "renewal" : "algebraic";
}

Reals distinct_delays(const Memory& memory) {
    Reals delays = memory.point_delays;
    std::sort(delays.begin(), delays.end());
    delays.erase(std::unique(delays.begin(), delays.end()), delays.end());
    return delays;
}

std::string memory_text(const Memory& memory) {
    if (!memory.infinite)
        return memory.distributed > 0 || !memory.point_delays.empty() ? "finite" : "none";
    if (memory.decay == 0)
        return "infinite, with a tail heavier than any exponential";
    if (memory.decay == infinity)
        return "infinite, decaying faster than any exponential";
    return fmt::format("infinite, decaying like exp(-{:.4g} s)", memory.decay);
}

std::string grid_text(const Understanding& understood) {
    if (const std::optional<FixedGrid>& grid = understood.prepared.grid)
        return fmt::format("fixed: {} Laguerre {}, rho = {}, {} quadrature", grid->N,
                           grid->family == NodeFamily::zeros ? "zeros" : "extrema", printable(grid->rho.text),
                           grid->nodes_quadrature ? "the nodes' own" : "adaptive");
    if (!understood.memory || memory_text(*understood.memory) == "none")
        return understood.memory ? "none needed" : "automatic";
    const CompositeLayout& layout = understood.first_grid;
    std::vector<std::string> parts;
    if (layout.chebyshev_nodes > 0)
        parts.push_back(
            fmt::format("{} Chebyshev nodes on [-{:.3g}, 0]", layout.chebyshev_nodes, layout.span));
    if (layout.tail_nodes > 0)
        parts.push_back(fmt::format("{} Laguerre zeros with rho = {:.3g}", layout.tail_nodes, layout.rho));
    return fmt::format("automatic: {}; refined until the root count agrees", listing(parts, ", then "));
}

} // namespace

std::string findings_text(const Understanding& understood) {
    constexpr int most_listed = 30;
    const Problem& problem = understood.prepared.problem;
    const int visible = problem.equation->visible();
    std::vector<std::vector<std::string>> variables{{"variable", "class", "its past"}};
    for (int i = 0; i < std::min(visible, most_listed); ++i) {
        const Variable& variable = problem.equation->variables()[i];
        variables.push_back(
            {variable.name, class_of(understood, i), variable.delayed ? "is used" : "is not used"});
    }
    if (visible > most_listed)
        variables.push_back({fmt::format("and {} more", visible - most_listed)});

    std::vector<std::vector<std::string>> facts;
    facts.reserve(problem.varied.size());
    for (const VariedParameter& parameter : problem.varied)
        facts.push_back({facts.empty() ? "swept" : "then varied",
                         fmt::format("{} from {} to {}, starting at {}", parameter.name, parameter.range.low,
                                     parameter.range.high, parameter.value)});
    if (const std::optional<Memory>& memory = understood.memory) {
        std::vector<std::string> delays;
        for (const double delay : distinct_delays(*memory))
            if (count(delays) <= most_listed)
                delays.push_back(count(delays) < most_listed ? fmt::format("{:.6g}", delay) : "...");
        facts.push_back({"point delays", delays.empty() ? "none" : listing(delays)});
        facts.push_back(
            {"distributed delays",
             memory->distributed == 0
                 ? "none"
                 : fmt::format("{}, on {} quadrature nodes", memory->distributed, memory->quadrature_nodes)});
        facts.push_back({"memory", memory_text(*memory)});
        facts.push_back({"matrices", understood.sparse ? "sparse" : "dense"});
    }
    facts.push_back({"grid", grid_text(understood)});
    std::string system;
    const int rows = count(understood.equations);
    for (int row = 0; row < rows; ++row)
        if (rows <= most_listed || row < most_listed / 3 || row >= rows - 2)
            system += understood.equations[row] + "\n";
        else if (row == most_listed / 3)
            system += fmt::format("... and {} more, up to\n", rows - row - 2);
    for (const std::string& note : understood.prepared.notes)
        system += note + "\n";
    return system + "\n" + aligned(variables) + "\n" + aligned(facts);
}

std::string findings_json(const Understanding& understood) {
    using Json = nlohmann::ordered_json;
    const Equation& equation = *understood.prepared.problem.equation;
    Json json{{"format", 1}, {"variables", Json::array()}};
    for (int i = 0; i < equation.visible(); ++i)
        json["variables"].push_back({{"name", equation.variables()[i].name},
                                     {"class", class_of(understood, i)},
                                     {"delayed", equation.variables()[i].delayed}});
    if (const std::optional<Memory>& memory = understood.memory) {
        json["point_delays"] = distinct_delays(*memory);
        json["distributed_delays"] = memory->distributed;
        json["memory"] = memory_text(*memory);
    }
    json["equations"] = understood.equations;
    json["notes"] = understood.prepared.notes;
    json["grid"] = grid_text(understood);
    json["warnings"] = understood.prepared.warnings;
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace lagcont::cli
