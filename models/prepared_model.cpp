#include "models/prepared_model.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/syntax/lexer.hpp"
#include "models/syntax/unused.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

using Symbol = Declarations::Symbol;

/// A positive range whose ends differ by more than this factor is logarithmic unless the model says
/// otherwise.
constexpr double logarithmic_ratio = 1000;
/// With no start, all equilibria are sought by default in a model of up to so many equations.
constexpr int small_model = 10;

/// The values that an entry of `start` gives.
std::vector<std::pair<int, double>> values_of(const Outline& outline, Expansion& numbers,
                                              const std::string& key, const Quantity& quantity) {
    std::vector<std::pair<int, double>> values;
    for (const Outline::Target& target : outline.targets(key, quantity.formula.place)) {
        values.emplace_back(target.variable, numbers.number(target.entry_of(quantity), target.bindings));
        if (!std::isfinite(values.back().second))
            quantity.formula.place.fail("this must be a finite number");
    }
    return values;
}

class Preparation {
public:
    explicit Preparation(PreparedModel& prepared)
        : prepared_(prepared), problem_(prepared.problem), file_(*prepared.file), outline_(*prepared.outline),
          declarations_(outline_.declarations), numbers_(scratch_, declarations_, {}) {}

    void run() {
        prepared_.warnings = file_.warnings;
        problem_.max_unstable = file_.max_unstable;
        problem_.tolerance = file_.tolerance;
        const auto empty = [](const std::vector<NamedQuantity>& guess) { return guess.empty(); };
        const bool no_start = std::all_of(file_.starts.begin(), file_.starts.end(), empty);
        problem_.search = file_.search.value_or(
            no_start && count(outline_.rows) <= small_model ? Search::all : Search::box);
        for (const NamedQuantity& parameter : file_.parameters)
            prepared_.parameter_values.push_back(
                parameter.value.items.empty() ? numbers_.number(parameter.value) : not_a_number);
        for (const VaryEntry& entry : file_.vary)
            add_varied(entry);
        prepared_.reading = {.symbolic = symbolic_, .sample = sample()};
        System system = first_order_system(outline_, prepared_.reading);
        compile(system);
        warn_of_idle(system);
        read_bounds();
        read_guesses(system);
        refuse_bad_memory();
        reduce(system);
        if (file_.discretization) {
            const std::vector<Variable>& variables = problem_.equation->variables();
            if (std::any_of(variables.begin(), variables.end(), [](const Variable& v) { return v.neutral; }))
                file_.discretization->place.fail(
                    "the equation is neutral, and has no pseudospectral ODE: on a grid "
                    "its chains of roots would be wrong");
            prepared_.grid = fixed_grid(*file_.discretization);
            problem_.delay_equation = std::exchange(
                problem_.equation,
                std::make_shared<CompiledEquation>(lower_model(prepared_.system(symbolic_, prepared_.grid),
                                                               prepared_.file, prepared_.grid)));
            refuse_bad_memory();
            if (problem_.equation->size() != problem_.delay_equation->size())
                file_.discretization->place.fail("these nested integrals need \"quadrature\": \"adaptive\"");
        }
    }

private:
    double finite_number(const Quantity& quantity) {
        const double value = numbers_.number(quantity);
        if (!std::isfinite(value))
            quantity.formula.place.fail("this must be a finite number");
        return value;
    }

    void add_varied(const VaryEntry& entry) {
        if (symbolic_.size() == 2)
            entry.place.fail("at most two parameters can be varied");
        const int index = declarations_.require(entry.name, Symbol::parameter, entry.place).index;
        if (!symbolic_.empty() && symbolic_[0].index == index)
            entry.place.fail(fmt::format("'{}' is varied twice", printable(entry.name)));
        const double from = finite_number(entry.from);
        const double to = finite_number(entry.to);
        const Interval range{std::min(from, to), std::max(from, to)};
        if (!(range.length() > 1e-12 * std::abs(from) && range.length() > 1e-100 && range.length() < 1e100))
            entry.place.fail(fmt::format(
                "the range from {} to {} is empty, or too short or long to compute with", from, to));
        const bool logarithmic =
            entry.logarithmic.value_or(range.low > 0 && range.high > logarithmic_ratio * range.low);
        if (logarithmic && !(range.low > 0))
            entry.place.fail(
                fmt::format("a logarithmic range must be positive, but this one reaches {}", range.low));
        symbolic_.push_back({index, finite_number(file_.parameters[index].value)});
        problem_.varied.push_back({file_.parameters[index].name, symbolic_.back().value, range, logarithmic});
    }

