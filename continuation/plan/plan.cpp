#include "continuation/plan/plan.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "continuation/equilibria/equilibrium_kind.hpp"
#include "continuation/equilibria/isolation.hpp"
#include "continuation/equilibria/memory_warning.hpp"
#include "continuation/equilibria/start_in_range.hpp"
#include "continuation/equilibria/typical_sizes.hpp"
#include "continuation/plan/catalogue.hpp"
#include "continuation/tracing/tracer.hpp"

#include <lagcont/error.hpp>

#include <atomic>
#include <chrono>
#include <deque>
#include <future>
#include <mutex>
#include <thread>

namespace lagcont {
namespace {

constexpr int most_curves = 1000;
constexpr int most_vertices_each_way = 20000;
constexpr double most_vertices = 500000;
/// Vertices times states, which bounds the memory.
constexpr double most_values = 3e7;
/// Threads cost more than they save in a run shorter than this.
constexpr std::chrono::milliseconds worth_threads(10);

/// A curve that spans less than this share of both ranges has not left its first point.
constexpr double least_travel = 1e-3;

class Plan {
public:
    Plan(const Problem& problem, const RunOptions& options)
        : problem_(problem), options_(options), workspace_(problem), catalogue_(problem) {}

    PlanOutcome run() {
        plant_starts();
        while (!branches_.empty() || !others_.empty()) {
            if (cancelled_ || at_limit()) {
                catalogue_.warn(
                    cancelled_
                        ? "the run was stopped, and further curves were not followed"
                        : "the limit on curves or points is reached, and further curves were not followed",
                    true);
                break;
            }
            trace_batch();
        }
        Diagram diagram = catalogue_.take();
        if (diagram.curves.empty())
            throw RunError(diagram.warnings.empty() ? "no curve could be computed" : diagram.warnings.back());
        return {std::move(diagram), cancelled_, memory_warning_};
    }

private:
    struct Job {
        Seed seed;
        std::unique_ptr<Tracer> tracer;
        int curves_checked = 0;
        std::future<TracedCurve> result;
    };

    [[nodiscard]] double vertex_budget() const {
        return std::min(most_vertices, most_values / problem_.size());
    }

    [[nodiscard]] bool at_limit() const {
        return count(curves_) >= most_curves || vertices_ >= vertex_budget();
    }

