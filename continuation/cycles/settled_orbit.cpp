#include "continuation/cycles/settled_orbit.hpp"

#include "common/bisection.hpp"
#include "continuation/cycles/branch_kind.hpp"
#include "continuation/cycles/cycle_seeds.hpp"
#include "core/collocation/time_stepper.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

constexpr double simulation_tolerance = 1e-8;
/// The solution is looked at after so many steps, then after twice as many, and so on up to the second
/// number.
constexpr int first_look = 100;
constexpr int most_steps = 12800;
/// The work that all of it may take.
constexpr double simulation_allowance = 3 * Allowance::usual;
/// The final times that are tried. A solution that reaches one within few steps has hardly begun, or has come
/// to rest.
constexpr std::array final_times{1e6, 1e14};
/// A variable oscillates if its range is above this share of its size.
constexpr double least_amplitude = 1e-5;
/// Two periods are alike if they differ by less than this share of the range.
constexpr double largest_mismatch = 2e-3;
constexpr int compared_samples = 64;
/// A period holds at most so many rises through the middle of the range.
constexpr int most_rises = 32;
/// Newton's method may move the guess by this much, scaled.
constexpr double largest_move = 0.05;
/// Variables that only the equilibria have are found from the others by so many substitutions.
constexpr int substitutions = 3;

/// The later part of a solution.
class Recording {
public:
    void add(const Piece& piece) { pieces_.push_back(piece); }
    void forget_first_half() { pieces_.erase(pieces_.begin(), pieces_.begin() + count(pieces_) / 2); }

    [[nodiscard]] double at(int variable, double time) const {
        const auto ends_before = [](const Piece& piece, double t) { return piece.to < t; };
        return std::lower_bound(pieces_.begin(), pieces_.end() - 1, time, ends_before)->at(variable, time);
    }

    /// The last stretch of time after which it repeats itself, if it does.
    [[nodiscard]] std::optional<Interval> last_period() const {
        const std::vector<Interval> all = ranges();
        const auto relative = [](const Interval& r) { return r.length() / std::max({r.high, -r.low, tiny}); };
        const auto liveliest =
            std::max_element(all.begin(), all.end(), [&](const Interval& a, const Interval& b) {
                return std::pair(std::min(relative(a), least_amplitude), a.length()) <
                       std::pair(std::min(relative(b), least_amplitude), b.length());
            });
        if (relative(*liveliest) < least_amplitude)
            return std::nullopt;
        const Reals times =
            rises(static_cast<int>(liveliest - all.begin()), (liveliest->low + liveliest->high) / 2);
        for (int k = 1; k <= most_rises && 2 * k < count(times); ++k)
            if (const Interval period{times[count(times) - 1 - k], times.back()};
                repeats(period, all, liveliest->length()))
                return period;
        return std::nullopt;
    }

    /// The steps within a period, as a mesh.
    [[nodiscard]] Reals mesh(const Interval& period) const {
        Reals edges{0};
        for (const Piece& piece : pieces_)
            if (const double s = (piece.to - period.low) / period.length();
                s > edges.back() + singular_clearance && s < 1 - singular_clearance)
                edges.push_back(s);
        edges.push_back(1);
        return finer(edges);
    }

private:
    static constexpr int samples_per_piece = 8;

    [[nodiscard]] std::vector<Interval> ranges() const {
        std::vector<Interval> all(pieces_[0].coefficients.size(), {infinity, -infinity});
        for (const Piece& piece : pieces_)
            for (int i = 0; i < count(all); ++i)
                for (int j = 1; j <= samples_per_piece; ++j) {
                    const double value = value_of(piece.coefficients[i], 1.0 * j / samples_per_piece);
                    all[i] = {std::min(all[i].low, value), std::max(all[i].high, value)};
                }
        return all;
    }

    [[nodiscard]] Reals rises(int variable, double level) const {
        Reals times;
        const auto is_below = [&](double time) { return at(variable, time) < level; };
        double before = pieces_[0].to;
        for (const Piece& piece : pieces_)
            for (int j = 1; j <= samples_per_piece; ++j) {
                const Interval around{before, std::lerp(piece.from, piece.to, 1.0 * j / samples_per_piece)};
                before = around.high;
                if (around.length() > 0 && is_below(around.low) && !is_below(around.high))
                    times.push_back(halve(around.low, around.high, 40, is_below).second);
            }
        return times;
    }

