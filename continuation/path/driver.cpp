#include "continuation/path/driver.hpp"

#include "common/format.hpp"

namespace lagcont {
namespace {

// Lengths are in the units of metric.hpp. None is a round number, lest a step land on a round special point.
constexpr double first_length = 0.0047;
constexpr double longest_length = 0.293;
constexpr double first_exploring_length = 0.0191;
constexpr double longest_exploring_length = 0.517;
constexpr double shortest_length = 1e-11;
/// From this close, a bound is stepped over.
constexpr double overstep_length = 0.031;
/// A limit this close that cannot be landed on is reached by extrapolation.
constexpr double extrapolation_length = 1e-5;

constexpr double largest_angle = 0.4;
constexpr double largest_correction = 0.12; ///< Relative to the step. More suggests a jump to another branch.
constexpr double largest_chord_error = 7e-4;

/// How far along its chord, from the middle, a point may be and still count as the cubic's middle.
constexpr double largest_slide = 0.4;

// A step's strain is 1 where it is just acceptable. These give the next length from it.
constexpr double aimed_strain = 0.8;
constexpr double aimed_strain_on_retry = 0.7;
constexpr double least_retry_share = 0.2;
constexpr double most_retry_share = 0.9;
constexpr double most_growth = 4;
constexpr double growth_after_refusal = 1.2;
constexpr double growth_after_slow_solve = 0.8;
constexpr int slow_solve = 5; ///< More Newton iterations than this.
constexpr int most_refusals = 200;

/// Newton's method stops at a correction of this share of the step, within the two bounds.
constexpr double last_correction_share = 1e-5;
constexpr double least_last_correction = 1e-9;
constexpr double most_last_correction = 1e-6;
/// The second derivative over a shorter step is rounding, or a corner.
constexpr double shortest_curved_step = 1e-5;

/// A step may be stretched by these factors to reach a limit, or the start of a closed curve.
constexpr double stretch_to_limit = 1.1;
constexpr double stretch_to_start = 1.05;
/// The start is ahead if its distance is mostly along the tangent, and its own tangent is much the same.
constexpr double start_ahead_share = 0.9;
constexpr double start_ahead_cosine = 0.8;
/// The share of the way that is taken toward a bound before it is stepped over, and toward a limit that could
/// not be landed on.
constexpr double approach_share = 0.8;
constexpr double creep_share = 0.77;
/// The step over a bound, as a multiple of the distance to it.
constexpr double overstep_ratio = 1.9;
/// A short extrapolation that misses the equations by more than this has met a jump in them.
constexpr double jump_misfit = 0.02;
/// A last tangent that is further than this angle from a parabola's may be that of a kink.
constexpr double suspect_angle = 0.005;
/// It is, if this share of the step before the end, the angle is less than the second share of that.
constexpr double just_inside = 1e-4;
constexpr double kink_share = 0.25;
/// A curve that approaches a limit more slowly runs along it.
constexpr double slowest_approach = 1e-6;
/// A curve grazes a limit if its squared speed falls below this share before it gets there.
constexpr double grazing_share = 0.1;

/// How far a step's last tangent is from that of the parabola through its ends. Turning that tangent changes
/// the cubic's second derivative, from end to end, by six times the angle over the length.
double angle_from_parabola(const Step& step) {
    return scaled_distance(step.at(0, 2), step.at(step.length(), 2), step.scale()) * step.length() / 6;
}

} // namespace

Driver::Driver(Corrector& corrector, Metric& metric, const std::vector<Limit>& limits, Station start,
               Purpose purpose, Log log)
    : corrector_(corrector), metric_(metric), limits_(limits), purpose_(purpose), log_(std::move(log)),
      start_(std::move(start)), curvature_(start_.x.size()),
      length_(purpose == Purpose::draw ? first_length : first_exploring_length) {
    metric_.visit(start_.x);
    metric_.scales(start_.x, scale_);
    normalize(start_, scale_);
    station_ = start_;
}

Reals Driver::predict(double length, Reals memory) const {
    Reals x = std::move(memory);
    x = station_.x;
    for (int i = 0; i < count(x); ++i)
        x[i] = x[i] + length * station_.tangent[i] + length * length / 2 * curvature_[i];
    return x;
}

Reals Driver::last_point() const {
    Reals x = predict(remainder_);
    if (final_limit_ != nullptr && end_ != ends::domain)
        x[final_limit_->index] = final_limit_->value;
    return x;
}

void Driver::finish(End end, const Limit* limit, double remainder) {
    finished_ = true;
    end_ = end;
    final_limit_ = limit;
    remainder_ = remainder;
}

void Driver::refuse(double length, const std::string& reason) {
    if (log_)
        log_(fmt::format("step of {:.2g} refused: {}", length_, reason));
    failure_ = reason;
    length_ = std::min(length, most_retry_share * length_);
    ++refusals_;
}

void Driver::refuse_landing(const Proposal& proposal, const std::string& reason) {
    singular_limit_ = proposal.landed;
    landing_refused_ = true;
    refuse(creep_share * proposal.step.length(), reason);
}

std::pair<const Limit*, double> Driver::limit_ahead() const {
    std::pair<const Limit*, double> nearest{nullptr, infinity};
    for (const Limit& limit : limits_) {
        const double gap = std::max(-limit.excess(station_.x), 0.0);
        const double speed = limit.side * station_.tangent[limit.index];
        const double bend = limit.side * curvature_[limit.index];
        const double reach = square(speed) + 2 * bend * gap;
        // A curve that is about to turn may only touch the limit, as when it turns on the edge of the range.
        // It is left to run, and is brought back if it does go outside.
        const bool grazes = bend < 0 && reach < grazing_share * square(speed) -
                                                    2 * solve_accuracy * bend * scale_[limit.index];
        if (speed <= slowest_approach * scale_[limit.index] || grazes)
            continue;
        if (const double distance = 2 * gap / (speed + std::sqrt(reach)); distance < nearest.second)
            nearest = {&limit, distance};
    }
    return nearest;
}

/// How far the middle of the cubic is from the chord, with each axis scaled as in a diagram.
double Driver::chord_error(const Step& step, bool logarithmic) const {
    double chord_squared = 0;
    double projection = 0;
    const auto offsets = [&](int i) {
        if (const double axis = metric_.log_length(i); logarithmic && axis > 0) {
            const double chord = std::log(step.to().x[i] / step.from().x[i]);
            return std::pair(chord / axis,
                             (std::log(step.at(i, step.length() / 2, 0) / step.from().x[i]) - chord / 2) /
                                 axis);
        }
        const double axis = metric_.axis_length(i, step.to().x[i]);
        const double chord = step.to().x[i] - step.from().x[i];
        return std::pair(chord / axis,
                         (step.at(i, step.length() / 2, 0) - step.from().x[i] - chord / 2) / axis);
    };
    for (int i = 0; i < count(scale_); ++i) {
        const auto [chord, bulge] = offsets(i);
        chord_squared += chord * chord;
        projection += chord * bulge;
    }
    // At a turn the bulge may point along the chord and past its end.
    const double slide =
        chord_squared > 0 ? std::clamp(projection / chord_squared, -largest_slide, largest_slide) : 0;
    std::array<double, 2> largest{};
    for (int i = 0; i < count(scale_); ++i) {
        const auto [chord, bulge] = offsets(i);
        largest[1] = std::max(largest[1], std::abs(bulge - slide * chord));
        if (largest[1] > largest[0])
            std::swap(largest[0], largest[1]);
    }
    return std::sqrt(square(largest[0]) + square(largest[1]));
}

/// A polyline must be accurate on linear axes, and on logarithmic ones where the metric has those.
double Driver::chord_strain(const Step& step) const {
    if (purpose_ == Purpose::explore)
        return 0;
    bool logarithmic = false;
    for (int i = 0; i < count(scale_); ++i)
        logarithmic = logarithmic || metric_.log_length(i) > 0;
    return std::sqrt(std::max(chord_error(step, false), logarithmic ? chord_error(step, true) : 0) /
                     largest_chord_error);
}

std::optional<Step> Driver::checked(const Reals& guess, const Reals& direction) {
    const bool corner = length_ < corner_length;
    std::optional<Station> next =
        corrector_.correct(guess, direction, scale_,
                           {.last_step = std::clamp(last_correction_share * length_, least_last_correction,
                                                    most_last_correction)},
                           std::exchange(spare_.to, {}));
    at_domain_edge_ = !next && corrector_.met_undefined();
    if (!next) {
        refuse(retry_share * length_, corrector_.failure());
        return std::nullopt;
    }
    const double correction = scaled_distance(next->x, guess, scale_);
    const int iterations = next->iterations;
    spare_.from = station_;
    spare_.scale = scale_;
    Step step(std::move(spare_.from), std::move(*next), std::move(spare_.scale));
    if (!(step.length() > 0 && step.cosine() > 0 && correction < 100 * length_)) {
        refuse(retry_share * length_, "the corrector left the branch");
        return std::nullopt;
    }
    // Each measure is of first order in the step, and is 1 where a step is just acceptable.
    const double strain = std::max({std::acos(std::min(step.cosine(), 1.0)) / largest_angle,
                                    correction / step.length() / largest_correction, chord_strain(step)});
    if (strain > 1 && !corner) {
        refuse(std::max(aimed_strain_on_retry / strain, least_retry_share) * length_,
               "the curve bends too sharply");
        return std::nullopt;
    }
    growth_ = corner ? 3
                     : std::min({aimed_strain / strain,
                                 iterations > slow_solve ? growth_after_slow_solve : most_growth,
                                 refusals_ > 0 ? growth_after_refusal : most_growth});
    return step;
}

/// Where the cubic is outside a limit although both its ends are inside, or 0.
double Driver::leaves_limits_at(const Step& step) const {
    for (const Limit& limit : limits_) {
        const int i = limit.index;
        const double first = limit.side * step.at(i, 0, 1);
        const double last = limit.side * step.at(i, step.length(), 1);
        if (!(first > 0 && last < 0))
            continue;
        const double turn = step.length() * first / (first - last);
        if (limit.side * (step.at(i, turn, 0) - limit.value) > coincidence * scale_[i])
            return turn;
    }
    return 0;
}

std::optional<Driver::Proposal> Driver::advance(double length) {
    length_ = length;
    guess_ = predict(length, std::move(guess_));
    std::optional<Step> step = checked(guess_, station_.tangent);
    if (!step)
        return std::nullopt;
    const Limit* first = nullptr;
    double share = infinity; // Of the step, up to that limit.
    for (const Limit& limit : limits_) {
        const double before = limit.excess(station_.x);
        if (limit.violated(step->to().x, scale_) && before / (before - limit.excess(step->to().x)) < share) {
            share = before / (before - limit.excess(step->to().x));
            first = &limit;
        }
    }
    if (first == nullptr) {
        if (const double turn = leaves_limits_at(*step); turn > corner_length) {
            refuse(turn, "the curve leaves its limits within the step");
            return std::nullopt;
        }
        return Proposal{std::move(*step)};
    }
    if (first->excess(station_.x) > -coincidence * scale_[first->index]) {
        finish(first->end, first);
        return std::nullopt;
    }
    if (!first->step_over)
        return land(*first, share * length);
    if (length > 3 * overstep_length) {
        refuse(approach_share * share * length, "the step passes a bound by far");
        return std::nullopt;
    }
    return Proposal{std::move(*step), first->end, first};
}

/// The equations may have a kink on a limit, as where a window of delays begins at 0. Their derivatives there
/// may be those from outside, so a suspect tangent is replaced by the one just inside.
Reals Driver::tangent_on_arrival(const Step& step, const Limit& limit) {
    const Station& last = step.to();
    const double angle = angle_from_parabola(step);
    if (angle < suspect_angle)
        return last.tangent;
    const Reals outward = unit_direction(count(last.x), limit.index, limit.side);
    const std::optional<Station> inside =
        corrector_.correct(step.at((1 - just_inside) * step.length()), outward, scale_, {.adapt = false});
    // The system is left at the end of the step.
    const bool returned = corrector_.correct(last.x, outward, scale_, {.adapt = false}).has_value();
    const bool kink =
        inside && returned && angle_from_parabola(Step(station_, *inside, scale_)) < kink_share * angle;
    return kink ? inside->tangent : last.tangent;
}

std::optional<Driver::Proposal> Driver::land(const Limit& limit, double distance) {
    Reals guess = predict(distance);
    guess[limit.index] = limit.value;
    length_ = distance;
    if (std::exchange(landing_step_, steps_) != steps_) {
        const Reals earlier = std::exchange(landing_, guess);
        landing_change_ = earlier.size() == guess.size()
                              ? std::min(scaled_distance(earlier, guess, scale_), distance)
                              : distance;
    }
    const std::optional<Step> step = checked(guess, unit_direction(count(guess), limit.index, limit.side));
    // On the limit the equations may be undefined, or defined as something other than what they tend to.
    if (!step && !limit.step_over && distance < first_length && corrector_.misfit_of_guess() > jump_misfit)
        singular_limit_ = &limit;
    const auto violated = [&](const Limit& other) { return other.violated(step->to().x, scale_); };
    // On a singular point Newton's method converges slowly, to a point that says little about it.
    const bool regular = step && !(landing_refused_ && singular_limit_ == &limit) &&
                         step->to().iterations <= slow_solve &&
                         step->to().amplification < 1000 * (1 + station_.amplification);
    if (regular && std::none_of(limits_.begin(), limits_.end(), violated)) {
        Station last = step->to();
        last.x[limit.index] = limit.value;
        last.tangent = tangent_on_arrival(*step, limit);
        return Proposal{Step(station_, std::move(last), scale_), limit.end, nullptr, &limit};
    }
    // Toward a singular limit the equations lose their digits, so extrapolation takes over as soon as it is
    // accurate.
    if (distance < extrapolation_length || (singular_limit_ == &limit && landing_change_ < coincidence))
        finish(limit.end, &limit, distance);
    length_ = creep_share * distance;
    return std::nullopt;
}

/// A step back to the start, if the curve passes through it within reach.
std::optional<Driver::Proposal> Driver::close() {
    const double distance = scaled_distance(start_.x, station_.x, scale_);
    if (steps_ < 4 || distance > stretch_to_start * length_)
        return std::nullopt;
    Step step(station_, start_, scale_);
    if (step.length() < start_ahead_share * distance || step.cosine() < start_ahead_cosine)
        return std::nullopt;
    const std::optional<Station> met =
        corrector_.correct(predict(step.length()), station_.tangent, scale_, {});
    if (!met || distance_across(met->x, start_, scale_) >
                    same_solution + square(scaled_dot(along(met->x, -1, start_.x), start_.tangent, scale_)))
        return std::nullopt;
    length_ = step.length();
    return Proposal{std::move(step), ends::closed};
}

std::optional<Driver::Proposal> Driver::attempt() {
    if (std::optional<Proposal> closing = close())
        return closing;
    const auto [limit, distance] = limit_ahead();
    if (limit != nullptr && distance < coincidence) {
        finish(limit->end, limit, distance);
        return std::nullopt;
    }
    if (distance > (refusals_ > 0 ? 1 : stretch_to_limit) * length_)
        return advance(length_);
    if (!limit->step_over)
        return land(*limit, distance);
    if (distance > overstep_length)
        return advance(
            std::min(length_, std::max(distance - overstep_length / 2, approach_share * distance)));
    // Clear the bound by enough to be away from a singular point on it. If nothing is defined there, try to
    // land.
    std::optional<Proposal> proposal =
        advance(std::min(length_, overstep_ratio * distance + singular_clearance));
    return proposal || finished_ || !at_domain_edge_ ? std::move(proposal) : land(*limit, distance);
}

/// Next to a limit on which the equations are undefined, that is no stall: the curve has come as close as it
/// can.
void Driver::give_up() {
    for (const Limit& limit : limits_) {
        if (limit.step_over || -limit.excess(station_.x) > singular_clearance / 2 * scale_[limit.index])
            continue;
        Reals guess = station_.x;
        guess[limit.index] = limit.value;
        if (!corrector_.correct(guess, unit_direction(count(guess), limit.index, limit.side), scale_, {}) &&
            corrector_.misfit_of_guess() > jump_misfit) {
            singular_limit_ = &limit;
            finish(ends::domain, &limit);
            return;
        }
    }
    finish(at_domain_edge_ ? ends::domain : ends::stalled);
}

std::optional<Driver::Proposal> Driver::propose() {
    if (!finished_ && metric_.escaping(station_.x, station_.tangent))
        finish(ends::escaped);
    while (!finished_) {
        if (length_ < shortest_length || refusals_ > most_refusals)
            give_up();
        else if (std::optional<Proposal> proposal = attempt())
            return proposal;
    }
    return std::nullopt;
}

void Driver::accept(const Proposal& proposal, double longest, double shortest) {
    const Step& step = proposal.step;
    station_ = step.to();
    metric_.visit(station_.x);
    metric_.scales(station_.x, scale_);
    normalize(station_, scale_);
    // The second derivative by the new sigma.
    double speed_squared = 0;
    for (int i = 0; i < count(curvature_); ++i) {
        speed_squared += square(step.at(i, step.length(), 1) / scale_[i]);
        curvature_[i] = step.at(i, step.length(), 2);
    }
    const double factor = step.length() > shortest_curved_step ? 1 / speed_squared : 0;
    const double parallel = scaled_dot(curvature_, station_.tangent, scale_);
    for (int i = 0; i < count(curvature_); ++i)
        curvature_[i] = factor * (curvature_[i] - parallel * station_.tangent[i]);
    length_ = std::max(std::min({growth_ * step.length(), longest,
                                 purpose_ == Purpose::draw ? longest_length : longest_exploring_length}),
                       shortest);
    refusals_ = 0;
    ++steps_;
    if (proposal.end)
        finish(*proposal.end);
}

bool Driver::change_unknowns(const Transfer& transfer) {
    start_ = {transfer(start_.x), transfer(start_.tangent)};
    curvature_ = transfer(curvature_);
    const Reals x = transfer(station_.x);
    metric_.scales(x, scale_);
    normalize(start_, scale_);
    std::optional<Station> found = corrector_.correct(x, transfer(station_.tangent), scale_, {});
    if (found)
        station_ = std::move(*found);
    return found.has_value();
}

std::optional<Reals> follow(Driver& driver, End goal, int steps) {
    for (; steps > 0; --steps) {
        const std::optional<Driver::Proposal> proposal = driver.propose();
        if (!proposal)
            return driver.end() == goal ? std::optional(driver.last_point()) : std::nullopt;
        driver.accept(*proposal);
    }
    return std::nullopt;
}

} // namespace lagcont
