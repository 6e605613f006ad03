#include "continuation/plan/plan.hpp"

#include "common/format.hpp"
#include "continuation/equilibria/isolation.hpp"
#include "continuation/equilibria/memory_warning.hpp"
#include "continuation/equilibria/start_in_range.hpp"
#include "continuation/equilibria/strong_stability.hpp"
#include "continuation/plan/cycle_plan.hpp"
#include "continuation/plan/sweep_branches.hpp"
#include "continuation/search/regions.hpp"

#include <lagcont/error.hpp>

namespace lagcont {
namespace {

/// How often rows are added for regions that none crosses. Each round may find curves that make new regions.
constexpr int region_rounds = 3;

class Plan {
public:
    Plan(const Problem& problem, const RunOptions& options)
        : problem_(problem), workspace_(problem), catalogue_(problem),
          collection_(problem, options, catalogue_), branches_(workspace_, collection_, catalogue_) {}

    PlanOutcome run() {
        bool finished = false;
        try {
            const StopWatcher watcher(collection_.control().should_stop);
            plant_starts();
            finished = branches_.trace();
            if (finished && !collection_.curves().empty() && problem_.search != Search::sweep) {
                collection_.begin_search();
                finished = search();
            }
            if (finished && first_ && problem_.cycles)
                finished = trace_cycles(problem_, first_->x, collection_, catalogue_);
        } catch (const Stopped&) {
            finished = false;
        }
        collection_.warn_of_missing_curves();
        if (collection_.cancelled())
            catalogue_.warn_always("the run was stopped, and further curves were not followed");
        else if (!finished)
            catalogue_.warn("the limit on curves or points is reached, and further curves were not followed",
                            true);
        Diagram diagram = catalogue_.take();
        if (diagram.curves.empty() && !collection_.cancelled())
            throw RunError(diagram.warnings.empty() ? "no curve could be computed" : diagram.warnings.back());
        diagram.cycles = problem_.cycles.has_value();
        diagram.regions = std::move(regions_);
        return {std::move(diagram), collection_.cancelled(), memory_warning_};
    }

private:
    void plant_starts() {
        std::vector<std::string> failures;
        for (int k = 0; k < count(problem_.guesses); ++k) {
            try {
                Reals point = problem_.point(problem_.guesses[k]);
                point = off_singular_edges(workspace_, point);
                const Start given = find_start_in_range(workspace_, point);
                const Start start = strongly_stable_start(workspace_, given);
                if (start.x != given.x)
                    catalogue_.warn(fmt::format("at the start the difference operator is not strongly "
                                                "stable, so the sweep begins at {}",
                                                parameters_text(problem_, start.x)),
                                    false);
                const Problem& own = with_pins(pins_for(workspace_, start), start);
                if (!first_)
                    begin_at(start, own);
                if (problem_.guesses.size() == 1 && std::equal(point.begin() + problem_.size(), point.end(),
                                                               start.x.begin() + problem_.size()))
                    if (const std::optional<std::string> warning = distance_warning(problem_, point, start))
                        catalogue_.warn(*warning, false);
                branches_.plant(own, start, "the start");
            } catch (const RunError& error) {
                failures.push_back(count(problem_.guesses) > 1
                                       ? fmt::format("guess {}: {}", k + 1, error.what())
                                       : error.what());
            }
        }
        if (failures.size() == problem_.guesses.size())
            throw RunError(failures.front());
        for (std::string& failure : failures)
            catalogue_.warn(std::move(failure), true);
    }

    /// The problem on which the branch from a start is followed.
    const Problem& with_pins(std::vector<Pin> pins, const Start& start) {
        if (pins.empty())
            return problem_;
        catalogue_.warn(fmt::format("the equilibrium {} is degenerate: 0 is a root all along its branch, so "
                                    "the other roots alone do not prove it stable",
                                    equilibrium_text(problem_, start.x)),
                        false);
        pinned_.emplace_back(problem_).pins = std::move(pins);
        return pinned_.back();
    }

    void begin_at(const Start& start, const Problem& own) {
        searched_ = &own;
        first_ = start;
        catalogue_.set_start(start.x);
        memory_warning_ = memory_warning(workspace_, start.x);
        if (memory_warning_)
            catalogue_.warn(*memory_warning_, false);
        if (problem_.varied.empty())
            catalogue_.warn("the model has no 'vary', so only the equilibrium itself was computed", false);
    }

    /// False if it was cut short.
    bool search() {
        if (!branches_.look_along_sweep(*first_))
            return false;
        if (count(problem_.varied) < 2)
            return true;
        Workspace workspace(*searched_);
        Survey survey(workspace, {collection_.control(), [&] { collection_.count_line(); }});
        if (!exhaust(survey))
            return false;
        if (problem_.search == Search::all) {
            branches_.look_along_rows(survey, *first_);
            if (!exhaust(survey))
                return false;
        }
        for (int round = 0;; ++round) {
            catalogue_.join_points_to_curves();
            const RegionMap map(problem_, catalogue_.curves(), survey);
            const Reals rows = round < region_rounds ? map.missing_rows() : Reals();
            if (rows.empty()) {
                regions_ = map.regions();
                break;
            }
            for (const double share : rows)
                survey.add_row(share);
            if (!exhaust(survey))
                return false;
        }
        if (survey.trouble())
            catalogue_.warn("the search of the box may have missed curves: " + *survey.trouble(), true);
        return true;
    }

    /// Traces what the survey finds, and shows it what has been traced, until neither has more.
    bool exhaust(Survey& survey) {
        while (collection_.trace_all()) {
            for (; curves_met_ < count(collection_.curves()); ++curves_met_)
                survey.meet(collection_.curves()[curves_met_]);
            std::vector<Seed> seeds = survey.next_seeds();
            if (seeds.empty() && !branches_.look_where_lines_cross(survey, *first_))
                return !collection_.cancelled();
            for (Seed& seed : seeds)
                collection_.add(std::move(seed));
        }
        return false;
    }

    const Problem& problem_;
    std::deque<Problem> pinned_;
    const Problem* searched_ = nullptr; ///< That of the first start.
    Workspace workspace_;
    Catalogue catalogue_;
    Collection collection_;
    SweepBranches branches_;
    std::optional<Start> first_;
    std::optional<std::string> memory_warning_;
    std::vector<Region> regions_;
    int curves_met_ = 0;
};

} // namespace

PlanOutcome carry_out_plan(const Problem& problem, const RunOptions& options) {
    return Plan(problem, options).run();
}

} // namespace lagcont
