#include "api/findings.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "continuation/equilibria/memory_warning.hpp"
#include "core/pseudospectral/psd_jacobian.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/prepared_model.hpp"
#include "models/symbolic/expression_text.hpp"

namespace lagcont {
namespace {

constexpr int most_listed_delays = 30;

std::vector<std::string> rewritten_equations(const PreparedModel& model) {
    Reals values;
    for (const VariedParameter& parameter : model.problem.varied)
        values.push_back(parameter.value);
    const std::vector<SymbolicParameter> symbolic = free_parameters(model, values);
    const System system = model.system(symbolic, std::nullopt);
    std::vector<std::string> names;
    names.reserve(symbolic.size());
    for (const SymbolicParameter& parameter : symbolic)
        names.push_back(model.file->parameters[parameter.index].name);
    std::vector<std::string> equations;
    equations.reserve(system.size());
    for (int row = 0; row < system.size(); ++row)
        equations.push_back(equation_text(system, row, names));
    return equations;
}

std::string class_of(const Problem& problem, int variable) {
    const auto& equation = dynamic_cast<const CompiledEquation&>(*problem.equation);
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

std::string automatic_grid_text(const CompositeLayout& layout) {
    std::vector<std::string> parts;
    if (layout.chebyshev_nodes > 0)
        parts.push_back(
            fmt::format("{} Chebyshev nodes on [-{:.3g}, 0]", layout.chebyshev_nodes, layout.span));
    if (layout.tail_nodes > 0)
        parts.push_back(fmt::format("{} Laguerre zeros with rho = {:.3g}", layout.tail_nodes, layout.rho));
    return fmt::format("automatic: {}; refined until the root count agrees", listing(parts, ", then "));
}

/// What is known only where the equations can be evaluated.
void add_memory(const Problem& problem, Findings& findings) {
    Workspace workspace(problem);
    const Reals point = sample_point(problem);
    if (workspace.evaluator().adapt(point) == Evaluator::Fit::failed) {
        findings.warnings.push_back("at the start, " + workspace.evaluator().failure().message);
        return;
    }
    const Memory memory = workspace.evaluator().memory();
    findings.point_delays = distinct_delays(memory);
    findings.distributed_delays = memory.distributed;
    findings.memory = memory_text(memory);
    findings.grid = findings.memory == "none"
                        ? "none needed"
                        : automatic_grid_text(automatic_layout(workspace.evaluator().linearization(), 0));
    std::vector<std::string> delays;
    for (const double delay : findings.point_delays)
        if (count(delays) <= most_listed_delays)
            delays.push_back(count(delays) < most_listed_delays ? fmt::format("{:.6g}", delay) : "...");
    findings.facts.insert(
        findings.facts.end(),
        {{"point delays", delays.empty() ? "none" : listing(delays)},
         {"distributed delays",
          memory.distributed == 0
              ? "none"
              : fmt::format("{}, on {} quadrature nodes", memory.distributed, memory.quadrature_nodes)},
         {"memory", findings.memory},
         {"matrices", workspace.characteristic().sparse() ? "sparse" : "dense"}});
    if (const std::optional<std::string> warning = memory_warning(workspace, point))
        findings.warnings.push_back(*warning);
}

} // namespace

Findings findings_of(const ModelFile& model) {
    const PreparedModel prepared = prepare(model);
    const Problem& problem = prepared.problem;
    Findings findings{.equations = rewritten_equations(prepared),
                      .grid = "automatic",
                      .notes = prepared.notes,
                      .warnings = prepared.warnings};
    for (int i = 0; i < problem.equation->visible(); ++i) {
        const Variable& variable = problem.equation->variables()[i];
        findings.variables.push_back({variable.name, class_of(problem, i), variable.delayed});
    }
    for (const VariedParameter& parameter : problem.varied)
        findings.facts.push_back({findings.facts.empty() ? "swept" : "then varied",
                                  fmt::format("{} from {} to {}, starting at {}", parameter.name,
                                              parameter.range.low, parameter.range.high, parameter.value)});
    add_memory(problem.delay_equation ? problem.for_delay_equation() : problem, findings);
    if (const std::optional<FixedGrid>& grid = prepared.grid)
        findings.grid =
            fmt::format("fixed: {} Laguerre {}, rho = {}, {} quadrature", grid->N,
                        grid->family == NodeFamily::zeros ? "zeros" : "extrema", printable(grid->rho.text),
                        grid->nodes_quadrature ? "the nodes' own" : "adaptive");
    findings.facts.push_back({"grid", findings.grid});
    return findings;
}

} // namespace lagcont