    void plant_starts() {
        std::vector<std::string> failures;
        for (int k = 0; k < count(problem_.guesses); ++k) {
            try {
                const Start start = find_start_in_range(workspace_, problem_.point(problem_.guesses[k]));
                require_isolated(workspace_, start);
                if (branches_.empty() && curves_.empty()) {
                    memory_warning_ = memory_warning(workspace_, start.x);
                    if (memory_warning_)
                        catalogue_.warn(*memory_warning_, false);
                }
                if (problem_.varied.empty())
                    add_lone_equilibrium(start);
                else
                    add_branch(start);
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

    void add_branch(const Start& start) {
        const bool singular = nearly_singular(workspace_, start.x);
        branches_.push_back(
            equilibrium_seed({.problem = problem_,
                              .x = start.x,
                              .metric = metric_for(problem_, start.sizes),
                              .entry = singular ? Seed::Entry::preferably_beside : Seed::Entry::at}));
        branches_.back().origin = "the start";
    }

    /// With nothing to vary, a curve is a single point.
    void add_lone_equilibrium(const Start& start) {
        for (const TracedCurve& curve : curves_)
            if (scaled_distance(curve.vertices[0].x, start.x, start.sizes) < same_solution)
                return;
        const Stability stability = RootTracker(workspace_, 0).begin(start.x).stability;
        if (curves_.empty())
            catalogue_.warn("the model has no 'vary', so only the equilibrium itself was computed", false);
        if (!stability.confirmed)
            catalogue_.warn("the number of unstable roots could not be confirmed", true);
        catalogue_.add(curves_.emplace_back(TracedCurve{.vertices = {{start.x, {}, stability.unstable}}}));
    }

    /// False if the tracer's start is on one of the curves traced since the job was last checked.
    bool still_new(Job& job, Tracer& tracer) {
        if (!tracer.entered())
            return true;
        const auto covers = [&](const TracedCurve& curve) { return tracer.lies_on(curve); };
        const int first = std::exchange(job.curves_checked, count(curves_));
        return std::none_of(curves_.begin() + first, curves_.end(), covers);
    }

    TraceControl control() {
        TraceControl control;
        control.interrupt = [this](int vertices) -> std::optional<End> {
            if (options_.progress) {
                const std::lock_guard lock(callbacks_);
                ++progress_.vertices;
                cancelled_ = cancelled_ || !options_.progress(progress_);
            }
            if (cancelled_)
                return ends::cancelled;
            return vertices >= std::min<double>(most_vertices_each_way, vertex_budget() / 2)
                       ? std::optional(ends::limit)
                       : std::nullopt;
        };
        if (options_.log)
            control.log = [this](const std::string& line) {
                const std::lock_guard lock(callbacks_);
                options_.log(line);
            };
        return control;
    }

    /// Traces the next few seeds at once, and takes the results in order. One that an earlier curve of the
    /// batch turns out to cover is dropped, so the outcome is that of tracing them one by one.
    void trace_batch() {
        std::deque<Seed>& seeds = branches_.empty() ? others_ : branches_;
        const bool parallel = std::chrono::steady_clock::now() - began_ > worth_threads && !options_.log;
        const int threads =
            options_.threads > 0 ? options_.threads : static_cast<int>(std::thread::hardware_concurrency());
        const TraceControl shared = control();
        std::deque<Job> jobs;
        while (!seeds.empty() && count(jobs) < (parallel ? std::max(threads, 1) : 1)) {
            Job job{std::move(seeds.front())};
            seeds.pop_front();
            job.tracer = std::make_unique<Tracer>(job.seed);
            if (!still_new(job, *job.tracer))
                continue;
            if (shared.log)
                shared.log(fmt::format("{} from {}", entry_of(job.seed.kind).noun, job.seed.origin));
            if (job.tracer->entered())
                job.result =
                    std::async(jobs.empty() ? std::launch::deferred : std::launch::async,
                               [tracer = job.tracer.get(), &shared] { return tracer->trace(shared); });
            jobs.push_back(std::move(job));
        }
        for (Job& job : jobs) {
            if (at_limit()) {
                seeds.push_front(job.seed);
            } else if (!job.result.valid()) {
                catalogue_.warn(fmt::format("the {} from {} could not be started",
                                            entry_of(job.seed.kind).noun, job.seed.origin),
                                true);
            } else if (TracedCurve curve = job.result.get();
                       job.curves_checked == count(curves_) ||
                       still_new(job, *std::make_unique<Tracer>(job.seed))) {
                commit(std::move(curve), *job.tracer);
            }
        }
    }

    [[nodiscard]] bool travels(const TracedCurve& curve) const {
        const auto moves = [&](int k) {
            const int index = problem_.size() + k;
            return std::abs(curve.vertices.front().x[index] - curve.vertices.back().x[index]) >
                   least_travel * problem_.varied[k].range.length();
        };
        return curve.vertices.size() > 3 && (moves(0) || moves(1));
    }

    void commit(TracedCurve traced, const Tracer& tracer) {
        if (traced.ends == std::array{ends::not_persistent, ends::not_persistent} && !travels(traced)) {
            const Warning warning = tracer.kind().breaks_up(tracer.seed().origin);
            catalogue_.warn(warning.text, warning.incomplete);
            return;
        }
        const TracedCurve& curve = curves_.emplace_back(std::move(traced));
        vertices_ += count(curve.vertices);
        {
            const std::lock_guard lock(callbacks_);
            ++progress_.curves;
        }
        const std::vector<Catalogue::NewPoint> points = catalogue_.add(curve);
        for (const Catalogue::NewPoint& point : points)
            if (point.event->meaning.branching && point.event->multiplicity > 1)
                landmarks_.push_back({*point.event, {entry_of(point.event->kind()).key}});
        for (const Catalogue::NewPoint& point : points) {
            Offspring children = tracer.kind().offspring(curve, *point.event);
            for (Seed& child : children.seeds) {
                child.origin = point.label;
                if (child.kind == curve.kind && point.event->meaning.branching)
                    child.landmarks = landmarks_;
                (entry_of(child.kind).codimension == 0 ? branches_ : others_).push_back(std::move(child));
            }
            for (const std::string& failure : children.failures)
                catalogue_.warn(point.label + ": " + failure, true);
        }
    }

    const Problem& problem_;
    const RunOptions& options_;
    Workspace workspace_;
    Catalogue catalogue_;
    std::deque<Seed> branches_; ///< All equilibria are traced before any curve in two parameters.
    std::deque<Seed> others_;
    std::deque<TracedCurve> curves_;
    std::vector<Landmark> landmarks_;
    std::optional<std::string> memory_warning_;
    int vertices_ = 0;
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
    std::mutex callbacks_;
    Progress progress_;
    std::atomic<bool> cancelled_ = false;
};

} // namespace

PlanOutcome carry_out_plan(const Problem& problem, const RunOptions& options) {
    return Plan(problem, options).run();
}

} // namespace lagcont
