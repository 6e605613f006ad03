#include "continuation/plan/collection.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "continuation/search/line.hpp"
#include "continuation/tracing/polyline.hpp"

#include <future>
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

constexpr std::chrono::milliseconds waiting_time(20);
/// A curve that spans less than this share of both ranges has not left its first point.
constexpr double least_travel = 1e-3;

} // namespace

struct Collection::Job {
    std::unique_ptr<Tracer> tracer;
    int curves_checked = 0;
    std::future<TracedCurve> result;
};

double Collection::vertex_budget() const {
    return std::min(most_vertices, most_values / problem_.size());
}

bool Collection::at_limit() const {
    return count(curves_) >= most_curves || vertices_ >= vertex_budget();
}

void Collection::add(Seed seed) {
    if (seed.deferred && !catalogue_.lists_deferred())
        deferred_.push_back(std::move(seed));
    else
        (entry_of(seed.kind).codimension == 0 ? branches_ : others_).push_back(std::move(seed));
}

void Collection::add(const std::string& origin, const std::function<Offspring()>& find) {
    Offspring found = find();
    for (Seed& seed : found.seeds) {
        seed.origin = origin;
        add(std::move(seed));
    }
    for (const std::string& failure : found.failures)
        catalogue_.warn(fmt::format("{}: {}", origin, failure), true);
}

void Collection::begin_search() {

    catalogue_.begin_search();
    for (Seed& seed : std::exchange(deferred_, {}))
        add(std::move(seed));
}

void Collection::warn_of_missing_curves() {
    for (const Seed& seed : failed_) {
        const auto passes = [&](const TracedCurve& curve) {
            return curve.kind == seed.kind && seed.direction.empty() &&
                   curve.vertices[0].x.size() == seed.x.size() && !passages_of(curve, seed.x).empty();
        };
        if (std::any_of(curves_.begin(), curves_.end(), passes))
            continue;
        std::string message =
            fmt::format("the {} from {} could not be started", entry_of(seed.kind).noun, seed.origin);
        if (seed.deferred)
            catalogue_.warn(std::move(message), false);
        else
            catalogue_.warn_always(std::move(message));
    }
}

bool Collection::trace_all() {
    while (!(branches_.empty() && others_.empty()) && !cancelled_ && !at_limit())
        trace_batch();
    return branches_.empty() && others_.empty() && !cancelled_;
}

/// False if the tracer's start is on one of the curves from this one on.
bool Collection::still_new(Tracer& tracer, int first_curve) {
    const auto covers = [&](const TracedCurve& curve) { return tracer.lies_on(curve); };
    return !tracer.entered() || std::none_of(curves_.begin() + first_curve, curves_.end(), covers);
}

bool Collection::is_new(const Seed& seed) {
    Tracer tracer(seed);
    return tracer.entered() && still_new(tracer, 0);
}

void Collection::count_line() {
    const std::lock_guard lock(callbacks_);
    ++progress_.lines;
}

bool Collection::report(int new_vertices) {
    if (options_.progress && !cancelled_) {
        const std::lock_guard lock(callbacks_);
        progress_.vertices += new_vertices;
        cancelled_ = cancelled_ || !options_.progress(progress_);
    }
    return cancelled_;
}

TraceControl Collection::control() {
    TraceControl control{.should_stop = [this] { return report(0); }};
    control.interrupt = [this](int vertices) -> std::optional<End> {
        if (report(1))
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

void Collection::trace_batch() {
    std::deque<Seed>& seeds = branches_.empty() ? others_ : branches_;
    const bool parallel = std::chrono::steady_clock::now() - began_ > worth_threads && !options_.log;
    const int threads =
        options_.threads > 0 ? options_.threads : static_cast<int>(std::thread::hardware_concurrency());
    const TraceControl shared = control();
    std::deque<Job> jobs;
    while (!seeds.empty() && count(jobs) < (parallel ? std::max(threads, 1) : 1)) {
        Job job{std::make_unique<Tracer>(std::move(seeds.front())), count(curves_)};
        seeds.pop_front();
        if (!still_new(*job.tracer, 0))
            continue;
        if (shared.log)
            shared.log(
                fmt::format("{} from {}", entry_of(job.tracer->seed().kind).noun, job.tracer->seed().origin));
        if (job.tracer->entered())
            job.result = std::async(jobs.empty() ? std::launch::deferred : std::launch::async,
                                    [tracer = job.tracer.get(), &shared] { return tracer->trace(shared); });
        jobs.push_back(std::move(job));
    }
    for (Job& job : jobs) {
        const Seed& seed = job.tracer->seed();
        // A caller may hear of an interrupt on its own thread only.
        while (job.result.valid() && job.result.wait_for(waiting_time) == std::future_status::timeout)
            report(0);
        if (at_limit()) {
            seeds.push_front(seed);
        } else if (!job.result.valid()) {
            failed_.emplace_back(seed).deferred = catalogue_.lenient();
        } else if (TracedCurve curve = job.result.get();
                   job.curves_checked == count(curves_) ||
                   still_new(*std::make_unique<Tracer>(seed), job.curves_checked)) {
            commit(std::move(curve), *job.tracer);
        }
    }
}

bool Collection::travels(const TracedCurve& curve) const {
    const auto moves = [&](int k) {
        const int index = problem_.size() + k;
        return std::abs(curve.vertices.front().x[index] - curve.vertices.back().x[index]) >
               least_travel * problem_.varied[k].range.length();
    };
    return curve.vertices.size() > 3 && (moves(0) || moves(1));
}

void Collection::commit(TracedCurve traced, const Tracer& tracer) {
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
        // Toward a singular edge there may be curves without end. The search meets those that come inside.
        if (catalogue_.lists_deferred() && entry_of(curve.kind).codimension > 0 &&
            in_margin(problem_, point.event->x))
            continue;
        add(point.label, [&] {
            Offspring children = tracer.kind().offspring(curve, *point.event);
            for (Seed& child : children.seeds)
                if (child.kind == curve.kind && point.event->meaning.branching &&
                    !entry_of(curve.kind).periodic)
                    child.landmarks = landmarks_;
            return children;
        });
    }
}

} // namespace lagcont