    [[nodiscard]] bool repeats(const Interval& period, const std::vector<Interval>& all,
                               double largest) const {
        for (int i = 0; i < count(all); ++i)
            for (int j = 0; j < compared_samples; ++j) {
                const double time = std::lerp(period.low, period.high, scattered(j, 0));
                if (std::abs(at(i, time) - at(i, time - period.length())) >
                    largest_mismatch *
                        std::max({all[i].length(), least_amplitude * all[i].high, coincidence * largest}))
                    return false;
            }
        return true;
    }

    std::deque<Piece> pieces_;
};

/// Taking out a conserved total may have added inner integrals, which the solution lacks.
void fill_in(Cycle& guess, const std::vector<bool>& missing) {
    PeriodicProblem equations(*guess.space.problem);
    Collocation collocation;
    for (int round = 0; round < substitutions && std::count(missing.begin(), missing.end(), true) > 0;
         ++round) {
        const PeriodicProblem::Orbit orbit = guess.space.orbit(guess.x);
        if (equations.adapt(orbit) == Evaluator::Fit::failed || !equations.evaluate(orbit, collocation))
            return;
        for (int j = 0; j < count(collocation.residual); ++j)
            guess.x[place::values + j] -= missing[j / stages % count(missing)] ? collocation.residual[j] : 0;
    }
}

std::optional<Cycle> orbit_of(const Problem& problem, const Reals& rest, const Motion& motion,
                              const Recording& recording, const Interval& period) {
    const int d = problem.size();
    std::vector<bool> missing(d);
    for (int i = 0; i < d; ++i)
        missing[i] =
            i >= count(motion.variables) || motion.variables[i].name != problem.equation->variables()[i].name;
    Cycle guess{{&problem, recording.mesh(period)}};
    const Reals values = values_on(guess.space.mesh, d, [&](int i, double s) {
        return missing[i] ? rest[i] : recording.at(i, std::lerp(period.low, period.high, s));
    });
    guess.x = cycle_unknowns(problem.point({}), period.length(), values);
    guess.direction = unit_direction(count(guess.x), place::swept);
    fill_in(guess, missing);
    const std::vector<Interval> ranges = node_ranges(values_in(guess.x), d);
    double largest = 0;
    for (const Interval& range : ranges)
        largest = std::max(largest, range.length());
    Reals typical(d);
    for (int i = 0; i < d; ++i)
        typical[i] = std::max({ranges[i].high, -ranges[i].low, least_amplitude * largest});
    guess.space.sizes = variable_sizes(problem, typical);
    std::optional<Cycle> found = BranchKind(guess, {}).settle(guess);
    if (!found)
        return std::nullopt;
    const Reals moved = guess.space.moved(guess.x, found->space.mesh);
    const std::vector<Interval> after = node_ranges(values_in(found->x), d);
    const bool collapsed =
        std::none_of(after.begin(), after.end(), [&](const Interval& r) { return r.length() > largest / 2; });
    return collapsed ||
                   scaled_distance(found->x, moved, found->space.metric(moved).scales(moved)) > largest_move
               ? std::nullopt
               : found;
}

/// Sets `periodic` if the solution looked so when it was last looked at.
std::optional<Cycle> simulated_orbit(const Problem& problem, const Reals& rest, bool& periodic) {
    for (const double end : final_times) {
        Motion motion = problem.cycles->motion(simulation_tolerance);
        TimeStepper stepper(motion, end, simulation_tolerance);
        Recording recording;
        for (int steps = 1, look = first_look; const Piece *piece = stepper.advance(); ++steps) {
            recording.add(*piece);
            if (steps < look)
                continue;
            recording.forget_first_half();
            const std::optional<Interval> period = recording.last_period();
            periodic = period.has_value();
            if (std::optional<Cycle> orbit =
                    period ? orbit_of(problem, rest, motion, recording, *period) : std::nullopt)
                return orbit;
            look *= 2;
            if (look > most_steps)
                return std::nullopt;
        }
        periodic = false;
        if (stepper.time() < end)
            break;
    }
    return std::nullopt;
}

} // namespace

Offspring branch_from_history(const Problem& problem, const Reals& rest) {
    bool periodic = false;
    try {
        const Allowance allowance(simulation_allowance);
        if (const std::optional<Cycle> orbit = simulated_orbit(problem, rest, periodic))
            return {{branch_seed(*orbit, {})}};
    } catch (const Exhausted&) {
        if (!periodic)
            return {};
    } catch (const RunError& error) {
        return {.failures = {error.what()}};
    }
    if (periodic)
        return {.failures = {"the solution looks periodic, but no orbit was found near it"}};
    return {};
}

} // namespace lagcont
