#include "models/evaluation/motion_evaluator.hpp"

#include "common/format.hpp"
#include "models/evaluation/motion_program.hpp"
#include "models/evaluation/nesting.hpp"
#include "models/evaluation/rest_state.hpp"

namespace lagcont {
namespace {

constexpr int most_passes = 45;
/// A rule grows by at most so many panels, and by far fewer if the nodes of another multiply its own.
constexpr int most_added_panels = 2000;
constexpr int most_nested_panels = 6;
/// Gauss's rule is far more accurate than the polynomial through its nodes, whose last coefficients are
/// measured.
constexpr double gauss_gain = 30;
/// A shortfall by less than this factor is not worth a warning, since the integrals aim below the solution's
/// accuracy.
constexpr double tolerated_excess = 300;
constexpr double tail_growth = 1.5;
/// A lag may be negative by this share of the time and of the longest lag, from rounding.
constexpr double lag_rounding = 1e-13;

class TapeMotion final : public MotionEvaluator {
public:
    TapeMotion(std::shared_ptr<const Program> rest, const std::vector<int>& rows, double tolerance)
        : rest_(std::move(rest)), program_(*rest_, rows), rows_(rows), axes_(rest_->model.graph.axes()),
          tolerance_(tolerance), rules_(initial_rules(rest_->model)), reaches_(axes_.size()),
          machine_(program_.tape, axes_, rules_), rates_(rows.size()) {
        for (const PanelRule& rule : rules_)
            kernel_edges_.push_back(rule.edges());
        machine_.lay_out();
    }

    void prepare(double time, std::span<const double> state) override {
        if (program_.integrands.empty() || (kernels_ && rest_->array_inputs == 0))
            return;
        if (!kernels_)
            kernels_.emplace(*rest_, tolerance_);
        Reals point(state.begin(), state.end());
        point.push_back(time);
        kernels_->move_to(point);
        // On failure the rules stay as they were. What they lack is added, or reported, on the true history.
        kernels_->fit();
        for (int axis = 0; axis < count(axes_); ++axis)
            kernel_edges_[axis] = kernels_->rules()[axis].edges();
    }

    bool evaluate(double time, std::span<const double> state, Past& past) override {
        time_ = time;
        state_ = state;
        past_ = &past;
        least_lag_ = infinity;
        if (!program_.integrands.empty() && !cut_rules())
            return false;
        for (int pass = 0;; ++pass) {
            run({0, program_.stages[MotionProgram::main].end});
            const Verdict verdict = program_.integrands.empty() ? Verdict::good : review(pass == most_passes);
            if (verdict == Verdict::failed)
                return false;
            if (verdict == Verdict::good)
                break;
        }
        if (const std::optional<int> row = row_reading_future())
            return fail(*row, "a delay turns negative, which asks for a future value");
        for (int k = 0; k < count(rates_); ++k)
            rates_[k] = machine_.scalar(program_.rates[k]);
        for (int k = 0; k < count(rates_); ++k)
            if (!std::isfinite(rates_[k]))
                return fail(rows_[k],
                            "the solution leaves the equation's domain: its right side is infinite or not a "
                            "real number");
        return true;
    }

    [[nodiscard]] std::string failure() const override { return failure_; }
    [[nodiscard]] const Reals& rates() const override { return rates_; }
    std::optional<double> next_switch(double from, double to) override {
        return program_.switches->first(from, to);
    }
    [[nodiscard]] double reach() const override { return program_.lags_move ? infinity : reach_; }
    [[nodiscard]] std::optional<std::string> shortfall() const override { return shortfall_; }

    bool linearize(double longest, std::vector<MotionTap>& taps) override {
        const bool overlapping = least_lag_ < longest;
        run_influences(overlapping);
        // An infinite slope, as of a square root at 0, is left out: Newton's method may still converge
        // without it.
        const auto add = [&](const MotionProgram::Influence& one, double lag, double weight) {
            if (lag < longest && std::isfinite(weight))
                taps.push_back({one.row, one.column, std::max(lag, 0.0), weight});
        };
        for (const MotionProgram::Influence& one : program_.influence) {
            if (one.lag != none && !overlapping)
                continue;
            if (one.axis == none) {
                add(one, one.lag == none ? 0 : machine_.scalar(one.lag), machine_.scalar(one.density));
                continue;
            }
            const std::span<const double> lags = machine_[one.lag];
            for (int i = 0; i < count(lags); ++i)
                if (lags[i] < longest)
                    add(one, lags[i], weight_at(one.axis, i) * machine_.at(one.density, i, count(lags)));
        }
        return program_.affine_in_present && !overlapping;
    }

