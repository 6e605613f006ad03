#include "diagram/formats/summary.hpp"

#include "common/format.hpp"
#include "common/kind_table.hpp"
#include "common/listing.hpp"
#include "common/numbers.hpp"

#include <algorithm>
#include <set>

namespace lagcont {
namespace {

constexpr int most_listed = 8;
constexpr int usual_digits = 4;
constexpr int most_digits = 15;

using Span = std::pair<double, double>;

/// The values of the swept parameter over each unbroken stable part of the branch.
std::vector<Span> stable_spans(const Curve& branch) {
    std::vector<Span> spans;
    bool within = false;
    for (int k = 0; k + 1 < count(branch.vertices); ++k) {
        const Vertex& a = branch.vertices[k];
        const Vertex& b = branch.vertices[k + 1];
        const bool stable = a.unstable == 0 && b.unstable == 0;
        if (stable && !within)
            spans.emplace_back(a.parameters[0], a.parameters[0]);
        if (stable)
            spans.back() = {std::min(spans.back().first, b.parameters[0]),
                            std::max(spans.back().second, b.parameters[0])};
        within = stable;
    }
    // A closed branch may have been started in the middle of a stable part.
    if (within && spans.size() > 1 && branch.ends.at(0) == "closed" && branch.vertices[1].unstable == 0) {
        spans[0] = {std::min(spans[0].first, spans.back().first),
                    std::max(spans[0].second, spans.back().second)};
        spans.pop_back();
    }
    std::erase_if(spans, [](const Span& span) { return span.first == span.second; });
    std::sort(spans.begin(), spans.end());
    return spans;
}

/// Enough to tell the ends apart.
int digits_for(const std::vector<Span>& spans) {
    std::set<double> ends;
    for (const auto& [low, high] : spans)
        ends.insert({low, high});
    const auto distinct_with = [&](int digits) {
        std::set<std::string> texts;
        for (const double end : ends)
            texts.insert(fmt::format("{:.{}g}", end, digits));
        return texts.size();
    };
    int digits = usual_digits;
    while (distinct_with(digits) < distinct_with(most_digits - 5))
        ++digits;
    return digits;
}

std::string joined(std::vector<std::string> parts, const char* last_word) {
    if (parts.size() < 2)
        return listing(parts);
    const std::string last = std::move(parts.back());
    parts.pop_back();
    return fmt::format("{} {} {}", listing(parts), last_word, last);
}

} // namespace

std::string values_text(const std::vector<std::string>& names, const std::vector<double>& values,
                        int digits) {
    std::vector<std::string> parts;
    for (int i = 0; i < std::min(count(names), most_listed); ++i)
        parts.push_back(fmt::format("{} = {:.{}g}", names[i], values[i] + 0.0, digits));
    return listing(parts) + (count(names) > most_listed ? ", ..." : "");
}

std::string stability_text(const Diagram& diagram, const Curve& branch) {
    if (diagram.parameters.empty() || branch.vertices.size() == 1)
        return branch.vertices.at(0).unstable == 0 ? "stable" : "unstable";
    const std::string& name = diagram.parameters[0];
    const double first = branch.vertices[0].parameters[0];
    const Range range = diagram.ranges.empty() ? Range{-infinity, infinity} : diagram.ranges[0];
    const double rounding = diagram.ranges.empty() ? 0 : 1e3 * epsilon * (range.to - range.from);
    const bool periodic = entry_of(branch.kind).periodic;
    if (std::all_of(branch.vertices.begin(), branch.vertices.end(),
                    [&](const Vertex& vertex) { return std::abs(vertex.parameters[0] - first) <= rounding; }))
        return fmt::format("a {} at {} = {:.{}g}", periodic ? "family of orbits" : "line of equilibria", name,
                           first + 0.0, usual_digits);
    const bool unknown = periodic && std::any_of(branch.vertices.begin(), branch.vertices.end(),
                                                 [](const Vertex& v) { return !v.unstable; });
    const std::vector<Span> spans = stable_spans(branch);
    if (spans.empty())
        return unknown ? "unstable, or unknown" : "unstable";
    const int digits = digits_for(spans);
    const auto number = [&](double value) { return fmt::format("{:.{}g}", value + 0.0, digits); };
    std::vector<std::string> parts;
    for (const auto& [low, high] : spans)
        if (low <= range.from)
            parts.push_back(high >= range.to ? "all " + name : fmt::format("{} < {}", name, number(high)));
        else
            parts.push_back(high >= range.to ? fmt::format("{} > {}", name, number(low))
                                             : fmt::format("{} < {} < {}", number(low), name, number(high)));
    if (count(parts) > most_listed) {
        parts[most_listed - 1] = fmt::format("{} more intervals", count(parts) - most_listed + 1);
        parts.resize(most_listed);
    }
    return "stable for " + joined(parts, "and") + (unknown ? "; in part unknown" : "");
}

std::string zeros_text(const Diagram& diagram, const Curve& branch) {
    std::vector<std::string> zeros;
    for (int i = 0; i < count(diagram.variables); ++i)
        if (std::all_of(branch.vertices.begin(), branch.vertices.end(), [&](const Vertex& v) {
                return v.period ? v.min[i] == 0 && v.max[i] == 0 : v.state[i] == 0;
            }))
            zeros.push_back(diagram.variables[i]);
    if (count(zeros) > most_listed / 2)
        return zeros.size() == diagram.variables.size() ? "all variables 0"
                                                        : fmt::format("{} variables 0", zeros.size());
    return zeros.empty() ? "" : listing(zeros, " = ") + " = 0";
}

std::string regions_text(const Diagram& diagram) {
    std::set<int> numbers;
    for (const Region& region : diagram.regions)
        if (region.stable)
            numbers.insert(*region.stable);
    if (numbers.empty())
        return "";
    std::vector<std::string> parts;
    parts.reserve(numbers.size());
    for (const int number : numbers)
        parts.push_back(std::to_string(number));
    return fmt::format("The plane of {} has {} region{}, with {} stable equilibri{}.",
                       joined(diagram.parameters, "and"), diagram.regions.size(),
                       diagram.regions.size() == 1 ? "" : "s", joined(parts, "or"),
                       numbers == std::set{1} ? "um" : "a");
}

std::vector<std::string> sentences_of(const Diagram& diagram) {
    constexpr int digits = 6;
    constexpr int most_branches = 25;
    std::vector<std::string> sentences = diagram.notes;
    if (diagram.start)
        sentences.push_back(fmt::format("The first equilibrium is {}{}{}.",
                                        values_text(diagram.variables, diagram.start->state, digits),
                                        diagram.parameters.empty() ? "" : " at ",
                                        values_text(diagram.parameters, diagram.start->parameters, digits)));
    int branches = 0;
    for (const Curve& curve : diagram.curves) {
        if (entry_of(curve.kind).codimension > 0 || curve.vertices.empty() || ++branches > most_branches)
            continue;
        const std::string zeros = zeros_text(diagram, curve);
        sentences.push_back(fmt::format(
            "The {} {}{} is {}.",
            curve.kind == CurveKind::cycle ? entry_of(curve.kind).noun : "branch of equilibria", curve.label,
            zeros.empty() ? "" : ", with " + zeros + ",", stability_text(diagram, curve)));
    }
    if (branches > most_branches)
        sentences.push_back(fmt::format("There are {} more branches.", branches - most_branches));
    if (const std::string regions = regions_text(diagram); !regions.empty())
        sentences.push_back(regions);
    return sentences;
}

} // namespace lagcont
