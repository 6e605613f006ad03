#include "continuation/simulation/simulate.hpp"

#include "common/effort.hpp"
#include "common/format.hpp"
#include "continuation/simulation/behaviour.hpp"
#include "core/collocation/time_stepper.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

constexpr Interval final_times{1e-30, 1e15};
constexpr Interval tolerances{1e-13, 1e-2};
/// Times and states together.
constexpr double most_values = 2e7;
/// With no times given: so many samples in each step, and at least the second number in all. Beyond the third
/// number of values they are thinned.
constexpr int samples_per_step = 8;
constexpr double least_samples = 500;
constexpr double usual_values = 1e6;
/// Closer than this share of the whole time, no picture tells two samples apart.
constexpr double finest_share = 1e-9;
/// A multiple of the step within this share of it from the final time is that time.
constexpr double step_rounding = 1e-9;

class Recorder {
public:
    Recorder(const Motion& motion, const SimulateOptions& options, Solution& solution)
        : options_(options), solution_(solution), gap_(finest_share * options.to) {
        for (int i = 0; i < count(motion.variables); ++i)
            if (i < motion.visible || (motion.variables[i].rate_of >= 0 && !motion.variables[i].renewal)) {
                shown_.push_back(i);
                solution.variables.push_back(motion.variables[i].name);
            }
        solution.state.resize(shown_.size());
        const double rows = options.step ? options.to / *options.step + 1 : count(options.at);
        if (rows * (count(shown_) + 1) > most_values)
            throw InputError(
                fmt::format("{:.3g} times of {} variable(s) are more than the limit of {:.0e} values; take a "
                            "longer step",
                            rows, shown_.size(), most_values));
        wanted_ = options.at;
        for (int k = 0; options.step && k < rows - 1 + step_rounding; ++k)
            wanted_.push_back(k > rows - 1 - step_rounding ? options.to : k * *options.step);
    }

    void begin(const Reals& state) {
        const auto value = [&](int i) { return state[i]; };
        if (wanted_.empty())
            record(0, value);
        for (; next_ < count(wanted_) && wanted_[next_] == 0; ++next_)
            record(0, value);
    }

    void add(const Piece& piece) {
        const auto record_at = [&](double time) { record(time, [&](int i) { return piece.at(i, time); }); };
        for (; next_ < count(wanted_) && wanted_[next_] <= piece.to; ++next_)
            record_at(wanted_[next_]);
        if (!wanted_.empty())
            return;
        const int parts =
            std::max(samples_per_step, static_cast<int>(least_samples * piece.length() / options_.to));
        for (int k = 1; k <= parts; ++k)
            if (const double time = std::lerp(piece.from, piece.to, static_cast<double>(k) / parts);
                time >= solution_.t.back() + gap_)
                record_at(time);
        if (count(solution_.t) > 4 * least_samples &&
            count(solution_.t) * (count(shown_) + 1.0) > usual_values)
            thin();
    }

    void end(double time, const Reals& state) {
        if (wanted_.empty() && time > solution_.t.back())
            record(time, [&](int i) { return state[i]; });
    }

private:
    template <class Value>
    void record(double time, Value value) {
        solution_.t.push_back(time);
        for (int k = 0; k < count(shown_); ++k)
            solution_.state[k].push_back(value(shown_[k]));
    }

    void thin() {
        gap_ = std::max(2 * gap_, 1.5 * solution_.t.back() / count(solution_.t));
        int kept = 1;
        for (int row = 1; row < count(solution_.t); ++row)
            if (solution_.t[row] >= solution_.t[kept - 1] + gap_) {
                for (Reals& values : solution_.state)
                    values[kept] = values[row];
                solution_.t[kept++] = solution_.t[row];
            }
        solution_.t.resize(kept);
        for (Reals& values : solution_.state)
            values.resize(kept);
    }

    const SimulateOptions& options_;
    Solution& solution_;
    std::vector<int> shown_;
    Reals wanted_;
    int next_ = 0;
    double gap_; ///< The least between two samples.
};

} // namespace

void check_options(const SimulateOptions& options) {
    if (!final_times.contains(options.to))
        throw InputError(fmt::format("the final time is {}, but must lie between the limits {} and {:.0e}",
                                     options.to, final_times.low, final_times.high));
    if (!tolerances.contains(options.tolerance))
        throw InputError(fmt::format("the tolerance is {}, but must lie between the limits {} and {}",
                                     options.tolerance, tolerances.low, tolerances.high));
    if (options.step && !options.at.empty())
        throw InputError("give either the times or the step between them, not both");
    if (options.step && !(*options.step > 0 && *options.step <= options.to))
        throw InputError(
            fmt::format("the step is {}, but must be above 0 and at most the final time", *options.step));
    for (int k = 0; k < count(options.at); ++k)
        if (!(options.at[k] >= (k == 0 ? 0 : options.at[k - 1]) && options.at[k] <= options.to))
            throw InputError(fmt::format("the times must rise from 0 to the final time {}, which {} does not",
                                         options.to, options.at[k]));
}

Solution compute_solution(Motion& motion, const SimulateOptions& options) {
    Solution solution;
    Recorder recorder(motion, options, solution);
    TimeStepper stepper(motion, options.to, options.tolerance);
    BehaviourJudge judge(motion.visible, options.to, options.tolerance);
    recorder.begin(stepper.state());
    std::string cause;
    try {
        const StopWatcher watcher([&] { return options.progress && !options.progress(stepper.time()); });
        // One step of a nested integral may well take seconds.
        Allowance allowance(20 * Allowance::usual);
        while (const Piece* piece = stepper.advance()) {
            recorder.add(*piece);
            judge.add(*piece);
            allowance.renew();
        }
        cause = stepper.failure();
    } catch (const Stopped& stop) {
        cause = stop.what();
    } catch (const Exhausted&) {
        cause = "a step makes no progress within the limit on work";
    }
    recorder.end(stepper.time(), stepper.state());
    solution.complete = stepper.time() == options.to;
    if (solution.complete)
        judge.judge(solution);
    else
        solution.warnings.push_back(
            fmt::format("the solution ends at t = {:.10g}: {}", stepper.time(), cause));
    if (const std::optional<std::string> shortfall = motion.evaluator->shortfall())
        solution.warnings.push_back(*shortfall);
    return solution;
}

} // namespace lagcont