    void term_sizes(Reals& sizes) override {
        run_influences(true);
        run(program_.stages[MotionProgram::sizes]);
        sizes.clear();
        for (int k = 0; k < count(rates_); ++k) {
            const double size = machine_.scalar(program_.term_sizes[k]);
            sizes.push_back(std::isfinite(size) ? size : std::abs(rates_[k]));
        }
    }

    [[nodiscard]] Reals fixed_lags() const override {
        const auto fixed = [&](Slot slot) { return program_.tape.instructions()[slot].inputs == 0; };
        Reals lags;
        for (const Slot lag : program_.point_lags)
            if (fixed(lag))
                lags.push_back(machine_.scalar(lag));
        for (const auto& [axis, offset, slope] : program_.lag_lines) {
            if (fixed(offset))
                lags.push_back(machine_.scalar(offset));
            if (fixed(offset) && fixed(slope) && !axes_[axis].infinite)
                lags.push_back(machine_.scalar(offset) + machine_.scalar(slope));
        }
        return lags;
    }

private:
    enum class Verdict { good, changed, failed };

    bool fail(int row, const std::string& message) {
        failure_ = rest_->model.place_of(row).describe(message);
        return false;
    }

    Verdict fail_on(int axis, const std::string& message) {
        failure_ = rest_->model.origins[axis].describe(message);
        return Verdict::failed;
    }

    std::optional<int> row_reading_future() {
        const double least = -lag_rounding * (std::abs(time_) + reach_);
        if (least_lag_ >= least)
            return std::nullopt;
        // Under an integral the lag may be negative where the kernel is 0.
        run_influences(true);
        for (const MotionProgram::Influence& one : program_.influence)
            for (int i = 0; one.lag != none && i < count(machine_[one.lag]); ++i)
                if (machine_[one.lag][i] < least &&
                    (one.axis == none ||
                     std::abs(machine_.at(one.density, i, count(machine_[one.lag]))) > tiny))
                    return one.row;
        return std::nullopt;
    }

    void run_influences(bool of_past_too) {
        run({program_.stages[MotionProgram::present_influences].begin,
             program_.stages[of_past_too ? MotionProgram::past_influences : MotionProgram::present_influences]
                 .end});
    }

    void run(Tape::Stage stage) {
        machine_.run(stage, [&](const Node& input, double lag) {
            if (input.op != Op::past)
                return input.op == Op::present ? state_[input.index] : time_;
            least_lag_ = std::min(least_lag_, lag);
            reach_ = std::max(reach_, lag);
            return std::isfinite(lag) ? past_->at(input.index, time_ - std::max(lag, 0.0), input.order)
                                      : not_a_number;
        });
    }

    /// The product of the weights of an element of an array on this axis.
    [[nodiscard]] double weight_at(int axis, int element) const {
        double weight = 1;
        for (; axis != none; axis = axes_[axis].parent) {
            weight *= rules_[axis].weights()[element % rules_[axis].size()];
            element /= rules_[axis].size();
        }
        return weight;
    }

    bool lay_out(int axis) {
        return machine_.lay_out() || fail_on(axis, "this integral needs too many nodes") != Verdict::failed;
    }

    bool cut_rules() {
        run(program_.stages[MotionProgram::lines]);
        edges_ = kernel_edges_;
        for (int axis = 0; axis < count(axes_); ++axis)
            while (edges_[axis].back() < reaches_[axis])
                edges_[axis].push_back(tail_growth * edges_[axis].back());
        for (const MotionProgram::LagLine& line : program_.lag_lines) {
            Reals& edges = edges_[line.axis];
            const double end = std::max(kernel_edges_[line.axis].back(), reaches_[line.axis]);
            const double offset = machine_.scalar(line.offset);
            const double slope = machine_.scalar(line.slope);
            const double farthest = offset + slope * end;
            joints_.clear();
            past_->joints(time_ - std::max(offset, farthest), time_ - std::min(offset, farthest), joints_);
            for (const double joint : joints_)
                if (const double x = (time_ - joint - offset) / slope; x > 0 && x < end)
                    edges.push_back(x);
        }
        for (int axis = 0; axis < count(axes_); ++axis) {
            Reals& edges = edges_[axis];
            std::sort(edges.begin(), edges.end());
            edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
            rules_[axis].set_edges(edges);
        }
        return lay_out(program_.integrands[0].axis);
    }

    struct Needs {
        Reals errors; ///< By panel, over what is allowed.
        bool longer = false;
    };

