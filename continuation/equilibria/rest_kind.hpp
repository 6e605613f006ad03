// What all curves made of equilibria have in common. Their unknowns are the states, the varied parameters,
// and whatever else the kind needs; their stability is that of the characteristic roots.
#pragma once

#include "continuation/equilibria/problem_space.hpp"
#include "continuation/equilibria/root_tracker.hpp"
#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

/// A workspace that is borrowed, or made for the holder alone.
class WorkspaceHandle {
public:
    WorkspaceHandle(Workspace& borrowed) : workspace_(&borrowed) {}
    WorkspaceHandle(const Problem& problem)
        : own_(std::make_unique<Workspace>(problem)), workspace_(own_.get()) {}

    Workspace& operator*() const { return *workspace_; }

private:
    std::unique_ptr<Workspace> own_;
    Workspace* workspace_;
};

class RestKind : public Kind {
public:
    /// `rate` is a typical size of a root, if one is known, and otherwise 0.
    RestKind(WorkspaceHandle space, double rate)
        : workspace_(std::move(space)), tracker_(*workspace_, rate, [this](const Reals& x, RootList& roots) {
              add_critical_roots(x, roots);
          }) {}

    Evaluator::Fit adapt(const Reals& x) final { return workspace().evaluator().adapt(x); }
    [[nodiscard]] Failure failure() const final { return workspace().evaluator().failure(); }
    [[nodiscard]] double accuracy() const final { return workspace().evaluator().accuracy(); }
    StabilityTracker& stability() final { return tracker_; }
    /// Whether the equations that pins have replaced still hold.
    [[nodiscard]] bool persists(const Station& station, const Reals& scale) const override;
    [[nodiscard]] std::string place_text(const Reals& x) const final { return parameters_text(problem(), x); }

protected:
    /// The roots that the curve's equations keep on the imaginary axis.
    virtual void add_critical_roots(const Reals& /*x*/, RootList& /*roots*/) const {}

    [[nodiscard]] Workspace& workspace() const { return *workspace_; }
    [[nodiscard]] const Problem& problem() const { return workspace().problem(); }
    /// The problem's limits and settings, with nothing yet that can happen.
    [[nodiscard]] Rules plain_rules(std::vector<int> parameters) const;
    /// Evaluates at x, and fills in the first rows with the equilibrium equations.
    bool equilibrium_rows(std::span<const double> x, std::span<double> residual,
                          std::vector<Entry<double>>& jacobian);

private:
    WorkspaceHandle workspace_;
    RootTracker tracker_;
};

/// An equilibrium from which a curve is to start.
struct Origin {
    const Problem& problem; ///< Must outlive the seed.
    Reals x;                ///< The states and the varied parameters.
    Metric metric;          ///< For those.
    int multiplicity = 1;
    double rate = 0; ///< As for RestKind.
    Seed::Entry entry = Seed::Entry::at;

    /// A special point of `parent`. At one of codimension two, the new curve's equations are often singular.
    static Origin at(const Problem& problem, const TracedCurve& parent, const Event& event);
    [[nodiscard]] Seed seed(CurveKind kind, std::function<std::unique_ptr<Kind>()> make) const {
        return {.kind = kind, .make = std::move(make), .x = x, .metric = metric, .entry = entry};
    }
};

} // namespace lagcont
