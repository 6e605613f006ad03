#include "continuation/tracing/event_finder.hpp"

#include <numeric>

namespace lagcont {
namespace {

constexpr int unused = -1;
/// Points closer than this along a step are one point.
constexpr double coincidence = 1e-9;
/// A worse estimate suggests that the step has jumped a narrow gap between two branches.
constexpr double worst_error = 1e-6;

// A sample's values are the unknowns, the curve's determinant, the tangent's component along the swept
// parameter, and then each tracked root's real and imaginary part.
constexpr int turn_offset = 1;
constexpr int roots_offset = 2;

} // namespace

std::optional<Sample> EventFinder::sample(double sigma, int track, int test, const Limit* limit) {
    moved_ = true;
    const std::optional<Station> station =
        corrector_.correct(step_->at(sigma), step_->from().tangent, step_->scale(), {.iterations = 12});
    if (!station)
        return std::nullopt;
    const double accuracy = workspace_.evaluator().accuracy();
    Sample result{.position_noise = accuracy * (1 + station->amplification), .values = station->x};
    result.values.push_back(station->determinant.relative_to(step_->from().determinant.log_size));
    result.values.push_back(station->tangent[workspace_.states()] / step_->scale()[workspace_.states()]);
    if (limit != nullptr) {
        result.test = limit->excess(station->x);
    } else if (test != unused) {
        const Measured measured = kind_.read(*station, step_->scale()).tests[test];
        result.test = measured.value;
        result.test_noise = measured.noise * 1e-3;
    } else {
        const RootList roots =
            tracker_.between(to_->roots, sigma / step_->length(), kind_.critical_roots(station->x));
        result.test = roots[track].value.real();
        result.test_noise = roots[track].error;
        for (const Root& root : roots)
            result.values.insert(result.values.end(), {root.value.real(), root.value.imag()});
    }
    return std::isfinite(result.test) ? std::optional(std::move(result)) : std::nullopt;
}

Sampler EventFinder::sampler_of(int test) {
    return [this, test](double sigma) { return sample(sigma, unused, test, nullptr); };
}

std::optional<Zero> EventFinder::locate(const Sampler& sampler, const Bracket& bracket, bool singular) {
    const double tolerance = workspace_.problem().tolerance;
    std::optional<Zero> zero = singular ? interpolate_zero(sampler, bracket, step_->scale(), tolerance / 10)
                                        : solve_for_zero(sampler, bracket, tolerance / 1000);
    if (!zero)
        zero = singular ? solve_for_zero(sampler, bracket, tolerance / 1000)
                        : interpolate_zero(sampler, bracket, step_->scale(), tolerance / 10);
    return zero;
}

std::optional<Zero> EventFinder::accepted(std::optional<Zero> zero, const Bracket& bracket) {
    if (zero && (insist_ || zero->error() < std::max(worst_error, workspace_.problem().tolerance)))
        return zero;
    if (!insist_) {
        located_ = false;
        return std::nullopt;
    }
    const double middle = (bracket.from + bracket.to) / 2;
    return Zero{middle, step_->at(middle), middle - bracket.from};
}

EventFinder::Found EventFinder::found_at(const Zero& zero, PointKind kind) const {
    const Reals& scale = step_->scale();
    Event event{.kind = kind,
                .x = {zero.values.begin(), zero.values.begin() + count(scale)},
                .tangent = step_->at(zero.sigma, 1),
                .scale = scale,
                .blur = zero.error()};
    for (const int i : kind_.free_parameters())
        event.error = std::max(event.error, 2 * zero.across * scale[i] + 2 * epsilon * std::abs(event.x[i]) +
                                                std::abs(event.tangent[i]) * event.blur +
                                                std::abs(step_->at(i, zero.sigma, 2)) * square(event.blur));
    for (int i = 0; i < count(scale); ++i)
        if (std::abs(event.x[i]) < std::min(event.blur, 1e-10) * scale[i])
            event.x[i] = 0;
    const int turn = count(scale) + turn_offset;
    const bool turns = zero.before.empty() ||
                       std::abs(zero.values[turn]) <= 1e-3 * std::abs(zero.after[turn] - zero.before[turn]);
    return {.event = std::move(event),
            .sigma = zero.sigma,
            .clearance = std::max(zero.clearance, 1e-6),
            .turns = turns};
}

/// Counts the other roots that cross at the same point and frequency.
void EventFinder::include_coincident(Found& found, const Zero& zero, int track,
                                     std::vector<bool>& done) const {
    const std::vector<Track>& tracks = to_->roots.tracks;
    const int first = count(step_->scale()) + roots_offset;
    const auto root = [&](int k) {
        return count(zero.values) > first
                   ? Complex(zero.values[first + 2 * k], zero.values[first + 2 * k + 1])
                   : tracks[k].now.value;
    };
    found.event.multiplicity = 0;
    found.event.crossing_omega = root(track).imag();
    found.event.speed = modulus(tracks[track].velocity);
    for (int k = 0; k < count(tracks); ++k) {
        const double near =
            (coincidence + 4 * found.event.blur) * std::max(found.event.speed, modulus(tracks[k].velocity));
        const bool together = k == track || modulus(root(k) - root(track)) <= near;
        if (done[k] || !tracks[k].before || tracks[k].now.pair != tracks[track].now.pair || !together)
            continue;
        done[k] = true;
        ++found.event.multiplicity;
        found.change += tracks[k].crossing() * tracks[k].now.weight();
        found.turning_stable += tracks[k].last_side > 0 ? tracks[k].now.weight() : 0;
    }
}

/// The curve's determinant vanishes at a branch point, and not at a fold.
bool EventFinder::branches_at(const Zero& zero) const {
    if (zero.before.empty())
        return step_->from().determinant.sign != step_->to().determinant.sign;
    const int at = count(step_->scale());
    return std::abs(zero.values[at]) < 0.01 * std::max(std::abs(zero.before[at]), std::abs(zero.after[at]));
}

/// If just one real root crosses, the curve either turns or has a branch point. The tests for those are
/// cheaper than the root, and smooth even where other real roots are close by.
bool EventFinder::find_by_geometry(const Track& track) {
    const std::vector<Track>& tracks = to_->roots.tracks;
    const auto real_crossing = [](const Track& other) { return !other.now.pair && other.crossing() != 0; };
    const std::optional<Bracket> branching = sign_change_of(0);
    const std::optional<Bracket> turning = sign_change_of(1);
    if (std::count_if(tracks.begin(), tracks.end(), real_crossing) > 1 ||
        branching.has_value() == turning.has_value())
        return false;
    const std::optional<Zero> zero =
        branching ? locate(sampler_of(0), *branching, true) : locate(sampler_of(1), *turning, false);
    if (!zero || zero->error() > 10 * workspace_.problem().tolerance)
        return false;
    Found& found =
        found_.emplace_back(found_at(*zero, branching ? PointKind::branch_point : PointKind::fold));
    found.event.speed = modulus(track.velocity);
    found.change = track.crossing();
    found.turning_stable = track.last_side > 0 ? 1 : 0;
    return true;
}

bool EventFinder::find_landmark() {
    const Reals& scale = step_->scale();
    for (const Event& landmark : landmarks_) {
        const double sigma = scaled_dot(along(landmark.x, -1, step_->from().x), step_->from().tangent, scale);
        if (sigma <= 0 || sigma > step_->length() ||
            scaled_distance(step_->at(sigma), landmark.x, scale) > 1e-3 * step_->length())
            continue;
        Found& found = found_.emplace_back(Found{landmark, sigma});
        found.event.tangent = step_->at(sigma, 1);
        for (const Track& track : to_->roots.tracks)
            found.change += track.now.pair ? 0 : track.crossing();
        found.turning_stable = from_->roots.stability.unstable.value_or(0) - landmark.unstable.value_or(0);
        return true;
    }
    return false;
}

void EventFinder::find_crossings(bool pairs_only) {
    const std::vector<Track>& tracks = to_->roots.tracks;
    const std::optional<int>& before = from_->roots.stability.unstable;
    const std::optional<int>& after = to_->roots.stability.unstable;
    // The fewest unstable roots that there can be anywhere in the step.
    int fewest = before.value_or(after.value_or(std::numeric_limits<int>::max()));
    for (const Track& track : tracks)
        fewest -= track.crossing() == (before ? -1 : 1) ? track.now.weight() : 0;

    // Two real roots that touch the axis together, from opposite sides, look as if they had changed places.
    int real_change = 0;
    for (const Track& track : tracks)
        real_change += track.now.pair ? 0 : track.crossing();
    pairs_only =
        pairs_only || (kind_.crossing(false) == PointKind::fold && real_change == 0 && sign_change_of(1));

    std::vector<bool> done(tracks.size());
    for (int k = 0; k < count(tracks) && located_; ++k) {
        const Track& track = tracks[k];
        if (done[k] || track.crossing() == 0 || (pairs_only && !track.now.pair))
            continue;
        const std::optional<PointKind> kind = kind_.crossing(track.now.pair);
        const Bracket bracket{0, track.before->value.real(), step_->length(), track.now.value.real()};
        if (!kind || (*kind != PointKind::fold && fewest > workspace_.problem().max_unstable)) {
            // No point to report, but the count changes.
            found_.push_back({.sigma = bracket.to * bracket.from_test / (bracket.from_test - bracket.to_test),
                              .clearance = bracket.to,
                              .change = track.crossing() * track.now.weight()});
            continue;
        }
        if (*kind == PointKind::fold && find_by_geometry(track))
            continue;
        // A root that lingered on the axis has no bracket: it crossed somewhere before this step.
        const std::optional<Zero> zero =
            track.before->side() == 0
                ? Zero{0, step_->from().x, std::min(track.before->blur() / modulus(track.velocity), 1.0)}
                : accepted(locate([&](double sigma) { return sample(sigma, k, unused, nullptr); }, bracket,
                                  !track.now.pair),
                           bracket);
        if (!zero)
            return;
        Found found = found_at(*zero, *kind);
        include_coincident(found, *zero, k, done);
        if (*kind == PointKind::fold && (found.event.multiplicity > 1 || branches_at(*zero)))
            found.event.kind = PointKind::branch_point;
        found_.push_back(std::move(found));
    }
}

std::optional<Bracket> EventFinder::bracket_of(int test) const {
    const Measured& first = from_->readings.tests[test];
    const Measured& last = to_->readings.tests[test];
    if (first.side() == 0 || last.side() == 0)
        return std::nullopt;
    return Bracket{0, first.value, step_->length(), last.value};
}

std::optional<Bracket> EventFinder::sign_change_of(int test) const {
    const std::optional<Bracket> bracket = bracket_of(test);
    return bracket && sign(bracket->from_test) != sign(bracket->to_test) ? bracket : std::nullopt;
}

/// A branch point at which no real root crosses; or a fold of algebraic equations, which have no roots.
void EventFinder::find_touched_branch_point() {
    const auto has = [&](PointKind kind) {
        return std::any_of(found_.begin(), found_.end(), [&](const Found& found) {
            return !found.event.x.empty() && found.event.kind == kind;
        });
    };
    if (has(PointKind::branch_point))
        return;
    const double tolerance = workspace_.problem().tolerance;
    std::optional<Zero> best;
    std::optional<Bracket> changed;
    for (int test = 0; test < (has(PointKind::fold) ? 1 : 2) && !(best && best->error() < tolerance);
         ++test) {
        const std::optional<Bracket> bracket = sign_change_of(test);
        if (!bracket)
            continue;
        changed = bracket;
        std::optional<Zero> zero = locate(sampler_of(test), *bracket, true);
        if (zero && (!best || zero->error() < best->error()))
            best = std::move(zero);
    }
    if (const std::optional<Zero> zero = changed ? accepted(best, *changed) : std::nullopt) {
        found_.push_back(found_at(*zero, sign_change_of(0) || branches_at(*zero) ? PointKind::branch_point
                                                                                 : PointKind::fold));
        count_zero_roots(found_.back().event);
    }
}

/// The real roots at a point where a test function has found one to be zero.
void EventFinder::count_zero_roots(Event& event) {
    for (const Track& track : to_->roots.tracks)
        if (!track.now.pair && event.speed == 0) // The tracks are sorted by their distance from the axis.
            event.speed = modulus(track.velocity) > 0 ? modulus(track.velocity) : track.size;
    if (event.kind != PointKind::branch_point || !workspace_.move_to(event.x))
        return;
    RootList roots;
    const double near = (1e-7 + 10 * event.blur) * event.speed;
    while (count(roots) < workspace_.states() &&
           workspace_.spectrum().add(roots, near, {.reach = 100 * near}) &&
           modulus(roots.back().value) < near)
        event.multiplicity = count(roots);
}

/// At a point of a Hopf curve.
bool EventFinder::has_zero_root(const Reals& x) {
    return workspace_.move_to(x) && root_error(workspace_.characteristic(), 0) < 1e-9 * x.back();
}

void EventFinder::find_test_zero(int test) {
    const TestFunction& function = tests_[test];
    const Sampler sampler = sampler_of(test);
    const std::optional<Bracket> whole = bracket_of(test);
    if (!whole)
        return;
    std::vector<Bracket> brackets{*whole};
    for (const Found& found : found_) {
        // l1 has a pole where a real root crosses, so the stretches on either side are tested apart.
        if (function.marks != PointKind::generalized_hopf || found.change % 2 == 0)
            continue;
        const Bracket rest = brackets.back();
        const double gap = std::min(found.clearance, 1e-4);
        const std::optional<Sample> left = found.event.x.empty() ? std::nullopt : sampler(found.sigma - gap);
        const std::optional<Sample> right = found.event.x.empty() ? std::nullopt : sampler(found.sigma + gap);
        if (!left || !right)
            continue;
        brackets.back() = {rest.from, rest.from_test, found.sigma - gap, left->test};
        brackets.push_back({found.sigma + gap, right->test, rest.to, rest.to_test});
    }
    for (const Bracket& bracket : brackets) {
        if (bracket.to <= bracket.from || sign(bracket.from_test) == sign(bracket.to_test))
            continue;
        // The secant method fails at a pole or a jump, and neither is a special point.
        const std::optional<Zero> zero =
            function.singular ? accepted(locate(sampler, bracket, true), bracket)
                              : solve_for_zero(sampler, bracket, workspace_.problem().tolerance / 1000);
        // With a zero root besides the pair, l1 is not defined, whatever its limit.
        if (!zero || (function.marks == PointKind::generalized_hopf &&
                      has_zero_root(found_at(*zero, function.marks).event.x)))
            continue;
        found_.push_back(found_at(*zero, function.marks));
        if (function.marks == PointKind::bogdanov_takens)
            count_zero_roots(found_.back().event);
    }
}

/// Real roots that were located one by one, and turn out to cross together.
void EventFinder::merge_coincident() {
    for (int k = count(found_) - 1; k > 0; --k) {
        Found& kept = found_[k - 1];
        const Found& other = found_[k];
        const auto real = [](const Found& found) {
            return !found.event.x.empty() && found.event.kind == PointKind::branch_point;
        };
        if (!real(kept) || !real(other) ||
            other.sigma - kept.sigma > 10 * (coincidence + kept.event.blur + other.event.blur))
            continue;
        kept.event.multiplicity += other.event.multiplicity;
        kept.change += other.change;
        kept.turning_stable += other.turning_stable;
        found_.erase(found_.begin() + k);
    }
}

/// Cross-checks the roots against the test functions. A shorter step takes apart what one of them has run
/// together.
bool EventFinder::explains_everything() const {
    const auto any = [&](auto property) {
        return std::any_of(found_.begin(), found_.end(),
                           [&](const Found& found) { return !found.event.x.empty() && property(found); });
    };
    if (tests_[0].marks == PointKind::branch_point)
        return !sign_change_of(1) ||
               any([](const Found& found) { return found.turns && found.event.kind != PointKind::hopf; });
    if (tests_[0].marks != PointKind::bogdanov_takens || step_->length() < 1e-3)
        return true;
    // The determinant changes sign where a null vector has turned about between two stations, which hides the
    // zero of a test function. That and a second zero root are both possible, but only over a very short
    // stretch.
    const int change = std::accumulate(found_.begin(), found_.end(), 0,
                                       [](int sum, const Found& found) { return sum + found.change; });
    return step_->from().determinant.sign == step_->to().determinant.sign &&
           (change % 2 == 0 ||
            any([](const Found& found) { return found.event.kind == PointKind::bogdanov_takens; }));
}

/// Walks the count through the crossings, from whichever end of the step knows it.
void EventFinder::count_along() {
    std::optional<int> unstable = from_->roots.stability.unstable;
    if (!unstable && to_->roots.stability.unstable) {
        unstable = to_->roots.stability.unstable;
        for (const Found& found : found_)
            *unstable -= found.change;
    }
    for (Found& found : found_) {
        if (!unstable)
            break;
        found.event.unstable = *unstable - found.turning_stable;
        // A zero of a test function may coincide with a root's crossing, or with its touching the axis.
        const bool zero_root =
            found.event.kind == PointKind::bogdanov_takens || found.event.kind == PointKind::branch_point;
        int zeros =
            zero_root && found.change == 0 && found.turning_stable == 0 ? found.event.multiplicity : 0;
        for (const Track& track : to_->roots.tracks) // They are sorted by their distance from the axis.
            if (!track.now.pair && track.before && zeros-- > 0) {
                const double there = track.before->value.real() + found.sigma * track.velocity.real();
                const bool counted = found.event.kind == PointKind::branch_point || track.crossing() == 0
                                         ? track.before->side() > 0
                                         : there > 0;
                found.event.unstable = std::max(*found.event.unstable - (counted ? 1 : 0), 0);
            }
        *unstable += found.change;
    }
}

void EventFinder::cut_at(const Limit& limit, Findings& findings) {
    const Reals& scale = step_->scale();
    const auto on_limit = std::find_if(found_.begin(), found_.end(), [&](const Found& found) {
        return !found.event.x.empty() &&
               std::abs(limit.excess(found.event.x)) <= (coincidence + found.event.blur) * scale[limit.index];
    });
    if (on_limit != found_.end() && reported(on_limit->event)) {
        on_limit->event.x[limit.index] = limit.value;
        found_.erase(on_limit + 1, found_.end());
        return;
    }
    const Bracket bracket{0, limit.excess(step_->from().x), step_->length(), limit.excess(step_->to().x)};
    const std::optional<Zero> zero = accepted(
        locate([&](double sigma) { return sample(sigma, unused, unused, &limit); }, bracket, true), bracket);
    if (!zero)
        return;
    std::erase_if(found_, [&](const Found& found) { return found.sigma > zero->sigma; });
    Found end = found_at(*zero, PointKind::bogdanov_takens);
    end.event.x[limit.index] = limit.value;
    end.event.unstable = from_->roots.stability.unstable;
    for (const Found& found : found_)
        if (end.event.unstable)
            *end.event.unstable += found.change;
    end.event.speed = scale[limit.index];
    if (limit.end == End::bogdanov_takens)
        found_.push_back(std::move(end));
    else
        findings.end = {end.event.x, end.event.tangent, end.event.unstable};
}

bool EventFinder::reported(const Event& event) const {
    const bool with_pair = event.kind == PointKind::hopf || event.kind == PointKind::hopf_hopf ||
                           event.kind == PointKind::zero_hopf;
    const int most = workspace_.problem().max_unstable;
    return !event.x.empty() && (!with_pair || event.unstable.value_or(most + 1) <= most);
}

EventFinder::Findings EventFinder::search(const Driver::Proposal& proposal, const Observation& from,
                                          const Observation& to, bool insist) {
    step_ = &proposal.step;
    from_ = &from;
    to_ = &to;
    insist_ = insist;
    moved_ = false;
    located_ = true;
    found_.clear();
    const auto sort = [&] {
        std::stable_sort(found_.begin(), found_.end(),
                         [](const Found& a, const Found& b) { return a.sigma < b.sigma; });
    };
    find_crossings(find_landmark());
    sort();
    merge_coincident();
    if (tests_[0].marks == PointKind::branch_point && located_)
        find_touched_branch_point();
    else
        for (int test = 0; test < count(tests_) && located_; ++test)
            find_test_zero(test);
    located_ = located_ && (insist || explains_everything());
    sort();
    count_along();
    Findings findings;
    if (proposal.crossed != nullptr && located_)
        cut_at(*proposal.crossed, findings);
    findings.located = located_;
    findings.moved = moved_;
    for (Found& found : found_)
        if (reported(found.event))
            findings.events.push_back(std::move(found.event));
    return findings;
}

std::optional<Event> EventFinder::at_end(const Station& last, const Observation& there, double remainder,
                                         const Reals& end, const Reals& scale) {
    // A solve that lands on a singular point may stop a little short of it.
    double miss = 0;
    const auto vanishes = [&](double value, double slope, bool singular) {
        const double gap = std::abs(-value / slope - remainder);
        const bool there_too = gap < (singular ? 1e-7 : 1e-9) + 0.01 * remainder;
        miss = there_too ? std::max(miss, gap) : miss;
        return there_too;
    };
    Event event{.x = end,
                .tangent = last.tangent,
                .scale = scale,
                .multiplicity = 0,
                .unstable = there.roots.stability.unstable};
    for (const Track& track : there.roots.tracks) {
        const std::optional<PointKind> kind = kind_.crossing(track.now.pair);
        if (!kind || track.last_side == 0 ||
            !vanishes(track.now.value.real(), track.velocity.real(), !track.now.pair) ||
            (event.multiplicity > 0 && *kind != event.kind))
            continue;
        event.kind = *kind;
        ++event.multiplicity;
        event.crossing_omega = track.now.value.imag();
        event.speed = modulus(track.velocity);
        if (event.unstable && track.now.side() > 0)
            *event.unstable -= track.now.weight();
    }
    // A fold cannot be told from a branch point by the root alone.
    const int swept = workspace_.states();
    if (event.kind == PointKind::fold && std::abs(last.tangent[swept]) > 1e-4 * scale[swept])
        event.kind = PointKind::branch_point;
    // Where equilibria turn, the root has already told.
    for (int test = 0; test < (tests_[0].marks == PointKind::branch_point ? 1 : count(tests_)); ++test)
        if (vanishes(there.readings.tests[test].value, there.test_slopes[test], tests_[test].singular) &&
            there.readings.tests[test].side() != 0) {
            event.kind = tests_[test].marks;
            event.multiplicity = std::max(event.multiplicity, 1);
        }
    event.blur = 1e-10 + 3 * miss;
    for (const int i : kind_.free_parameters())
        event.error =
            std::max(event.error, event.blur * std::abs(last.tangent[i]) + epsilon * std::abs(end[i]));
    for (int i = 0; i < count(end); ++i)
        if (std::abs(end[i]) < event.blur * scale[i])
            event.x[i] = 0;
    return event.multiplicity > 0 && reported(event) ? std::optional(event) : std::nullopt;
}

} // namespace lagcont
