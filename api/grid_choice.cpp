#include "api/grid_choice.hpp"

#include "common/format.hpp"
#include "models/prepared_model.hpp"
#include "models/symbolic/expansion.hpp"

namespace lagcont {
namespace {

constexpr std::array grid_sizes{4, 6, 8, 11, 15, 20, 26, 34, 45, 60, 80, 110, 150, 200};

PreparedModel prepare_sweep(ModelFile model) {
    model.vary.resize(std::min<std::size_t>(model.vary.size(), 1));
    return prepare(std::move(model));
}

/// The default rho suits the longest delay of the sweep. Where the swept parameter is that delay, a rho that
/// shrinks with it suits them all.
std::vector<std::string> other_rhos(const ModelFile& model) {
    const PreparedModel prepared = prepare_sweep(model);
    const double rho = constant_value(prepared.grid->rho);
    std::vector<std::string> rhos;
    for (const VariedParameter& swept : prepared.problem.varied)
        if (swept.range.low > 0)
            rhos.push_back(fmt::format("{:.3g}/{}", rho * swept.range.high / 2, swept.name));
    rhos.push_back(fmt::format("{:.3g}", rho / 2));
    return rhos;
}

GridVerdict raise_size(ModelFile& model, double accuracy, const Proceed& proceed) {
    GridVerdict verdict;
    for (const int N : grid_sizes) {
        model.discretization->N = N;
        verdict = judge_grid(prepare_sweep(model).problem, accuracy, proceed);
        if (verdict.accurate)
            break;
    }
    return verdict;
}

} // namespace

GridVerdict judge_given_grid(const ModelFile& model, const Proceed& proceed) {
    return judge_grid(prepare_sweep(model).problem, model.tolerance, proceed);
}

GridVerdict choose_grid(ModelFile& model, double accuracy, const Proceed& proceed) {
    GridVerdict verdict = raise_size(model, accuracy, proceed);
    if (verdict.accurate || model.discretization->rho)
        return verdict;
    for (const std::string& rho : other_rhos(model)) {
        ModelFile other = model;
        other.discretization->rho = Formula{rho, model.discretization->place};
        if (GridVerdict better = raise_size(other, accuracy, proceed); better.accurate) {
            model = std::move(other);
            return better;
        }
    }
    return verdict;
}

} // namespace lagcont
