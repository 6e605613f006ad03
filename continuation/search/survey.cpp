#include "continuation/search/survey.hpp"

#include "common/kind_table.hpp"
#include "continuation/search/climb.hpp"
#include "continuation/search/essential_border.hpp"
#include "continuation/tracing/polyline.hpp"

#include <numeric>

namespace lagcont {
namespace {

constexpr Interval whole_line{edge_inset / 2, 1 - edge_inset / 2};
/// The lines along the first parameter cut the box into so many strips. They are moved off round values by up
/// to the given share of a strip.
constexpr int strips = 7;
constexpr double row_jitter = 0.1;
/// Half the side of the square around a point of codimension two, scaled. Its sides overlap by the factor.
constexpr double loop_radius = 0.0213;
constexpr double loop_overlap = 1.3;
/// Over such a square only the equilibria within this scaled distance of the point are explored. Those that
/// leave a pitchfork are as far as the square root of its size.
constexpr double loop_reach = 1;
/// A singular point that a line's branch has within this scaled distance is the one that a curve crosses it
/// in.
constexpr double same_crossing = 1e-3;
/// A seed within this scaled distance of a curve's cubic needs no closer look.
constexpr double surely_on_curve = 1e-5;
/// A branch that runs off to infinity gets its rim where the parameters are within this share of their
/// limits.
constexpr double runaway_share = 2e-4;
constexpr int most_branches = 20000;

} // namespace

Survey::Survey(Workspace& workspace, Control control)
    : workspace_(workspace), problem_(workspace.problem()), control_(std::move(control)) {
    for (const double share : {edge_inset, 1 - edge_inset}) {
        add_line(parameter_line(problem_, 1, whole_line, problem_.varied[0].at_share(share)));
        add_row(share);
    }
    for (int k = 1; k < strips; ++k)
        add_row((k + row_jitter * generic_component(k)) / strips);
}

bool Survey::is_row(const SearchLine& line) const {
    return line.role == SearchLine::Role::across && line.slice.free == problem_.size();
}

void Survey::add_row(double share) {
    add_line(parameter_line(problem_, 0, whole_line, problem_.varied[1].at_share(share)));
}

int Survey::add_line(SearchLine line) {
    const SearchLine& added = lines_.emplace_back(std::move(line));
    for (const TracedCurve* curve : curves_)
        cross(*curve, added);
    for (const SearchLine& other : lines_)
        for (const TracedCurve& branch : other.branches)
            cross(branch, added);
    return count(lines_) - 1;
}

void Survey::meet(const TracedCurve& curve) {
    curves_.push_back(&curve);
    for (const SearchLine& line : lines_)
        cross(curve, line);
    if (entry_of(curve.kind).codimension > 0)
        return add_loops(curve);
    add_rims(curve);
    // A branch that reaches neither side, and has no curve to lead on, needs a line of its own.
    const int swept = problem_.size();
    const auto crosses = [&](const SearchLine& line) {
        return line.slice.frozen == swept && !crossings_of(curve, swept, line.slice.value).empty();
    };
    const double middle =
        std::midpoint(curve.vertices.front().x[swept], curve.vertices[curve.vertices.size() / 2].x[swept]);
    if (curve.events.empty() && std::none_of(lines_.begin(), lines_.end(), crosses) &&
        whole_line.contains(problem_.varied[0].share_of(middle)))
        add_line(parameter_line(problem_, 1, whole_line, middle));
}

Seed Survey::scout_seed(const SearchLine& line, const Origin& origin) const {
    return origin.seed(CurveKind::equilibrium, [this, &line, rate = origin.rate] {
        return std::make_unique<Scout>(workspace_, line, rate);
    });
}

void Survey::add_task(const SearchLine& line, Reals x, Metric metric, bool singular) {
    x.resize(problem_.coordinates());
    metric.truncate(problem_.coordinates());
    const auto index =
        std::find_if(lines_.begin(), lines_.end(), [&](const SearchLine& one) { return &one == &line; });
    tasks_.push_back(
        {static_cast<int>(index - lines_.begin()),
         scout_seed(line, {.problem = problem_,
                           .x = std::move(x),
                           .metric = std::move(metric),
                           .entry = singular ? Seed::Entry::preferably_beside : Seed::Entry::at})});
}

void Survey::cross(const TracedCurve& curve, const SearchLine& line) {
    for (Reals& x : crossings_of(curve, *line.slice.frozen, line.slice.value)) {
        // A curve may run along the very edge of the box, as the sweep does if the second parameter starts
        // there.
        if (line.role == SearchLine::Role::across)
            x[line.slice.free] = std::clamp(x[line.slice.free], line.span.low, line.span.high);
        if (!line.span.contains(x[line.slice.free]))
            continue;
        Reals scale = curve.metric.scales(x);
        scale.resize(problem_.size());
        if (line.role != SearchLine::Role::local ||
            (!line.centre.empty() && scaled_distance(x, line.centre, scale) < loop_reach))
            add_task(line, std::move(x), curve.metric, curve.kind == CurveKind::branch_point);
    }
}

bool Survey::on_known_curve(const Seed& seed) const {
    return std::any_of(curves_.begin(), curves_.end(), [&](const TracedCurve* curve) {
        if (curve->kind != seed.kind || curve->vertices[0].x.size() != seed.x.size())
            return false;
        const std::vector<Passage> passages = passages_of(*curve, seed.x);
        return std::any_of(passages.begin(), passages.end(),
                           [](const Passage& passage) { return passage.distance < surely_on_curve; });
    });
}

void Survey::complain(const std::string& what) {
    if (!trouble_)
        trouble_ = what;
}

void Survey::explore(Task task, std::vector<Seed>& seeds) {
    SearchLine& line = lines_[task.line];
    const auto at_seed = [&](const Event& event) {
        return scaled_distance(event.x, task.seed.x, event.scale) < same_crossing;
    };
    for (const TracedCurve& branch : line.branches)
        if (task.seed.direction.empty() && std::any_of(branch.events.begin(), branch.events.end(), at_seed))
            return;
    Tracer tracer(std::move(task.seed));
    if (!tracer.entered() || std::any_of(line.branches.begin(), line.branches.end(),
                                         [&](const TracedCurve& branch) { return tracer.lies_on(branch); }))
        return;
    if (line.branches.empty())
        control_.line_done();
    ++branches_;
    const TracedCurve branch = tracer.trace(control_.trace);
    for (const Warning& warning : branch.warnings)
        if (warning.incomplete) {
            line.whole = false;
            complain(warning.text);
        }
    auto& scout = dynamic_cast<Scout&>(tracer.kind());
    for (const Event& event : branch.events) {
        for (Seed& seed : scout.offspring(branch, event).seeds)
            if (!on_known_curve(seed)) {
                seed.origin = "the point at " + parameters_text(problem_, event.x);
                seeds.push_back(std::move(seed));
            }
        const auto met_before = [&](const TracedCurve& other) {
            return std::any_of(other.events.begin(), other.events.end(), [&](const Event& known) {
                return known.kind() == event.kind() &&
                       scaled_distance(known.x, event.x, event.scale) < surely_on_curve;
            });
        };
        if (std::any_of(line.branches.begin(), line.branches.end(), met_before))
            continue;
        Offspring others = scout.other_branches(event, scout_seed(line, Origin::at(problem_, branch, event)));
        for (Seed& seed : others.seeds)
            tasks_.push_front({task.line, std::move(seed)});
        for (const std::string& failure : others.failures) {
            line.whole = false;
            complain("at " + parameters_text(problem_, event.x) + " " + failure);
        }
    }
    for (const SearchLine& other : lines_)
        if (other.slice.frozen != line.slice.frozen)
            cross(branch, other);
    for (const NearMiss& miss : branch.near_misses)
        if (is_row(line))
            hints_.push_back({task.line, miss, branch.metric});
    line.branches.push_back(branch);
    add_borders(branch);
    if (line.role == SearchLine::Role::across)
        add_rims(branch);
}

/// Where a branch leaves its bounds, or a stable one runs off, the surface of equilibria has an edge of its
/// own.
void Survey::add_rims(const TracedCurve& branch) {
    const int d = problem_.size();
    for (const int side : {0, 1}) {
        int k = side == 0 ? 0 : count(branch.vertices) - 1;
        const Reals& end = branch.vertices[k].x;
        const Reals scale = branch.metric.scales(end);
        int state = -1;
        if (branch.ends[side] == ends::bound &&
            std::none_of(branch.events.begin(), branch.events.end(),
                         [&](const Event& event) { return event.vertex == k; })) {
            for (const Limit& limit : bounds_of(problem_, true))
                if (limit.excess(end) == 0 && branch.vertices[k].tangent[limit.index] != 0)
                    state = limit.index;
        } else if (branch.ends[side] == ends::escaped) {
            const auto settled = [&](const Reals& x) {
                return std::abs(x[d] - end[d]) < runaway_share * problem_.varied[0].range.length() &&
                       std::abs(x[d + 1] - end[d + 1]) < runaway_share * problem_.varied[1].range.length();
            };
            const int inward = side == 0 ? 1 : -1;
            while (k + inward >= 0 && k + inward < count(branch.vertices) &&
                   settled(branch.vertices[k + inward].x))
                k += inward;
            const Reals& x = branch.vertices[k].x;
            const Reals here = branch.metric.scales(x);
            const bool ordinary = k + inward >= 0 && k + inward < count(branch.vertices);
            for (int i = 0; i < d && ordinary && branch.vertices[k].unstable == 0; ++i)
                if (state < 0 || scale[i] / here[i] > scale[state] / here[state])
                    state = i;
        }
        if (state < 0)
            continue;
        const double value = branch.vertices[k].x[state];
        const auto same = [&](const SearchLine& line) {
            return line.slice.frozen == state &&
                   (line.slice.value == value ||
                    (branch.ends[side] == ends::escaped && line.slice.value * value > 0));
        };
        if (std::none_of(lines_.begin(), lines_.end(), same))
            add_line(rim_line(problem_, state, value));
    }
}

void Survey::add_borders(const TracedCurve& branch) {
    for (const int side : {0, 1}) {
        if (branch.ends[side] != ends::essential)
            continue;
        const Reals& end = (side == 0 ? branch.vertices.front() : branch.vertices.back()).x;
        const Reals scale = branch.metric.scales(end);
        const auto passes = [&](const std::vector<Reals>& border) {
            for (int k = 1; k < count(border); ++k)
                if (scaled_distance(border[k - 1], end, scale) + scaled_distance(end, border[k], scale) <
                    (1 + loop_radius) * scaled_distance(border[k - 1], border[k], scale))
                    return true;
            return border.empty();
        };
        if (std::none_of(borders_.begin(), borders_.end(), passes))
            borders_.push_back(essential_border(workspace_, end, branch.metric));
    }
}

void Survey::add_loop(const Reals& centre, const Metric& metric, double radius) {
    Reals scale = metric.scales(centre);
    scale.resize(problem_.coordinates());
    if (std::any_of(loop_centres_.begin(), loop_centres_.end(), [&](const Reals& known) {
            return scaled_distance(known, centre, scale) < loop_radius / 4;
        }))
        return;
    loop_centres_.push_back(centre);
    const auto share = [&](int k, double distance) {
        const int i = problem_.size() + k;
        const VariedParameter& parameter = problem_.varied[k];
        return parameter.share_of(
            std::clamp(centre[i] + distance * scale[i], parameter.range.low, parameter.range.high));
    };
    for (const int free : {0, 1})
        for (const double side : {-1.0, 1.0}) {
            // The sides differ, lest a curve of a symmetric model pass through a corner.
            const double offset =
                share(1 - free,
                      side * radius * (1 + row_jitter * generic_component(free + 2 * (side > 0 ? 1 : 0))));
            if (offset < edge_inset || offset > 1 - edge_inset)
                continue;
            SearchLine line = parameter_line(problem_, free,
                                             {std::max(share(free, -loop_overlap * radius), whole_line.low),
                                              std::min(share(free, loop_overlap * radius), whole_line.high)},
                                             problem_.varied[1 - free].at_share(offset));
            line.role = SearchLine::Role::local;
            line.centre = centre;
            if (line.span.length() > 0)
                add_line(std::move(line));
        }
}

void Survey::add_loops(const TracedCurve& curve) {
    for (const Event& event : curve.events)
        if (entry_of(event.kind()).zero_root)
            add_loop(event.x, curve.metric, loop_radius);
}

/// An island is cut by the line from inside it to the row that passed by.
void Survey::follow(const Hint& hint) {
    const double row = lines_[hint.line].slice.value;
    Interval strip;
    for (const SearchLine& line : lines_)
        if (is_row(line) && line.slice.value != row)
            strip = line.slice.value < row ? Interval{std::max(strip.low, line.slice.value), strip.high}
                                           : Interval{strip.low, std::min(strip.high, line.slice.value)};
    const std::optional<Reals> x = climb(workspace_, hint.miss, hint.metric, strip);
    if (!x)
        return;
    const double there = problem_.varied[1].share_of((*x)[problem_.size() + 1]);
    const double here = problem_.varied[1].share_of(row);
    SearchLine line =
        parameter_line(problem_, 1, {std::min(here, there) - edge_inset, std::max(here, there) + edge_inset},
                       (*x)[problem_.size()]);
    line.role = SearchLine::Role::local;
    add_task(lines_[add_line(std::move(line))], *x, hint.metric, false);
}

std::vector<Seed> Survey::next_seeds() {
    std::vector<Seed> seeds;
    while (seeds.empty() && !(tasks_.empty() && hints_.empty()) && !control_.trace.should_stop()) {
        if (branches_ >= most_branches) {
            complain("the limit on the branches explored is reached");
            break;
        }
        if (tasks_.empty()) {
            follow(hints_.front());
            hints_.pop_front();
        } else {
            Task task = std::move(tasks_.front());
            tasks_.pop_front();
            explore(std::move(task), seeds);
        }
    }
    return seeds;
}

} // namespace lagcont
