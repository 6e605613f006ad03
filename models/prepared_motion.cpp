#include "models/prepared_motion.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/evaluation/formula_history.hpp"
#include "models/evaluation/motion_evaluator.hpp"
#include "models/rewriting/first_order.hpp"
#include "models/symbolic/calculus.hpp"
#include "models/symbolic/time_derivative.hpp"
#include "models/syntax/unused.hpp"

#include <lagcont/error.hpp>

#include <numeric>

namespace lagcont {
namespace {

/// The integrals' accuracy as a share of the solution's, and the best that rounding allows.
constexpr double quadrature_share = 1e-3;
constexpr double finest_quadrature = 1e-14;

/// The formulas of the history, in a graph of their own.
class HistoryReader {
public:
    explicit HistoryReader(const Outline& outline)
        : outline_(outline), expansion_(graph_, outline.declarations, {}),
          clock_(graph_.leaf(Op::parameter, 0)) {
        expansion_.allow_time(clock_);
        const ModelFile& file = outline.file;
        if (!file.starts.empty())
            for (const NamedQuantity& entry : file.starts[0])
                if (entry.name != drift_name || outline.declarations.find(entry.name) != nullptr)
                    read(entry, true);
        for (const NamedQuantity& entry : file.history)
            read(entry, false);
    }

    [[nodiscard]] const Graph& graph() const { return graph_; }

    /// The model's variables at time 0, or 1 where that is unknown.
    Reals sample() {
        Reals values(outline_.rows.size(), 1.0);
        for (int i = 0; i < count(values); ++i)
            if (const auto known = given_.find({i, 0}); known != given_.end())
                values[i] = value_at(graph_, known->second.id, {0});
        return values;
    }

    std::vector<std::array<Id, 2>> formulas(const LoweredModel& model, int size) {
        std::vector<std::array<Id, 2>> all;
        for (int i = 0; i < size; ++i) {
            const Variable& variable = model.variables[i];
            int own = i;
            while (model.variables[own].rate_of >= 0)
                own = model.variables[own].rate_of;
            const auto order = static_cast<int>(std::count(variable.name.begin(), variable.name.end(), '\''));
            const Id value = formula(own, order);
            // The value of a renewal variable whose past is never read is only a guess.
            if (value == none && (!variable.renewal || variable.delayed))
                Place{outline_.file.file, 0, "'history'"}.fail(
                    fmt::format("'{}' needs a value for t <= 0, here or in 'start'",
                                printable(model.variables[own].name)));
            all.push_back({value == none ? Graph::one : value, Graph::zero});
            if (value != none && graph_[value].parametric)
                all.back()[1] = derivative(graph_, value, clock_);
        }
        for (const auto& [key, entry] : given_) {
            const std::string name = model.variables[key.first].name + std::string(key.second, '\'');
            if (key.second > 0 &&
                std::none_of(model.variables.begin(), model.variables.end(),
                             [&](const Variable& variable) { return variable.name == name; }))
                entry.formula->place.fail(
                    fmt::format("{} follows from the equations, and cannot be given", printable(name)));
        }
        return all;
    }

private:
    struct Entry {
        Id id;
        const Formula* formula;
    };

    void read(const NamedQuantity& entry, bool from_start) {
        const std::size_t prime = std::min(entry.name.find('\''), entry.name.size());
        const int order = static_cast<int>(std::count(entry.name.begin(), entry.name.end(), '\''));
        if (from_start && order > 0 && entry.value.number == 0.0)
            return;
        for (const Outline::Target& target :
             outline_.targets(entry.name.substr(0, prime), entry.value.formula.place)) {
            const Quantity& value = target.entry_of(entry.value);
            const Id id = value.number || !value.items.empty()
                              ? graph_.constant(expansion_.number(value))
                              : expansion_.constant(value.formula, target.bindings);
            if (!std::isfinite(value_at(graph_, id, {0})))
                value.formula.place.fail("this is not a finite number at t = 0");
            given_.insert_or_assign({target.variable, order}, Entry{id, &value.formula});
        }
    }

    /// A derivative that is not given is that of the one below.
    Id formula(int variable, int order) {
        if (const auto known = given_.find({variable, order}); known != given_.end())
            return known->second.id;
        const Id below = order > 0 ? formula(variable, order - 1) : none;
        return below == none ? none
                             : time_derivative(graph_, below, clock_, {outline_.file.equations.data(), 0});
    }

    const Outline& outline_;
    Graph graph_;
    Expansion expansion_;
    Id clock_;
    std::map<std::pair<int, int>, Entry> given_; ///< By variable and order.
};

/// The longest mean lag, on the constant history of the values at time 0. A divergent integral shows there.
double typical_lag(const CompiledEquation& equation, Past& history) {
    constexpr double rough = 1e-6;
    Reals point(equation.size() + 1);
    for (int i = 0; i < equation.size(); ++i)
        point[i] = history.at(i, 0, 0);
    const std::unique_ptr<Evaluator> evaluator = equation.evaluator(rough);
    double lag = 0;
    if (evaluator->adapt(point) != Evaluator::Fit::failed) {
        for (const Kernel& kernel : evaluator->linearization().kernels)
            lag = std::max(lag, kernel.mean_lag());
    } else if (const Failure failure = evaluator->failure(); failure.cause == Failure::no_decay) {
        throw InputError(failure.message);
    }
    return lag;
}

} // namespace

PreparedMotion prepare_motion(const ModelFile& model, double tolerance) {
    const auto file = std::make_shared<const ModelFile>(model);
    const Outline outline(*file);
    HistoryReader history(outline);
    System system = first_order_system(outline, {.timed = true, .sample = history.sample()});
    PreparedMotion prepared{.warnings = file->warnings};
    prepared.warnings.insert(prepared.warnings.end(), system.annotations.warnings.begin(),
                             system.annotations.warnings.end());
    if (const std::optional<std::string> warning = unused_parameters(*file, outline.declarations))
        prepared.warnings.push_back(*warning);

    const int size = system.size();
    const auto equation =
        std::make_shared<const CompiledEquation>(lower_model(std::move(system), file, std::nullopt));
    const std::shared_ptr<const Program> program(equation, &equation->program());
    std::vector<int> rows(equation->size());
    std::iota(rows.begin(), rows.end(), 0);
    const double accuracy = std::max(quadrature_share * tolerance, finest_quadrature);
    const std::vector<std::array<Id, 2>> formulas = history.formulas(program->model, size);
    prepared.motion = {equation->variables(), equation->visible(), motion_evaluator(program, rows, accuracy),
                       formula_history(history.graph(), formulas, program, accuracy)};
    prepared.typical_lag = typical_lag(*equation, *prepared.motion.history);
    return prepared;
}

bool uses_time(const ModelFile& model) {
    const Outline outline(model);
    const System system =
        first_order_system(outline, {.timed = true, .sample = Reals(outline.rows.size(), 1.0)});
    return std::any_of(system.right_sides.begin(), system.right_sides.end(),
                       [&](Id id) { return system.graph[id].parametric; });
}

} // namespace lagcont