    void compile(const System& system) {
        problem_.equation =
            std::make_shared<CompiledEquation>(lower_model(system, prepared_.file, std::nullopt));
    }

    void warn_of_idle(const System& system) {
        std::vector<std::string>& warnings = prepared_.warnings;
        warnings.insert(warnings.end(), system.annotations.warnings.begin(),
                        system.annotations.warnings.end());
        prepared_.counting = system.annotations.counting;
        const std::vector<Id> used = system.graph.reachable(system.right_sides);
        for (int k = 0; k < count(symbolic_); ++k)
            if (std::none_of(used.begin(), used.end(), [&](Id id) {
                    return system.graph[id].op == Op::parameter && system.graph[id].index == k;
                }))
                warnings.push_back(fmt::format("the varied parameter '{}' has no effect on the equations",
                                               printable(problem_.varied[k].name)));
        if (const std::optional<std::string> warning = unused_parameters(file_, declarations_))
            warnings.push_back(*warning);
    }

    /// The first guess, as far as it can be read yet.
    Reals sample() {
        Reals values(outline_.rows.size(), 1.0);
        if (!file_.starts.empty())
            for (const NamedQuantity& entry : file_.starts[0])
                if (declarations_.find_any_spelling(entry.name) != nullptr && entry.value.items.empty())
                    for (const auto& [variable, value] :
                         values_of(outline_, numbers_, entry.name, entry.value))
                        values[variable] = value;
        return values;
    }

    [[nodiscard]] bool means_drift(const std::string& key) const {
        return key == drift_name && declarations_.find(key) == nullptr;
    }

    Interval bounds_from(const BoundEntry& entry, const Bindings& bindings) {
        const Interval bounds{entry.low ? numbers_.number(*entry.low, bindings) : -infinity,
                              entry.high ? numbers_.number(*entry.high, bindings) : infinity};
        if (!(bounds.low < bounds.high))
            entry.place.fail(
                fmt::format("the lower bound {} must be below the upper bound {}", bounds.low, bounds.high));
        return bounds;
    }

    void read_bounds() {
        problem_.bounds.resize(problem_.size());
        for (const BoundEntry& entry : file_.bounds)
            if (means_drift(entry.name))
                drift_place_ = &entry.place;
            else
                for (const Outline::Target& target : outline_.targets(entry.name, entry.place))
                    problem_.bounds[target.variable] = bounds_from(entry, target.bindings);
    }

    void read_guesses(const System& system) {
        constexpr double most_values = 1e7;
        if (static_cast<double>(file_.starts.size()) * problem_.size() > most_values)
            Place{file_.file, 0, "'start'"}.fail(
                fmt::format("the guesses hold more than {} values, which is the limit", most_values));
        Reals blank(problem_.size(), not_a_number);
        std::fill(blank.begin() + system.visible, blank.begin() + system.size(), 0.0); // The derivatives.
        problem_.guesses.assign(std::max<std::size_t>(file_.starts.size(), 1), blank);
        for (int k = 0; k < count(file_.starts); ++k)
            for (const NamedQuantity& entry : file_.starts[k]) {
                if (means_drift(entry.name)) {
                    drift_place_ = &entry.value.formula.place;
                } else if (entry.name.ends_with('\'')) {
                    static_cast<void>(outline_.targets(entry.name.substr(0, entry.name.find('\'')),
                                                       entry.value.formula.place));
                    if (finite_number(entry.value) != 0)
                        entry.value.formula.place.fail("at an equilibrium every derivative is 0");
                } else {
                    for (const auto& [variable, value] :
                         values_of(outline_, numbers_, entry.name, entry.value))
                        problem_.guesses[k][variable] = value;
                }
            }
    }

