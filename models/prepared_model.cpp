#include "models/prepared_model.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/given_states.hpp"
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

class Preparation {
public:
    explicit Preparation(PreparedModel& prepared)
        : prepared_(prepared), problem_(prepared.problem), file_(*prepared.file), outline_(*prepared.outline),
          declarations_(outline_.declarations), numbers_(scratch_, declarations_, {}),
          states_(outline_, numbers_, problem_) {}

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
        prepared_.reading = {.symbolic = symbolic_, .sample = states_.sample()};
        System system = first_order_system(outline_, prepared_.reading);
        compile(system);
        warn_of_idle(system);
        states_.read_bounds();
        states_.read_guesses(system);
        refuse_bad_memory();
        reduce(system);
        if (file_.discretization) {
            if (is_neutral(problem_.equation->variables()))
                file_.discretization->place.fail(
                    "the equation is neutral, and has no pseudospectral ODE: on a grid "
                    "its chains of roots would be wrong");
            prepared_.grid = fixed_grid(*file_.discretization);
            problem_.delay_equation = problem_.equation;
            compile(prepared_.system(symbolic_, prepared_.grid));
            refuse_bad_memory();
            if (problem_.equation->size() != problem_.delay_equation->size())
                file_.discretization->place.fail("these nested integrals need \"quadrature\": \"adaptive\"");
        }
    }

private:
    void add_varied(const VaryEntry& entry) {
        if (symbolic_.size() == 2)
            entry.place.fail("at most two parameters can be varied");
        const int index = declarations_.require(entry.name, Symbol::parameter, entry.place).index;
        if (!symbolic_.empty() && symbolic_[0].index == index)
            entry.place.fail(fmt::format("'{}' is varied twice", printable(entry.name)));
        const double from = numbers_.finite_number(entry.from);
        const double to = numbers_.finite_number(entry.to);
        const Interval range{std::min(from, to), std::max(from, to)};
        if (!(range.length() > 1e-12 * std::abs(from) && range.length() > 1e-100 && range.length() < 1e100))
            entry.place.fail(fmt::format(
                "the range from {} to {} is empty, or too short or long to compute with", from, to));
        const bool logarithmic =
            entry.logarithmic.value_or(range.low > 0 && range.high > logarithmic_ratio * range.low);
        if (logarithmic && !(range.low > 0))
            entry.place.fail(
                fmt::format("a logarithmic range must be positive, but this one reaches {}", range.low));
        symbolic_.push_back({index, numbers_.finite_number(file_.parameters[index].value)});
        problem_.varied.push_back({file_.parameters[index].name, symbolic_.back().value, range, logarithmic});
    }

    void compile(const System& system) {
        evaluator_.reset();
        problem_.equation =
            std::make_shared<CompiledEquation>(lower_model(system, prepared_.file, prepared_.grid));
        evaluator_ = problem_.equation->evaluator(problem_.quadrature_tolerance());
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

    /// Takes out conserved totals and rotation, until the equilibria can be isolated.
    void reduce(System& system) {
        constexpr int most_reductions = 8;
        while (count(prepared_.reductions) < most_reductions) {
            std::optional<Reduction> reduction = find_reduction(system, problem_, *evaluator_);
            if (!reduction)
                break;
            if (!reduction->phases.empty())
                states_.add_drift(*reduction, system.visible);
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
        states_.refuse_idle_drift();
    }

    /// A divergent integral or a future value is the model's fault if the state has no say in it.
    void refuse_bad_memory() const {
        Reals point = sample_point(problem_);
        if (evaluator_->adapt(point) != Evaluator::Fit::failed) {
            if (evaluator_->memory().decay < 0)
                Place{file_.file, 0, ""}.fail(
                    "a kernel does not decay: far out it grows again, so its integral diverges");
            return;
        }
        const Failure failure = evaluator_->failure();
        for (const double value : {0.37, 1e-3, 0.0, -0.41, 29.0}) {
            std::fill_n(point.begin(), problem_.size(), value);
            if (evaluator_->adapt(point) != Evaluator::Fit::failed)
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
        Reals point = sample_point(problem_);
        if (evaluator_->adapt(point) == Evaluator::Fit::failed)
            file_.discretization->place.fail(
                "'rho' is needed, since the equations cannot be evaluated at the start");
        double rho = suitable_rho(*evaluator_, N);
        for (const double share : {0.0, 1.0}) {
            if (!problem_.varied.empty())
                point[problem_.size()] =
                    std::lerp(problem_.varied[0].range.low, problem_.varied[0].range.high, share);
            if (evaluator_->adapt(point) != Evaluator::Fit::failed)
                rho = std::min(rho, suitable_rho(*evaluator_, N));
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
    GivenStates states_;
    std::unique_ptr<Evaluator> evaluator_; ///< Of the equation last compiled.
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
