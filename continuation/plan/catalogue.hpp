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

    /// Returns the curve's special points that no curve of its kind had met before. It must outlive the
    /// catalogue.
    std::vector<NewPoint> add(const TracedCurve& traced);
    void set_start(const Reals& x) { diagram_.start = vertex_at(x); }
    /// Lists the points that were deferred. From here on, what falls short gets a warning but leaves the
    /// diagram complete: the exit status of a model does not depend on how much more a release searches for.
    void begin_search();
    /// From here on, what falls short makes the diagram incomplete again.
    void end_search() { lenient_ = false; }
    [[nodiscard]] bool lists_deferred() const { return searching_; }
    [[nodiscard]] bool lenient() const { return lenient_; }
    /// Those that are listed, each with its label.
    [[nodiscard]] std::vector<std::pair<Event, std::string>> points_of(PointKind kind) const;
    void warn(std::string message, bool incomplete);
    /// A warning that makes the diagram incomplete even during the search.
    void warn_always(std::string message);

    /// Makes each point a vertex of the curves that pass through it without having noticed it.
    void join_points_to_curves();
    [[nodiscard]] const std::vector<Curve>& curves() const { return diagram_.curves; }
    Diagram take();

private:
    struct Record {
        Event event; ///< As it was first found.
        std::vector<std::pair<int, int>>
            vertices;           ///< Each curve through it, and its index in the traced curve.
        int curves_checked = 0; ///< For passing through it.
    };
    /// A point between two vertices of a traced curve.
    struct Insertion {
        double place; ///< The index of the vertex before it, plus the share of the way to the next.
        int point;
        std::optional<double> omega;
    };

    /// Returns the point's label if no curve of this kind has met it before.
    std::optional<std::string> list(int curve, const Event& event);
    [[nodiscard]] Vertex vertex_at(const Reals& x) const;
    [[nodiscard]] SpecialPoint point_from(const Event& event) const;
    [[nodiscard]] int find(const SpecialPoint& point, const Event& event, bool closed) const;
    [[nodiscard]] std::optional<Insertion> passage(int curve, int point) const;
    /// Makes the diagram's curve from the traced one, with the points as they are now listed.
    void write_curve(int index);
    /// Moves the extrapolated end of a curve of orbits onto the listed point that it stands for.
    void join_end(const TracedCurve& traced, End end, const Reals& x, Vertex& vertex) const;
    std::string next_label(const std::string& prefix);

    const Problem& problem_;
    Diagram diagram_;
    std::vector<const TracedCurve*> traced_;
    std::vector<std::vector<Insertion>> insertions_; ///< For each curve.
    std::vector<Record> records_;                    ///< One for each listed point.
    std::map<std::string, int> used_labels_;
    bool searching_ = false;
    bool lenient_ = false; ///< What falls short leaves the diagram complete.
};

} // namespace lagcont