    /// Takes out conserved totals and rotation, until the equilibria can be isolated.
    void reduce(System& system) {
        constexpr int most_reductions = 8;
        while (count(prepared_.reductions) < most_reductions) {
            std::optional<Reduction> reduction = find_reduction(system, problem_);
            if (!reduction)
                break;
            if (!reduction->phases.empty())
                add_drift(*reduction, system.visible);
            reduction->apply(system);
            compile(system);
            // The inner integrals may be others now.
            problem_.bounds.resize(problem_.size());
            for (Reals& guess : problem_.guesses)
                guess.resize(problem_.size(), not_a_number);
            problem_.removed_zero_roots += reduction->zero_roots();
            prepared_.notes.insert(prepared_.notes.end(), reduction->notes.begin(), reduction->notes.end());
            prepared_.reductions.push_back(std::move(*reduction));
        }
        if (drift_place_ != nullptr)
            static_cast<void>(
                declarations_.require(std::string(drift_name), Symbol::variable, *drift_place_));
    }

    void add_drift(const Reduction& rotation, int place) {
        const bool named = means_drift(rotation.rate_name);
        Interval bounds;
        for (const BoundEntry& entry : file_.bounds)
            if (named && entry.name == drift_name)
                bounds = bounds_from(entry, {});
        problem_.bounds[rotation.phases[0]] = {};
        problem_.bounds.insert(problem_.bounds.begin() + place, bounds);
        for (int k = 0; k < count(problem_.guesses); ++k) {
            Reals& guess = problem_.guesses[k];
            const double first = std::isnan(guess[rotation.phases[0]]) ? 0 : guess[rotation.phases[0]];
            for (const int i : rotation.phases)
                guess[i] = i == rotation.phases[0] ? 0 : guess[i] - first;
            guess.insert(guess.begin() + place, not_a_number);
            for (int j = 0; named && k < count(file_.starts) && j < count(file_.starts[k]); ++j)
                if (file_.starts[k][j].name == drift_name)
                    guess[place] = finite_number(file_.starts[k][j].value);
        }
        drift_place_ = named ? nullptr : drift_place_;
    }

    /// A divergent integral or a future value is the model's fault if the state has no say in it.
    void refuse_bad_memory() const {
        const std::unique_ptr<Evaluator> evaluator =
            problem_.equation->evaluator(problem_.quadrature_tolerance());
        Reals point = sample_point(problem_);
        if (evaluator->adapt(point) != Evaluator::Fit::failed) {
            if (evaluator->memory().decay < 0)
                Place{file_.file, 0, ""}.fail(
                    "a kernel does not decay: far out it grows again, so its integral diverges");
            return;
        }
        const Failure failure = evaluator->failure();
        for (const double value : {0.37, 1e-3, 0.0, -0.41, 29.0}) {
            std::fill_n(point.begin(), problem_.size(), value);
            if (evaluator->adapt(point) != Evaluator::Fit::failed)
                return;
            if (failure.cause == Failure::unresolved) // Each attempt is slow.
                break;
        }
        if (failure.cause != Failure::not_finite)
            throw InputError(failure.message);
    }

    /// Half the kernels' decay rate, as in the paper, but no more than suits the longest delay.
    static double suitable_rho(Evaluator& evaluator, int N) {
        double rho = evaluator.memory().decay / 2;
        double longest = 0;
        double feature = 0;
        for (const Kernel& kernel : evaluator.linearization().kernels) {
            longest = std::max(longest, kernel.longest_lag());
            feature = std::max({feature, kernel.last_feature(), kernel.mean_lag()});
        }
        if (rho <= 0)
            rho = 20 / longest;
        return feature > 0 ? std::min(rho, std::min(N / 4.0, 6.0) / feature) : infinity;
    }