    void judge(const MotionProgram::Integrand& integrand, Needs& needs) {
        const PanelRule& rule = rules_[integrand.axis];
        const std::span<const double> f = machine_[integrand.slot];
        const auto& analysis = legendre().analysis;
        double mass = 0;
        double last_mass = 0;
        tails_.assign(rule.panels(), 0.0);
        for (int start = 0; start < count(f); start += rule.size()) {
            double row_mass = 0;
            for (int p = 0; p < rule.panels(); ++p) {
                std::array<double, 3> sums{};
                for (int j = 0; j < panel_size; ++j) {
                    const double value = f[start + p * panel_size + j];
                    sums[0] += analysis[j][panel_size - 1] * value;
                    sums[1] += analysis[j][panel_size - 2] * value;
                    sums[2] += rule.weights()[p * panel_size + j] * std::abs(value);
                }
                const double width = rule.edges()[p + 1] - rule.edges()[p];
                tails_[p] = std::max(tails_[p], (std::abs(sums[0]) + std::abs(sums[1])) * width);
                row_mass += sums[2];
            }
            mass = std::max(mass, row_mass);
            // |f| x bounds the tail of anything that falls like 1/x^2 or faster.
            for (int j = rule.size() - 3; j < rule.size(); ++j)
                last_mass = std::max(last_mass, std::abs(f[start + j]) * rule.nodes()[j]);
        }
        if (!(mass > tiny))
            return;
        for (int p = 0; p < rule.panels(); ++p)
            needs.errors[p] = std::max(needs.errors[p], tails_[p] / (gauss_gain * tolerance_ * mass));
        needs.longer = needs.longer || (integrand.whole && rule.infinite() && last_mass > tolerance_ * mass);
    }

    Verdict review(bool final) {
        needs_.resize(axes_.size());
        for (int axis = 0; axis < count(axes_); ++axis) {
            needs_[axis].errors.assign(rules_[axis].panels(), 0.0);
            needs_[axis].longer = false;
        }
        for (const MotionProgram::Integrand& integrand : program_.integrands)
            judge(integrand, needs_[integrand.axis]);
        int changed = none;
        for (int axis = 0; axis < count(axes_); ++axis) {
            const Needs& needs = needs_[axis];
            const double worst = *std::max_element(needs.errors.begin(), needs.errors.end());
            if (worst <= 1 && !needs.longer)
                continue;
            const bool nested = is_nested(axes_, axis);
            const int most = count(edges_[axis]) + (nested ? most_nested_panels : most_added_panels);
            if (needs.longer && final)
                return fail_on(axis, "this integral diverges on the solution's past");
            if (!needs.longer && (final || rules_[axis].panels() >= most)) {
                if (worst > tolerated_excess && !shortfall_)
                    shortfall_ = rest_->model.origins[axis].describe(
                        fmt::format("at t = {:.6g} this integral is resolved only to about {:.0e}", time_,
                                    worst * tolerance_));
                continue;
            }
            Reals edges{0};
            for (int p = 0; p < rules_[axis].panels(); ++p) {
                if (needs.errors[p] > 1 && rules_[axis].panels() < most)
                    edges.push_back((edges.back() + rules_[axis].edges()[p + 1]) / 2);
                edges.push_back(rules_[axis].edges()[p + 1]);
            }
            if (needs.longer)
                edges.push_back(reaches_[axis] = tail_growth * edges.back());
            rules_[axis].set_edges(std::move(edges));
            changed = axis;
        }
        if (changed == none)
            return Verdict::good;
        return lay_out(changed) ? Verdict::changed : Verdict::failed;
    }

    std::shared_ptr<const Program> rest_;
    MotionProgram program_;
    std::vector<int> rows_;
    const std::vector<Axis>& axes_;
    double tolerance_;
    std::optional<RestState> kernels_;
    std::vector<Reals> kernel_edges_;
    std::vector<Reals> edges_; ///< With the cuts.
    std::vector<PanelRule> rules_;
    Reals reaches_; ///< By axis: how far its tail has had to be extended.
    Machine<double> machine_;
    Reals rates_;
    double time_ = 0;
    std::span<const double> state_;
    Past* past_ = nullptr;
    double least_lag_ = 0;
    double reach_ = 0;
    std::string failure_;
    std::optional<std::string> shortfall_;
    std::vector<Needs> needs_;
    Reals joints_;
    Reals tails_;
};

} // namespace

std::unique_ptr<MotionEvaluator> motion_evaluator(std::shared_ptr<const Program> program,
                                                  const std::vector<int>& rows, double tolerance) {
    return std::make_unique<TapeMotion>(std::move(program), rows, tolerance);
}

} // namespace lagcont
