#include "models/evaluation/periodic_evaluator.hpp"

#include "models/evaluation/motion_program.hpp"
#include "models/evaluation/periodic_rule.hpp"
#include "models/evaluation/rest_state.hpp"

#include <numeric>

namespace lagcont {
namespace {

/// Of the kernels' panels and tails, relative.
constexpr double kernel_tolerance = 1e-11;
/// A lag may be negative by this share of the period, from rounding.
constexpr double lag_rounding = 1e-12;
/// The bandwidth that is asked for has this much to spare, so that it need not be asked for at every step.
constexpr double spare_bandwidth = 1.3;
/// An orbit is smooth only piece by piece, and so needs this many times the nodes of an exponential.
constexpr double piecewise_bandwidth = 2;
/// Gauss's error on a piece over the square of its last coefficients, about.
constexpr double gauss_gain = 0.01;

/// A tail ends this many times as far out as it must. It is moved when that has fallen to 1, or risen to its
/// square.
constexpr double spare_reach = 1.1;

/// Every period of a tail costs as much as the first, and a rule at rest may be far longer than it need be.
void cut_tail(Reals& edges, double reach, double present_end) {
    const double end = present_end >= reach && present_end <= square(spare_reach) * reach
                           ? present_end
                           : spare_reach * reach;
    if (end >= edges.back())
        return;
    edges.erase(std::lower_bound(edges.begin(), edges.end(), end), edges.end());
    edges.push_back(end);
}

struct Compiled {
    std::shared_ptr<const Program> rest;
    MotionProgram motion;
};

/// Hands the machine the point, and whole arrays of the past.
struct Reader {
    std::span<const double> point;
    int states;
    const PeriodicPast& past;

    double operator()(const Node& input, double /*operand*/) const {
        return point[input.index + (input.op == Op::parameter ? states : 0)];
    }
    void operator()(const Node& input, std::span<const double> lags, double* values) const {
        past.read(input.index, input.order, lags, values);
    }
};

class TapePeriodic final : public PeriodicEvaluator {
public:
    explicit TapePeriodic(std::shared_ptr<const Compiled> compiled)
        : compiled_(std::move(compiled)), model_(compiled_->rest->model), program_(compiled_->motion),
          axes_(model_.graph.axes()), rules_(initial_rules(model_)), has_panels_(axes_.size()),
          machine_(program_.tape, axes_, rules_) {
        // A running integral needs the polynomials on whole panels.
        for (const Node& instruction : program_.tape.instructions())
            if (instruction.op == Op::running || instruction.op == Op::tail)
                has_panels_[instruction.index] = true;
        for (const PanelRule& rule : rules_)
            edges_.push_back(rule.edges());
        machine_.lay_out();
    }

    Evaluator::Fit adapt(const std::vector<Reals>& points, double bandwidth) override {
        if (program_.integrands.empty())
            return Evaluator::Fit::unchanged;
        std::vector<Reals> edges(axes_.size());
        Reals reaches(axes_.size());
        const bool by_state = (compiled_->rest->array_inputs & state_input) != 0;
        for (int k = 0; k < (by_state ? count(points) : 1); ++k) {
            if (k == count(kernels_))
                kernels_.push_back(std::make_unique<RestState>(*compiled_->rest, kernel_tolerance));
            RestState& kernels = *kernels_[k];
            if (kernels.bandwidth() < piecewise_bandwidth * bandwidth)
                kernels.resolve(0, spare_bandwidth * piecewise_bandwidth * bandwidth);
            kernels.move_to(points[k]);
            if (const std::optional<Failure> failure = kernels.fit(); failure && k == 0) {
                failure_ = *failure;
                return Evaluator::Fit::failed;
            }
            for (int axis = 0; axis < count(axes_); ++axis) {
                reaches[axis] = std::max(reaches[axis], kernels.reach(axis));
                Reals& own = edges[axis];
                own.insert(own.end(), kernels.rules()[axis].edges().begin(),
                           kernels.rules()[axis].edges().end());
                std::sort(own.begin(), own.end());
                own.erase(std::unique(own.begin(), own.end()), own.end());
            }
        }
        for (int axis = 0; axis < count(axes_); ++axis)
            if (reaches[axis] == 0 && !has_panels_[axis]) // As outside a density's support.
                edges[axis] = {0, tiny};
            else if (axes_[axis].infinite && reaches[axis] > 0)
                cut_tail(edges[axis], reaches[axis], edges_[axis].back());
        return std::exchange(edges_, edges) == edges ? Evaluator::Fit::unchanged : Evaluator::Fit::changed;
    }

    bool evaluate(std::span<const double> point, PeriodicPast& past, Reals& rates) override {
        const Reader reader{point, count(model_.variables), past};
        if (!program_.integrands.empty() && !cut_rules(reader))
            return false;
        machine_.run({0, program_.stages[MotionProgram::past_influences].end}, reader);
        rates.resize(program_.rates.size());
        for (int row = 0; row < count(rates); ++row) {
            rates[row] = machine_.scalar(program_.rates[row]);
            if (!std::isfinite(rates[row]))
                return fail(Failure::not_finite, row, "the right side is infinite or not a real number");
        }
        for (const MotionProgram::Influence& influence : program_.influence)
            if (!hand_back(influence, past))
                return fail(Failure::negative_delay, influence.row, "a delay turns negative");
        for (const MotionProgram::Integrand& integrand : program_.integrands)
            measure_roughness(integrand, past);
        return true;
    }

