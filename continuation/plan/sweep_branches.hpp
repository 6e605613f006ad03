// Starts the branches of the sweep: from the model's guesses, and from equilibria that are not connected to
// those. Unless all equilibria are asked for, the first such one is only mentioned.
#pragma once

#include "continuation/equilibria/start.hpp"
#include "continuation/plan/collection.hpp"
#include "continuation/search/survey.hpp"

namespace lagcont {

class SweepBranches {
public:
    SweepBranches(Workspace& workspace, Collection& collection, Catalogue& catalogue)
        : workspace_(workspace), problem_(workspace.problem()), collection_(collection),
          catalogue_(catalogue) {}

    /// `problem` is the run's own, or a copy of it with pins that outlives the run.
    void plant(const Problem& problem, const Start& start, const std::string& origin);

    /// Traces what is planted, and the branches that those touch. False if the run was cut short.
    bool trace();

    // `first` is the first equilibrium of the run.
    /// By deflation at several values of the swept parameter. False if the run was cut short.
    bool look_along_sweep(const Start& first);
    /// The same on the survey's rows, which then explores what is found.
    void look_along_rows(Survey& survey, const Start& first);
    /// Among the equilibria that the survey has reached by way of the second parameter. True if one was
    /// planted.
    bool look_where_lines_cross(const Survey& survey, const Start& first);

private:
    [[nodiscard]] Seed seed_at(const Problem& problem, const Start& start, const std::string& origin) const;

    void add_lone(const Start& start);
    /// The equilibria that these curves have at the parameters of `point`.
    template <class Curves>
    std::vector<Reals> known_at(const Curves& curves, const Reals& point, const Reals& sizes);
    [[nodiscard]] bool wants_more() const;
    /// Plants it or mentions it, unless it is on a known branch. True if it was planted.
    bool offer(const Start& start);

    Workspace& workspace_;
    const Problem& problem_;
    Collection& collection_;
    Catalogue& catalogue_;
    int offered_ = 0;
    int traced_ = 0;
    std::vector<Reals> crossings_seen_;
};

} // namespace lagcont
