#include "models/prepared_cycles.hpp"

#include "common/format.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/evaluation/periodic_evaluator.hpp"
#include "models/prepared_motion.hpp"

namespace lagcont {

void prepare_cycles(PreparedModel& prepared) {
    Problem& problem = prepared.problem;
    const CycleEntry& entry = *prepared.file->cycles;
    if (problem.varied.empty())
        entry.place.fail("periodic orbits are followed along a parameter, but the model has no 'vary'");
    if (is_neutral(problem.equation->variables()))
        entry.place.fail(
            "the periodic orbits of a neutral equation cannot be followed; 'simulate' finds stable ones");
    if (std::any_of(prepared.reductions.begin(), prepared.reductions.end(),
                    [](const Reduction& reduction) { return !reduction.phases.empty(); }))
        entry.place.fail(
            "the periodic orbits of a rotating model cannot be followed; 'simulate' finds stable ones");
    if (prepared.grid)
        entry.place.fail(
            "periodic orbits are those of the delay equation itself, so leave out 'discretization' and -N");

    const auto& equation = dynamic_cast<const CompiledEquation&>(*problem.equation);
    CycleRequest request{.evaluator = periodic_evaluators({problem.equation, &equation.program()}),
                         .doublings = entry.doublings};
    const VariedParameter& swept = problem.varied[0];
    Graph scratch;
    Expansion numbers(scratch, prepared.outline->declarations, {});
    for (const Quantity& value : entry.at) {
        request.at.push_back(numbers.finite_number(value));
        if (!swept.range.contains(request.at.back()))
            prepared.warnings.push_back(fmt::format(
                "no orbit is listed at {} = {}, which is outside its range", swept.name, request.at.back()));
    }
    if (entry.at.empty())
        request.at = {swept.value};
    std::sort(request.at.begin(), request.at.end());
    request.at.erase(std::unique(request.at.begin(), request.at.end()), request.at.end());
    if (!prepared.file->history.empty())
        request.motion = [file = prepared.file](double tolerance) {
            return prepare_motion(*file, tolerance).motion;
        };
    problem.cycles = std::move(request);
}

} // namespace lagcont
