#include "models/prepared_model.hpp"

#include "common/format.hpp"
#include "common/listing.hpp"
#include "common/text.hpp"
#include "models/evaluation/compiled_equation.hpp"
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
        : prepared_(prepared), problem_(prepared.problem), file_(*prepared.file), declarations_(file_),
          numbers_(scratch_, declarations_, {}) {}

    void run() {
        prepared_.warnings = file_.warnings;
        problem_.max_unstable = file_.max_unstable;
        problem_.tolerance = file_.tolerance;
        const auto empty = [](const std::vector<NamedQuantity>& guess) { return guess.empty(); };
        const bool no_start = std::all_of(file_.starts.begin(), file_.starts.end(), empty);
        problem_.search = file_.search.value_or(
            no_start && count(file_.equations) <= small_model ? Search::all : Search::box);
        for (const NamedQuantity& parameter : file_.parameters)
            prepared_.parameter_values.push_back(numbers_.number(parameter.value));
        for (const VaryEntry& entry : file_.vary)
            add_varied(entry);
        problem_.equation = compiled(std::nullopt);
        warn_of_unused();
        read_bounds();
        read_guesses();
        refuse_bad_memory();
        if (file_.discretization) {
            prepared_.grid = fixed_grid(*file_.discretization);
            problem_.delay_equation = std::exchange(problem_.equation, compiled(prepared_.grid));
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

    std::shared_ptr<const Equation> compiled(const std::optional<FixedGrid>& grid) {
        LoweredModel model = lower_model(prepared_.file, declarations_, symbolic_, grid);
        if (!grid) {
            prepared_.warnings.insert(prepared_.warnings.end(), model.warnings.begin(), model.warnings.end());
            const std::vector<Id> used = model.graph.reachable(model.right_sides);
            for (int k = 0; k < count(symbolic_); ++k)
                if (!std::binary_search(used.begin(), used.end(), model.graph.leaf(Op::parameter, k)))
                    prepared_.warnings.push_back(
                        fmt::format("the varied parameter '{}' has no effect on the equations",
                                    printable(problem_.varied[k].name)));
        }
        return std::make_shared<CompiledEquation>(std::move(model));
    }

    void warn_of_unused() {
        constexpr std::size_t longest_list = 200;
        if (const std::vector<std::string> unused = unused_parameters(file_, declarations_); !unused.empty())
            prepared_.warnings.push_back(fmt::format("nothing uses the parameter{} {}",
                                                     unused.size() > 1 ? "s" : "",
                                                     printable(listing(unused), longest_list)));
    }

    void read_bounds() {
        problem_.bounds.resize(problem_.size());
        for (const BoundEntry& entry : file_.bounds) {
            Interval& bounds =
                problem_.bounds[declarations_.require(entry.name, Symbol::variable, entry.place).index];
            bounds = {entry.low ? numbers_.number(*entry.low) : -infinity,
                      entry.high ? numbers_.number(*entry.high) : infinity};
            if (!(bounds.low < bounds.high))
                entry.place.fail(fmt::format("the lower bound {} must be below the upper bound {}",
                                             bounds.low, bounds.high));
        }
    }

    void read_guesses() {
        constexpr double most_values = 1e7;
        if (static_cast<double>(file_.starts.size()) * problem_.size() > most_values)
            Place{file_.file, 0, "'start'"}.fail(
                fmt::format("the guesses hold more than {} values, which is the limit", most_values));
        problem_.guesses.assign(std::max<std::size_t>(file_.starts.size(), 1),
                                Reals(problem_.size(), not_a_number));
        for (int k = 0; k < count(file_.starts); ++k)
            for (const NamedQuantity& entry : file_.starts[k])
                problem_
                    .guesses[k][declarations_.require(entry.name, Symbol::variable, entry.value.formula.place)
                                    .index] = finite_number(entry.value);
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
    Declarations declarations_;
    Graph scratch_;
    Expansion numbers_;
    std::vector<SymbolicParameter> symbolic_;
};

} // namespace

Reals sample_point(const Problem& problem) {
    return problem.point(problem.filled(problem.guesses[0]));
}

PreparedModel prepare(ModelFile model) {
    PreparedModel prepared{.file = std::make_shared<const ModelFile>(std::move(model))};
    Preparation(prepared).run();
    return prepared;
}

} // namespace lagcont
