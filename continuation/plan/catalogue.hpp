// Collects traced curves into a Diagram: labels them, and lists each special point once.
#pragma once

#include "continuation/tracing/event.hpp"

#include <map>

namespace lagcont {

class Catalogue {
public:
    explicit Catalogue(const Problem& problem);

    struct NewPoint {
        const Event* event;
        std::string label;
    };

    /// Returns the curve's special points that no curve of its kind had met before.
    std::vector<NewPoint> add(const TracedCurve& traced);
    void warn(std::string message, bool incomplete);
    Diagram take();

private:
    struct Record {
        Event event;                               ///< As it was first found.
        std::vector<std::pair<int, int>> vertices; ///< Each curve through it, and its index there.
    };

    /// Returns the point's label if no curve of this kind has met it before.
    std::optional<std::string> list(const TracedCurve& traced, const Event& event);
    [[nodiscard]] Vertex vertex_at(const Reals& x) const;
    [[nodiscard]] SpecialPoint point_from(const Event& event) const;
    [[nodiscard]] int find(const SpecialPoint& point, const Event& event, bool closed) const;
    std::string next_label(const std::string& prefix);

    const Problem& problem_;
    Diagram diagram_;
    std::vector<Record> records_; ///< One for each listed point.
    std::map<std::string, int> used_labels_;
};

} // namespace lagcont
