// Searches the box for the curves that the sweep does not lead to.
//
// A curve reaches an edge, ends at a point of codimension two, or is closed. So the equilibria are explored
// along the four edges and along lines across the box; around each point at which a real root is 0; and
// toward any island that a near miss on those lines hints at (climb.hpp). Every special point on a line that
// no known curve passes is the seed of a new curve. In turn every curve gives the lines that it crosses an
// equilibrium to start from, which leads to all the equilibria that are connected to the start.
#pragma once

#include "continuation/search/line.hpp"
#include "continuation/tracing/tracer.hpp"

#include <deque>

namespace lagcont {

class Survey {
public:
    struct Control {
        TraceControl trace;
        std::function<void()> line_done;
    };

    Survey(Workspace& workspace, Control control);

    /// Takes note of a curve of the diagram, which must outlive the survey.
    void meet(const TracedCurve& curve);
    /// Adds a line at this share of the second parameter's axis.
    void add_row(double share);
    /// Explores from an equilibrium on a line that need not be connected to any known one.
    void start_on(const SearchLine& line, const Reals& x, const Metric& metric) {
        add_task(line, x, metric, false);
    }
    /// Explores until seeds turn up. They may be on known curves. Empty when nothing is left to explore.
    std::vector<Seed> next_seeds();

    [[nodiscard]] const std::deque<SearchLine>& lines() const { return lines_; }
    /// Where a neutral equation loses its strong stability. An empty one could not be followed.
    [[nodiscard]] const std::vector<std::vector<Reals>>& borders() const { return borders_; }
    /// Whether the line is one of those along the first parameter, from edge to edge.
    [[nodiscard]] bool is_row(const SearchLine& line) const;
    /// The first thing that went wrong, if anything did.
    [[nodiscard]] const std::optional<std::string>& trouble() const { return trouble_; }

private:
    struct Task {
        int line;
        Seed seed;
    };
    struct Hint {
        int line;
        NearMiss miss;
        Metric metric;
    };

    int add_line(SearchLine line);
    void add_task(const SearchLine& line, Reals x, Metric metric, bool singular);
    [[nodiscard]] Seed scout_seed(const SearchLine& line, const Origin& origin) const;
    void cross(const TracedCurve& curve, const SearchLine& line);
    void explore(Task task, std::vector<Seed>& seeds);
    void add_rims(const TracedCurve& branch);
    void add_borders(const TracedCurve& branch);
    void add_loop(const Reals& centre, const Metric& metric, double radius);
    void add_loops(const TracedCurve& curve);
    void follow(const Hint& hint);
    [[nodiscard]] bool on_known_curve(const Seed& seed) const;
    void complain(const std::string& what);

    Workspace& workspace_;
    const Problem& problem_;
    Control control_;
    std::deque<SearchLine> lines_;
    std::vector<const TracedCurve*> curves_;
    std::deque<Task> tasks_;
    std::deque<Hint> hints_;
    std::vector<Reals> loop_centres_;
    std::vector<std::vector<Reals>> borders_;
    int branches_ = 0;
    std::optional<std::string> trouble_;
};

} // namespace lagcont
