#include "continuation/plan/sweep_branches.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "continuation/equilibria/touched_face.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/search/deflation.hpp"
#include "continuation/tracing/polyline.hpp"

namespace lagcont {
namespace {

/// Where along the swept parameter's axis other equilibria are sought: thoroughly, on each row, and at a
/// glance.
constexpr std::array thorough_shares{0.51, 0.993, 0.007, 0.757, 0.243, 0.882, 0.118, 0.634, 0.371};
constexpr std::array row_shares{0.49, 0.993, 0.007};
constexpr std::array glance_shares{0.97, 0.31};
constexpr int thorough_guesses = 48;
constexpr int row_guesses = 16;
constexpr int glance_guesses = 4;
/// For a larger system a glance would not be cheap.
constexpr int largest_glanced = 50;
/// A periodic nonlinearity has equilibria without end.
constexpr int most_detached = 24;
} // namespace

Seed SweepBranches::seed_at(const Problem& problem, const Start& start, const std::string& origin) const {
    const bool singular = nearly_singular(workspace_, start.x);
    Seed seed = equilibrium_seed({.problem = problem,
                                  .x = start.x,
                                  .metric = metric_for(problem_, start.sizes),
                                  .entry = singular ? Seed::Entry::preferably_beside : Seed::Entry::at});
    seed.origin = origin;
    return seed;
}

void SweepBranches::plant(const Problem& problem, const Start& start, const std::string& origin) {
    if (problem_.varied.empty())
        add_lone(start);
    else
        collection_.add(seed_at(problem, start, origin));
}

/// With nothing to vary, a curve is a single point.
void SweepBranches::add_lone(const Start& start) {
    for (const TracedCurve& curve : collection_.curves())
        if (scaled_distance(curve.vertices[0].x, start.x, start.sizes) < same_solution)
            return;
    const Stability stability = RootTracker(workspace_, 0).begin(start.x).stability;
    if (!stability.confirmed)
        catalogue_.warn("the number of unstable roots could not be confirmed", true);
    collection_.add(TracedCurve{.vertices = {{start.x, {}, stability.unstable}}});
}

bool SweepBranches::trace() {
    while (collection_.trace_all()) {
        if (traced_ == count(collection_.curves()))
            return true;
        for (; traced_ < count(collection_.curves()); ++traced_)
            if (!problem_.varied.empty() && entry_of(collection_.curves()[traced_].kind).codimension == 0)
                if (const std::optional<Start> start =
                        touched_face(workspace_, collection_.curves()[traced_]))
                    plant(problem_, *start, "the equilibrium " + equilibrium_text(problem_, start->x));
    }
    return false;
}

template <class Curves>
std::vector<Reals> SweepBranches::known_at(const Curves& curves, const Reals& point, const Reals& sizes) {
    std::vector<Reals> known;
    StateNewton newton(workspace_);
    for (const TracedCurve& curve : curves) {
        if (problem_.varied.empty())
            known.push_back(curve.vertices[0].x);
        else if (entry_of(curve.kind).codimension == 0)
            for (const Reals& x : crossings_of(curve, problem_.size(), point[problem_.size()]))
                known.push_back(newton.nearest(x, sizes).value_or(x));
    }
    return known;
}

bool SweepBranches::wants_more() const {
    return offered_ <= (problem_.search == Search::all ? most_detached : 0);
}

bool SweepBranches::offer(const Start& start) {
    if (!wants_more() || !(problem_.varied.empty() || collection_.is_new(seed_at(problem_, start, ""))))
        return false;
    ++offered_;
    const std::string place = equilibrium_text(problem_, start.x);
    if (wants_more())
        plant(problem_, start, "the equilibrium " + place);
    else if (problem_.search == Search::all)
        catalogue_.warn(
            fmt::format(
                "there are more than {} separate branches, which is the limit; 'bounds' can select some",
                most_detached),
            false);
    else
        catalogue_.warn(
            fmt::format("there is another equilibrium, {}, on none of the branches; --search all follows it",
                        place),
            false);
    return wants_more();
}

bool SweepBranches::look_along_sweep(const Start& first) {
    const bool thorough = problem_.search == Search::all;
    if (!thorough && problem_.size() > largest_glanced)
        return true;
    for (const double share : thorough ? std::span<const double>(thorough_shares) : glance_shares) {
        Reals point = first.x;
        if (!problem_.varied.empty())
            point[problem_.size()] = problem_.varied[0].at_share(share);
        const DeflationEffort effort = thorough ? DeflationEffort{thorough_guesses, most_detached + 1}
                                                : DeflationEffort{glance_guesses, 1};
        std::vector<Start> found = other_equilibria(
            workspace_, point, known_at(collection_.curves(), point, first.sizes), first.sizes, effort);
        std::stable_sort(found.begin(), found.end(), [&](const Start& a, const Start& b) {
            return scaled_distance(a.x, first.x, first.sizes) < scaled_distance(b.x, first.x, first.sizes);
        });
        for (const Start& start : found)
            if (offer(start) && !collection_.trace_all())
                return false;
        if (problem_.varied.empty() || !wants_more())
            break;
    }
    return !collection_.cancelled();
}

void SweepBranches::look_along_rows(Survey& survey, const Start& first) {
    for (const SearchLine& row : survey.lines())
        for (const double share : row_shares) {
            if (!survey.is_row(row) || !wants_more())
                continue;
            Reals point = first.x;
            point[problem_.size()] = problem_.varied[0].at_share(share);
            point[problem_.size() + 1] = row.slice.value;
            for (const Start& start :
                 other_equilibria(workspace_, point, known_at(row.branches, point, first.sizes), first.sizes,
                                  {row_guesses, most_detached / 2}))
                survey.start_on(row, start.x, metric_for(problem_, start.sizes));
        }
}

bool SweepBranches::look_where_lines_cross(const Survey& survey, const Start& first) {
    const int second = problem_.size() + 1;
    StateNewton newton(workspace_);
    const auto try_curve = [&](const TracedCurve& curve) {
        for (Reals& x : crossings_of(curve, second, first.x[second])) {
            x.resize(problem_.coordinates());
            if (!wants_more() ||
                std::find(crossings_seen_.begin(), crossings_seen_.end(), x) != crossings_seen_.end())
                continue;
            crossings_seen_.push_back(x);
            const auto passes = [&](const TracedCurve& branch) {
                return entry_of(branch.kind).codimension == 0 && !passages_of(branch, x).empty();
            };
            if (std::any_of(collection_.curves().begin(), collection_.curves().end(), passes))
                continue;
            // At a fold there may be no solution at these very parameters, but the branch can still be
            // entered.
            const std::optional<Start> start =
                polished_start(workspace_, newton, newton.nearest(x, first.sizes), first.sizes);
            if (offer(start.value_or(Start{x, first.sizes})))
                return true;
        }
        return false;
    };
    for (const SearchLine& line : survey.lines())
        if (line.role == SearchLine::Role::across &&
            std::any_of(line.branches.begin(), line.branches.end(), try_curve))
            return true;
    return std::any_of(
        collection_.curves().begin(), collection_.curves().end(),
        [&](const TracedCurve& curve) { return entry_of(curve.kind).codimension > 0 && try_curve(curve); });
}

} // namespace lagcont