    /// What suits the start and both ends of the swept range. Too large a rho gives the ODE unstable roots of
    /// its own.
    [[nodiscard]] double default_rho(int N) const {
        const std::unique_ptr<Evaluator> evaluator =
            problem_.equation->evaluator(problem_.quadrature_tolerance());
        Reals point = sample_point(problem_);
        if (evaluator->adapt(point) == Evaluator::Fit::failed)
            file_.discretization->place.fail(
                "'rho' is needed, since the equations cannot be evaluated at the start");
        double rho = suitable_rho(*evaluator, N);
        for (const double share : {0.0, 1.0}) {
            if (!problem_.varied.empty())
                point[problem_.size()] =
                    std::lerp(problem_.varied[0].range.low, problem_.varied[0].range.high, share);
            if (evaluator->adapt(point) != Evaluator::Fit::failed)
                rho = std::min(rho, suitable_rho(*evaluator, N));
        }
        return std::isfinite(rho) ? rho : 1;
    }

    [[nodiscard]] FixedGrid fixed_grid(const Discretization& given) const {
        if (given.N == 0)
            given.place.fail("the nodes and rho belong to a fixed grid, which needs N too");
        return {given.N, given.nodes, given.nodes_quadrature,
                given.rho ? *given.rho : Formula{fmt::format("{:.3g}", default_rho(given.N)), given.place},
                given.weight};
    }

    PreparedModel& prepared_;
    Problem& problem_;
    const ModelFile& file_;
    const Outline& outline_;
    const Declarations& declarations_;
    Graph scratch_;
    Expansion numbers_;
    std::vector<SymbolicParameter> symbolic_;
    const Place* drift_place_ = nullptr; ///< Of a key that names a drift, as long as the model has none.
};

} // namespace

Reals sample_point(const Problem& problem) {
    return problem.point(problem.filled(problem.guesses[0]));
}

PreparedModel prepare(ModelFile model) {
    PreparedModel prepared{.file = std::make_shared<const ModelFile>(std::move(model))};
    prepared.outline = std::make_shared<const Outline>(*prepared.file);
    Preparation(prepared).run();
    return prepared;
}

System PreparedModel::system(const std::vector<SymbolicParameter>& symbolic,
                             const std::optional<FixedGrid>& fixed) const {
    System whole =
        first_order_system(*outline, {.symbolic = symbolic, .grid = fixed, .sample = reading.sample});
    for (const Reduction& reduction : reductions)
        reduction.apply(whole);
    return whole;
}

std::vector<SymbolicParameter> free_parameters(const PreparedModel& model, const Reals& varied) {
    std::vector<SymbolicParameter> given = model.reading.symbolic;
    for (int k = 0; k < count(given); ++k)
        given[k].value = varied[k];
    std::vector<SymbolicParameter> all = given;
    const Declarations& declarations = model.outline->declarations;
    for (int k = 0; k < count(model.file->parameters); ++k) {
        const std::vector<Token> tokens = tokenize(model.file->parameters[k].value.formula);
        const bool derived = std::any_of(tokens.begin(), tokens.end(), [&](const Token& token) {
            return declarations.find_any_spelling(token.text) != nullptr;
        });
        const bool listed =
            std::any_of(given.begin(), given.end(), [&](const SymbolicParameter& p) { return p.index == k; });
        if (!derived && !listed && std::isfinite(model.parameter_values[k]) && !model.counting.contains(k))
            all.push_back({k, model.parameter_values[k]});
    }
    // A coefficient of 0 may have hidden a derivative.
    const auto shape = [&](const std::vector<SymbolicParameter>& symbolic) {
        std::vector<bool> renewal;
        for (const Variable& variable :
             first_order_system(*model.outline, {.symbolic = symbolic, .sample = model.reading.sample})
                 .variables)
            renewal.push_back(variable.renewal);
        return renewal;
    };
    try {
        return shape(all) == shape(given) ? all : given;
    } catch (const InputError&) {
        return given;
    }
}

} // namespace lagcont