    [[nodiscard]] Failure failure() const override { return failure_; }
    [[nodiscard]] double accuracy() const override {
        return program_.integrands.empty() ? epsilon : kernel_tolerance;
    }

    /// From the lag at which the tail has fallen to the tolerance.
    [[nodiscard]] double decay() const override {
        double reach = 0;
        for (const auto& [axis, offset, slope] : program_.lag_lines)
            if (axes_[axis].infinite && edges_[axis].back() > tiny)
                reach = std::max(reach, machine_.scalar(slope) * edges_[axis].back());
        return -std::log(kernel_tolerance) / reach;
    }

private:
    bool fail(Failure::Cause cause, int row, const char* message) {
        failure_ = {cause, model_.place_of(row).describe(message)};
        return false;
    }

    void list_lags(int axis) {
        lags_.clear();
        for (const MotionProgram::LagLine& line : program_.lag_lines)
            if (line.axis == axis)
                lags_.push_back({machine_.scalar(line.offset), machine_.scalar(line.slope)});
    }

    bool cut_rules(const Reader& reader) {
        machine_.run(program_.stages[MotionProgram::lines], reader);
        for (int axis = 0; axis < count(axes_); ++axis) {
            list_lags(axis);
            if (has_panels_[axis] || lags_.empty())
                rules_[axis].set_edges(cutter_.cut(edges_[axis], lags_, reader.past));
            else
                cutter_.fill(edges_[axis], lags_, reader.past, rules_[axis].own_nodes());
        }
        return machine_.lay_out() || fail(Failure::unresolved, 0, "an integral needs too many nodes");
    }

    /// False if it reads the future. An infinite slope, as of a square root at 0, is left out.
    bool hand_back(const MotionProgram::Influence& one, PeriodicPast& past) {
        if (one.lag == none) {
            past.add_present(one.row, one.column, if_finite(machine_.scalar(one.density)).value_or(0));
            return true;
        }
        const std::span<const double> lags = machine_[one.lag];
        const std::span<const double> density = machine_[one.density];
        weights_.resize(lags.size());
        if (density.size() == lags.size())
            std::copy(density.begin(), density.end(), weights_.begin());
        else
            for (int i = 0; i < count(lags); ++i)
                weights_[i] = machine_.at(one.density, i, count(lags));
        for (int axis = one.axis, stride = 1; axis != none;
             stride *= rules_[axis].size(), axis = axes_[axis].parent)
            weigh(rules_[axis].weights(), stride);
        if (one.axis != none && edges_[one.axis].back() == tiny)
            return true;
        const double least = -lag_rounding * past.period();
        // Under an integral the lag may be negative where the kernel is 0.
        for (int i = 0; std::min(lags.front(), lags.back()) < least && i < count(lags); ++i)
            if (lags[i] < least && (one.axis == none || std::abs(weights_[i]) > tiny))
                return false;
        for (double& weight : weights_)
            weight = std::abs(weight) < infinity ? weight : 0;
        past.add_past(one.row, one.column, lags, weights_.data());
        return true;
    }

    /// Multiplies by the weights of an axis along which the index changes every `stride` elements.
    void weigh(const Reals& factors, int stride) {
        for (double* weight = weights_.data(); weight != weights_.data() + weights_.size();)
            if (stride == 1)
                weight = std::transform(factors.begin(), factors.end(), weight, weight, std::multiplies());
            else
                for (const double factor : factors)
                    weight =
                        std::transform(weight, weight + stride, weight, [&](double w) { return w * factor; });
    }

    /// A steep function of a smooth solution may need a finer mesh than the solution does.
    void measure_roughness(const MotionProgram::Integrand& integrand, PeriodicPast& past) {
        const PanelRule& rule = rules_[integrand.axis];
        const std::span<const double> f = machine_[integrand.slot];
        if (rule.adaptive() || count(f) != rule.size())
            return;
        double mass = tiny;
        std::pair<double, int> worst{0, 0};
        for (int first = 0; first < count(f); first += piece_size) {
            const auto [size, tail] = PeriodicRule::measure(&f[first], &rule.weights()[first]);
            mass += size;
            worst = std::max(worst, {tail, first + piece_size / 2});
        }
        list_lags(integrand.axis);
        for (const auto& [offset, slope] : lags_)
            past.add_roughness(offset + slope * rule.nodes()[worst.second],
                               gauss_gain * square(worst.first / mass));
    }

    std::shared_ptr<const Compiled> compiled_;
    const LoweredModel& model_;
    const MotionProgram& program_;
    const std::vector<Axis>& axes_;
    std::vector<std::unique_ptr<RestState>> kernels_;
    std::vector<Reals> edges_; ///< Of the kernels' panels, by axis.
    std::vector<PanelRule> rules_;
    std::vector<bool> has_panels_;
    Machine<double> machine_;
    PeriodicRule cutter_;
    std::vector<LagAlong> lags_;
    Reals weights_;
    Failure failure_;
};

} // namespace

std::function<std::unique_ptr<PeriodicEvaluator>()>
periodic_evaluators(std::shared_ptr<const Program> program) {
    std::vector<int> rows(program->model.variables.size());
    std::iota(rows.begin(), rows.end(), 0);
    MotionProgram motion(*program, rows, MotionProgram::Parameters::varied);
    return [compiled = std::make_shared<const Compiled>(Compiled{std::move(program), std::move(motion)})] {
        return std::make_unique<TapePeriodic>(compiled);
    };
}

} // namespace lagcont
