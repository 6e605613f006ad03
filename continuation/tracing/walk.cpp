#include "continuation/tracing/walk.hpp"

#include "common/format.hpp"
#include "continuation/tracing/end_point.hpp"
#include "continuation/tracing/essential_end.hpp"

namespace lagcont {
namespace {

constexpr int most_remeshings = 8; ///< At one station.
/// A curve has made progress when it has found a special point, or has gone this far.
constexpr double least_progress = 0.01;
/// After so many refused steps toward one point, it is placed as well as it can be.
constexpr int most_failed_locations = 40;
/// Of a refused step's length, for the next: after landing on a neutral point, and after failing to locate
/// one.
constexpr double share_after_neutral = 0.71;
constexpr double share_after_failed_location = 0.3;
/// Of the least essential margin: what a step aims at after one has gone too far.
constexpr double share_of_margin = 0.8;

} // namespace

Walk::Walk(const Shared& shared, Station start, Observation there)
    : shared_(shared), kind_(shared.tools.kind), rules_(shared.tools.rules), allowance_(rules_.allowance),
      here_(std::move(there)), driver_(shared.tools.corrector, shared.metric, rules_.limits, std::move(start),
                                       rules_.purpose, placed_log()) {
    const Station& first = driver_.station();
    if (rules_.essential && kind_.adapt(first.x) != Evaluator::Fit::failed)
        margin_ = kind_.stability().essential_margin();
    half_.vertices.push_back({first.x, first.tangent, here_.modes.reported(), here_.readings.traits});
}

Driver::Log Walk::placed_log() const {
    if (!shared_.control.log)
        return {};
    return [this](const std::string& line) {
        shared_.control.log(fmt::format("  at {}: {}", kind_.place_text(driver_.station().x), line));
    };
}

std::optional<Observation> Walk::observe(const Driver::Proposal& proposal) {
    const Step& step = proposal.step;
    const bool resolved = kind_.stability().linearize(step.to().x);
    Observation there{.readings = kind_.read(step.to(), step.scale())};
    there.modes = kind_.stability().advance(here_.modes, step);
    there.modes.stability.confirmed = there.modes.stability.confirmed && resolved;
    for (int k = 0; k < count(rules_.tests); ++k)
        there.test_slopes.push_back((there.readings.tests[k].value - here_.readings.tests[k].value) /
                                    step.length());

    const Review review = review_step(here_.modes, there, rules_, leaping_);
    longest_next_ = review.longest_next;
    if (review.objection && step.length() > corner_length) {
        driver_.refuse(review.objection->length, review.objection->reason);
        return std::nullopt;
    }
    const bool miscount = review.objection && review.objection->miscount;
    const bool newly_unconfirmed = !there.modes.stability.confirmed && here_.modes.stability.confirmed;
    if (proposal.landed != nullptr && proposal.end == ends::range && (miscount || newly_unconfirmed)) {
        driver_.refuse_landing(proposal, "the roots jump on the edge of the range");
        return std::nullopt;
    }
    if (miscount)
        shared_.warnings.add(
            step.to().x,
            "the number of unstable roots changes with no root crossing the axis: the equations are "
            "not smooth there, or the point is degenerate",
            false);
    const bool landed_on_boundary = !leaping_ && there.modes.has_neutral() && !here_.modes.has_neutral();
    // A crowd of modes that cross together may be too many to find, but in shorter steps they cross one by
    // one.
    if (newly_unconfirmed && there.modes.stability.unstable != here_.modes.stability.unstable &&
        step.length() > short_step) {
        driver_.refuse(retry_share * step.length(), "the count has changed, and cannot be confirmed");
        return std::nullopt;
    }
    if ((landed_on_boundary || newly_unconfirmed) && !proposal.end &&
        !std::exchange(shortened_for_neutral_, true)) {
        driver_.refuse(share_after_neutral * step.length(), "a root is too close to the axis to be counted");
        return std::nullopt;
    }
    return there;
}

void Walk::record(Event event) {
    allowance_.renew();
    TracedVertex vertex{event.x, event.tangent, event.unstable, kind_.traits_at(event.x)};
    vertex.traits.stable_side = half_.vertices.back().traits.stable_side;
    const bool last_is_special =
        !half_.events.empty() && half_.events.back().vertex + 1 == count(half_.vertices);
    if (half_.vertices.size() > 1 && !last_is_special &&
        scaled_distance(half_.vertices.back().x, event.x, event.scale) < same_solution)
        half_.vertices.pop_back();
    kind_.describe(event, vertex.traits);
    vertex.x = event.x;
    vertex.tangent = event.tangent;
    event.vertex = count(half_.vertices);
    half_.vertices.push_back(std::move(vertex));
    half_.events.push_back(std::move(event));
}

std::optional<End> Walk::consider(const Driver::Proposal& proposal) {
    const Step& step = proposal.step;
    if (!kind_.persists(step.to(), step.scale()))
        return ends::not_persistent;
    if (!kind_.resolved(step.to(), proposal.end.has_value()) && step.length() > short_step) {
        driver_.refuse(retry_share * step.length(), "the mesh does not suit the end of the step");
        return std::nullopt;
    }
    const double margin = rules_.essential ? kind_.stability().essential_margin() : 1;
    if (margin < std::min(least_essential_margin, margin_) / 2) {
        const double aim = std::min(least_essential_margin, margin_) * share_of_margin;
        driver_.refuse(step.length() * (margin_ - aim) / (margin_ - std::max(margin, -1.0)),
                       "the difference operator loses its strong stability");
        return std::nullopt;
    }
    std::optional<Observation> there = observe(proposal);
    if (!there)
        return std::nullopt;
    const bool insist = step.length() < corner_length || failed_locations_ > most_failed_locations;
    StepFindings findings =
        find_events({shared_.tools, step, here_, *there, insist}, proposal.crossed, shared_.landmarks);
    if (findings.failure) {
        ++failed_locations_;
        driver_.refuse(share_after_failed_location * step.length(), *findings.failure);
        return std::nullopt;
    }
    shared_.warnings.check_confirmed(step.to().x, there->modes);
    failed_locations_ = findings.events.empty() ? failed_locations_ : 0;
    for (Event& event : findings.events)
        record(std::move(event));
    if (rules_.purpose == Driver::Purpose::explore)
        for (const Root& mode : receding_modes(here_.modes, there->modes, rules_.max_unstable))
            half_.near_misses.push_back({step.from().x, step.from().tangent, mode});
    if (proposal.crossed == nullptr) {
        kind_.stability().recycle(std::exchange(here_, std::move(*there)).modes);
        const double margin_before = std::exchange(margin_, margin);
        const bool near = margin < std::min(least_essential_margin, margin_before) && !proposal.end;
        const std::optional<Reals> end =
            near ? essential_end(shared_.tools, step, margin_before, margin) : std::nullopt;
        const std::optional<End> interruption = move_on(proposal, findings.moved || near);
        if (!end)
            return interruption;
        half_.vertices.push_back({*end, step.to().tangent, std::nullopt, kind_.traits_at(*end)});
        return ends::essential;
    }
    if (findings.end) {
        findings.end->traits = kind_.traits_at(findings.end->x);
        findings.end->traits.stable_side = here_.readings.traits.stable_side;
        half_.vertices.push_back(std::move(*findings.end));
    }
    return proposal.crossed->end;
}

std::optional<End> Walk::move_on(const Driver::Proposal& proposal, bool evaluated_elsewhere) {
    const Step& step = proposal.step;
    const Station& station = step.to();
    if (rules_.anchored && (!evaluated_elsewhere ||
                            shared_.tools.corrector.correct(station.x, station.tangent, step.scale(), {})))
        kind_.anchor(step.scale());
    half_.vertices.push_back({station.x, station.tangent, here_.modes.reported(), here_.readings.traits});
    shortened_for_neutral_ = false;
    travelled_ += step.length();
    if (travelled_ > least_progress) {
        travelled_ = 0;
        allowance_.renew();
    }
    if (const Landmark* landmark = unreachable_landmark(step, shared_.landmarks)) {
        shared_.warnings.add(
            station.x,
            "the equations become singular to rounding: the curve is joined to the highly "
            "symmetric point ahead by a straight line, and other branches there may be missing",
            true);
        record(landmark->event);
        return landmark->end;
    }
    Outlook outlook = kind_.outlook(step);
    if (outlook.arrival && !proposal.end) {
        if (outlook.arrival->end == ends::closed)
            half_.vertices.back() = half_.vertices.front();
        if (std::optional<TracedVertex>& last = outlook.arrival->vertex) {
            last->unstable = half_.vertices.back().unstable;
            half_.vertices.push_back(std::move(*last));
        }
        return outlook.arrival->end;
    }
    // The conditioning is lost toward an end too, which must not be leapt over.
    const double leap = outlook.longest_next < 1 ? 0 : leap_length(step, shared_.landmarks);
    leaping_ = leap > 0;
    driver_.accept(proposal, std::min(longest_next_, outlook.longest_next), leap);
    const std::optional<End> interruption = shared_.control.interrupt(count(half_.vertices));
    if (proposal.end)
        return std::nullopt;
    if (interruption) {
        shared_.warnings.add(station.x,
                             interruption == ends::limit ? "the curve is cut short by the limit on points"
                                                         : "the run was stopped",
                             true);
        return interruption;
    }
    if (remesh())
        return std::nullopt;
    return shared_.warnings.stall(station.x, "it is lost on the new mesh");
}

/// False if the kind has changed its unknowns, and the curve cannot be found in the new ones.
bool Walk::remesh() {
    for (int round = 0; round < most_remeshings; ++round) {
        const Transfer transfer = kind_.remesh(driver_.station(), shared_.metric);
        if (!transfer)
            break;
        remeshed_ = true;
        if (!driver_.change_unknowns(transfer))
            return false;
        const Station& station = driver_.station();
        // A test function may change its size and its sign with the unknowns.
        here_.readings = kind_.read(station, shared_.metric.scales(station.x));
        half_.vertices.back() = {station.x, station.tangent, here_.modes.reported(), here_.readings.traits};
    }
    return true;
}

/// Closes a half that the driver could take no further.
End Walk::conclude() {
    const End why = driver_.end();
    const Reals end = driver_.last_point();
    if (why == ends::stalled)
        shared_.warnings.stall(end, driver_.last_failure());
    if (why == ends::escaped) {
        // Toward a delay of 0 a frequency may grow without bound. No state does, and the curve ends at that
        // edge.
        Reals tangent = driver_.station().tangent;
        for (int i = rules_.states; i < count(tangent); ++i)
            tangent[i] =
                std::find(rules_.parameters.begin(), rules_.parameters.end(), i) != rules_.parameters.end()
                    ? tangent[i]
                    : 0;
        const Reals scale = shared_.metric.scales(end);
        const auto near = [&](const Limit& limit) {
            return limit.end == ends::range && -limit.excess(end) < singular_clearance * scale[limit.index];
        };
        if (!shared_.metric.escaping(end, tangent) &&
            std::any_of(rules_.limits.begin(), rules_.limits.end(), near))
            return ends::domain;
    }
    if (why == ends::closed || why == ends::escaped || why == ends::stalled)
        return why;
    std::vector<Event> events = events_at_end(kind_, rules_, driver_, here_, shared_.metric.scales(end));
    for (Event& event : events)
        record(std::move(event));
    if (!events.empty())
        return why;
    if (driver_.remainder() > coincidence)
        half_.vertices.push_back(half_.vertices.back());
    half_.vertices.back().x = end;
    return why;
}

HalfCurve Walk::run() {
    const Metric before = shared_.metric;
    std::optional<End> end;
    const std::optional<End> cut_short = shared_.warnings.guard(driver_.station().x, [&] {
        while (!end) {
            std::optional<Driver::Proposal> proposal = driver_.propose();
            end = proposal ? consider(*proposal) : conclude();
            if (proposal)
                driver_.recycle(std::move(*proposal));
        }
    });
    half_.end = cut_short ? *cut_short : *end;
    // The sizes that the states reach on their way to infinity say nothing of those that matter elsewhere.
    if (half_.end == ends::escaped && !remeshed_)
        shared_.metric = before;
    return std::move(half_);
}

} // namespace lagcont
