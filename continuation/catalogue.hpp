// Collects traced curves into a Diagram: labels them, and lists each special point once.
#pragma once

#include "event.hpp"

#include <map>

namespace lagcont {

class Catalogue {
public:
    explicit Catalogue(const Problem& problem);

    struct NewPoint {
        const Event* event;
        std::string label;
    };

    /// Returns the curve's special points that were not yet listed.
    std::vector<NewPoint> add(const TracedCurve& curve);
    void warn(std::string message, bool incomplete);
    Diagram take() { return std::move(diagram_); }

private:
    [[nodiscard]] Vertex vertex_at(const Reals& x) const;
    [[nodiscard]] SpecialPoint point_from(const TracedCurve& curve, const Event& event) const;
    [[nodiscard]] int find(const SpecialPoint& point, const Event& event, bool closed) const;
    std::string next_label(const std::string& prefix);

    const Problem& problem_;
    Diagram diagram_;
    std::vector<Event> events_; ///< For each listed point, as it was first found.
    std::map<std::string, int> used_labels_;
};

} // namespace lagcont
