#include "core/collocation/time_stepper.hpp"

#include "common/format.hpp"

#include <lagcont/error.hpp>

#include <numeric>

namespace lagcont {
namespace {

/// Each step aims at this share of the tolerance, since their errors add up.
constexpr double local_share = 0.1;
constexpr double first_share = 1e-3; ///< Of the whole time.
constexpr double safety = 0.85;
constexpr double most_growth = 4;
constexpr double least_growth = 0.15;
constexpr double share_after_failure = 0.3;
/// A step is stretched by up to this factor to reach a breaking point.
constexpr double stretch = 1.1;
/// A renewal variable may jump where nothing foretold it. In a step below this share of the longest, its
/// error is weighed by the time that it lasts.
constexpr double brief_share = 1e-4;
/// No step is shorter than this share of the time, or at the very start, of the whole time.
constexpr double shortest_share = 200 * epsilon;
constexpr double shortest_first_share = 1e-40;
constexpr int most_forced = 20;
/// A variable that rises from 0 has no relative accuracy until it is this share of the largest other one.
constexpr double nascent_share = 1e-25;
/// One that changes its sign keeps a scale, which fades by this factor over the longest step.
constexpr double fading = 0.01;
/// Growth by this factor while the steps collapse is a blow-up.
constexpr double explosive_growth = 1.5;
constexpr double overflowing = 1e250;
/// After each so many steps, the run stops if at their rate it would need more than the second number.
constexpr long steps_between_checks = 20000;
constexpr double most_steps = 1e8;

} // namespace

TimeStepper::TimeStepper(Motion& motion, double end, double tolerance)
    : motion_(motion), end_(end), timeline_(*motion.history),
      solver_(motion, timeline_, local_share * tolerance), length_(first_share * end),
      least_scales_(motion.variables.size()), crossing_(motion.variables.size()) {
    for (int i = 0; i < count(motion.variables); ++i) {
        state_.push_back(motion.history->at(i, 0, 0));
        peaks_.push_back(std::abs(state_[i]));
        if (!std::isfinite(state_[i]))
            throw RunError(
                fmt::format("the history of '{}' is not a finite number at t = 0", motion.variables[i].name));
    }
    calm_sizes_ = peaks_;
    motion.evaluator->prepare(0, state_);
    motion.evaluator->evaluate(0, state_, *motion.history);
    breaks_.emplace(motion.evaluator->fixed_lags(), is_neutral(motion.variables));
    Reals switches;
    motion.history->joints(-breaks_->longest_lag(), 0, switches);
    for (const double time : switches)
        breaks_->add(time);
}

double TimeStepper::next_end() {
    const double next_break = breaks_->after(time_);
    const double barrier = end_ - next_break < shortest_share * end_ ? end_ : next_break;
    const double room = barrier - time_;
    if (room <= stretch * length_)
        return barrier;
    return time_ + (room < 2 * length_ ? room / 2 : length_);
}

double TimeStepper::weighted_error(double length) const {
    const double brevity =
        std::min(length / (brief_share * (longest_ > 0 ? longest_ : brief_share * end_)), 1.0);
    double error = 0;
    for (int i = 0; i < count(state_); ++i)
        error = std::max(error, solver_.errors()[i] * (motion_.variables[i].renewal ? brevity : 1));
    return error;
}

void TimeStepper::accept(const Piece& piece) {
    time_ = piece.to;
    longest_ = std::max(longest_, piece.length());
    const double fade = std::pow(fading, piece.length() / longest_);
    for (int i = 0; i < count(state_); ++i) {
        const double next = solver_.values(i)[stages];
        const double largest = solver_.largest(i);
        crossing_[i] = crossing_[i] || next * state_[i] < 0 || (next == 0 && state_[i] != 0);
        state_[i] = next;
        peaks_[i] = std::max(peaks_[i], largest);
        least_scales_[i] = crossing_[i] ? std::max(fade * least_scales_[i], std::abs(next)) : 0;
        if (piece.length() > brief_share * longest_)
            calm_sizes_[i] = largest;
    }
    ++steps_;
}

void TimeStepper::give_up(const std::string& cause) {
    failure_ = cause;
    for (int i = 0; i < count(state_); ++i)
        if (std::abs(state_[i]) > overflowing || (std::abs(state_[i]) > explosive_growth * calm_sizes_[i] &&
                                                  std::abs(state_[i]) == peaks_[i] && calm_sizes_[i] > 0)) {
            failure_ =
                fmt::format("the solution blows up: {} reaches {:.3g}", motion_.variables[i].name, state_[i]);
            return;
        }
}

void TimeStepper::check_progress() {
    if (std::any_of(peaks_.begin(), peaks_.end(), [](double peak) { return peak > overflowing; }))
        give_up("the solution overflows");
    if (steps_ % steps_between_checks != 0)
        return;
    const double pace = (time_ - std::exchange(time_at_check_, time_)) / steps_between_checks;
    if (end_ - time_ > most_steps * pace)
        give_up(fmt::format("the steps are {:.2g} long, and more than the limit of {:.0e} would be needed{}",
                            pace, most_steps,
                            pace < brief_share * longest_ ? "; the solution may chatter along a discontinuity"
                                                          : ""));
}

const Piece* TimeStepper::advance() {
    if (time_ >= end_ || !failure_.empty())
        return nullptr;
    timeline_.forget_before(time_ - 2 * motion_.evaluator->reach());
    motion_.evaluator->prepare(time_, state_);
    const double nascent = nascent_share * *std::max_element(peaks_.begin(), peaks_.end());
    for (int i = 0; i < count(state_); ++i)
        least_scales_[i] = peaks_[i] < nascent ? nascent : least_scales_[i];
    const double shortest = std::max(shortest_share * time_, shortest_first_share * end_);
    Piece& piece = timeline_.add(count(state_));
    piece.from = time_;
    for (bool refused = false;; refused = true) {
        length_ = std::max(length_, shortest);
        const bool last_resort = length_ == shortest;
        piece.to = next_end();
        const std::optional<double> switch_time = motion_.evaluator->next_switch(time_, piece.to);
        piece.to = switch_time.value_or(piece.to);
        const IntervalSolver::Outcome outcome = solver_.solve(state_, least_scales_);
        if (outcome != IntervalSolver::Outcome::solved) {
            length_ = share_after_failure * piece.length();
            if (!last_resort)
                continue;
            give_up(outcome == IntervalSolver::Outcome::undefined
                        ? motion_.evaluator->failure()
                        : "the equations cannot be solved for the next values: the solution may slide along "
                          "a discontinuity, or "
                          "a variable that is given implicitly may have no value there");
            return nullptr;
        }
        const double error = weighted_error(piece.length());
        const double growth =
            std::clamp(safety * std::pow(error, -1.0 / stages), least_growth, refused ? 1 : most_growth);
        if (error > 1 && !last_resort) {
            // An error that stays after a refusal is from a kink, and falls far more slowly with the step.
            length_ = piece.length() * (refused ? std::min(growth, share_after_failure) : growth);
            continue;
        }
        // A step that was cut short by a breaking point says little of how long the next may be.
        length_ =
            std::max(growth * piece.length(), growth >= 1 && !refused ? std::min(length_, longest_) : 0);
        forced_ = error > 1 ? forced_ + 1 : 0;
        accept(piece);
        if (switch_time)
            breaks_->add(time_);
        if (forced_ > most_forced)
            give_up("the steps have shrunk to nothing: the solution is singular there");
        check_progress();
        return &piece;
    }
}

} // namespace lagcont
