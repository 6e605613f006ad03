// What a run returns, as plain values. docs/commands.md describes the same fields as they are written to
// JSON.
#pragma once

#include <array>
#include <complex>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace lagcont {

enum class PointKind {
    hopf,
    fold,
    branch_point,
    bogdanov_takens,
    cusp,
    generalized_hopf,
    zero_hopf,
    hopf_hopf,
    period_doubling,
    cycle_fold,
    torus,
    cycle_branch_point
};
enum class CurveKind { equilibrium, hopf, fold, branch_point, cycle, period_doubling, cycle_fold, torus };

/// A point of a curve.
struct Vertex {
    std::vector<double> parameters; ///< In the order of Diagram::parameters.
    std::vector<double> state;      ///< In the order of Diagram::variables.
    std::optional<int> unstable;    ///< Roots right of the axis, the critical ones aside. Empty means "more".
    std::optional<double> omega;    ///< The frequency of a critical pair.
    std::optional<double> l1;       ///< The first Lyapunov coefficient, where it is defined.
    /// Set if the point is a periodic orbit. Then `state` is its mean, and `unstable` counts the multipliers
    /// outside the unit circle, or is empty if that is unknown.
    std::optional<double> period;
    std::vector<double> min; ///< Of each variable along that orbit.
    std::vector<double> max;
    /// On a branch of orbits, a coarse table of that orbit for the report: the times, then the first few
    /// variables. It is not saved in result.json.
    std::vector<std::vector<float>> sketch;
};

struct SpecialPoint {
    std::string label;
    PointKind kind = PointKind::hopf;
    std::string curve; ///< The label of the curve on which it was found.
    Vertex at;
    int multiplicity = 1;
    std::optional<double> error;     ///< Estimated absolute error of the parameters. Empty means unknown.
    std::optional<double> omega2;    ///< The higher frequency of a Hopf-Hopf point.
    std::optional<double> quadratic; ///< The quadratic coefficient of a fold.
    std::string type;                ///< Of a branch point: "transcritical", "pitchfork" or "multiple".
};

struct Curve {
    std::string label;
    CurveKind kind = CurveKind::equilibrium;
    std::vector<Vertex> vertices;
    std::vector<std::string> ends; ///< Why the curve ends at its first and at its last vertex.
    /// In two parameters: the side, walking from the first vertex to the last, on which the critical roots
    /// are stable. +1 is left, -1 is right, 0 is neither or unknown. One entry per vertex.
    std::vector<int> stable_side;
};

/// The range of a varied parameter.
struct Range {
    double from = 0;
    double to = 0;
    bool logarithmic = false;
};

/// A part of the plane of the two parameters that no stability boundary crosses.
struct Region {
    std::optional<int> stable;     ///< The number of stable equilibria. Empty means unknown.
    std::vector<std::string> zero; ///< The variables that are 0 in each of them.
    int variant = 0; ///< Differs between neighbours that are alike in both, but not in their branch.
    /// Closed polygons of pairs of parameters. A point is in the region if it is inside an odd number of
    /// them.
    std::vector<std::vector<std::array<double, 2>>> outlines;
};

/// A periodic orbit in full.
struct Orbit {
    std::string curve; ///< The label of its branch.
    Vertex at;
    /// Largest first, without the trivial one. Empty also if they cannot be trusted.
    std::vector<std::complex<double>> multipliers;
    double error = 0;      ///< Estimated, of the period and of each variable, relative to their sizes.
    std::vector<double> t; ///< From 0 to the period.
    std::vector<std::vector<double>> state; ///< For each variable, its value at each time.
};

struct Diagram {
    std::string name;
    std::string model; ///< The model as run, as JSON text.
    std::vector<std::string> parameters;
    std::vector<std::string> variables;
    std::vector<SpecialPoint> points;
    std::vector<Curve> curves;
    std::vector<std::string> warnings;
    bool complete = true;      ///< False if a curve stalled, a count went unconfirmed or a limit was reached.
    std::vector<Range> ranges; ///< In the order of `parameters`. Empty in a result of release 0.1.0.
    std::optional<Vertex> start;    ///< The first equilibrium.
    std::vector<Region> regions;    ///< Empty unless the box was searched.
    std::vector<std::string> notes; ///< The conserved totals and the rotation that were taken out.
    bool cycles = false;            ///< Whether periodic orbits were asked for.
    std::vector<Orbit> orbits;      ///< At the values of the swept parameter that were asked for.
};

struct CharacteristicRoot {
    std::complex<double> value;
    /// Estimated distance from a root of the delay equation. Empty means unknown.
    std::optional<double> error;
};

/// An equilibrium and its rightmost characteristic roots.
struct Roots {
    std::string name;
    std::vector<std::string> variables;
    std::vector<double> state;
    int unstable = 0;
    std::vector<CharacteristicRoot> roots; ///< Rightmost first; both members of a pair; repeated if multiple.
    std::vector<std::string> warnings;
    bool complete = true;           ///< False if the count could not be confirmed.
    std::vector<std::string> notes; ///< Those of a Diagram, and one if the equation is neutral.
};

enum class Behaviour { neither, settles, oscillates };

/// A solution in time.
struct Solution {
    std::string name;
    std::string model; ///< The model as run, with its history, as JSON text.
    std::vector<std::string> variables;
    std::vector<double> t;
    std::vector<std::vector<double>> state;   ///< For each variable, its value at each time.
    Behaviour behaviour = Behaviour::neither; ///< Toward the final time.
    std::optional<double> period;             ///< If it oscillates.
    double lag = 0;                           ///< The longest mean delay at the start, or 0.
    std::vector<std::string> notes;           ///< How it was started, if the model has no history.
    std::vector<std::string> warnings;
    bool complete = true; ///< False if it ends before the final time.
};

/// How a model was understood.
struct Findings {
    struct Variable {
        std::string name;
        std::string kind;     ///< "differential", "renewal", "neutral" or "algebraic".
        bool delayed = false; ///< Some equation reads its past.
    };
    std::vector<Variable> variables;
    std::vector<std::string> equations; ///< The system of the first order that is solved.
    std::vector<double> point_delays;   ///< These three hold at the start.
    int distributed_delays = 0;
    std::string memory; ///< In words. Empty if the equations are not defined at the start.
    std::string grid;
    std::vector<std::array<std::string, 2>> facts; ///< All that is known, as titles and texts for people.
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    bool complete = true; ///< False if it was stopped.
};

enum class OdeFormat { auto07p, matcont };

/// The pseudospectral ODE, written for another package.
struct Ode {
    struct File {
        std::string name;
        std::string text;
    };
    std::vector<File> files; ///< Empty if it was stopped.
    int N = 0;
    std::string rho;
    /// The relative accuracy for which N was chosen, if the model gave none and it was reached.
    std::optional<double> accuracy;
    std::vector<std::string> warnings;
};

/// Called often. Return false to stop.
using Proceed = std::function<bool()>;

struct SimulateOptions {
    double to = 0; ///< The final time.
    /// The times of the output, rising; or the step between them. With neither, they follow the solver's own
    /// steps.
    std::vector<double> at;
    std::optional<double> step;
    double tolerance = 1e-8; ///< Relative.
    /// Called often, with the time reached. Return false to stop and keep what has been computed.
    std::function<bool(double)> progress;
};

struct Progress {
    int curves = 0;
    int vertices = 0;
    int lines = 0; ///< Along which the box has been searched.
};

struct RunOptions {
    /// The most threads to use; 0 means one per core. The result does not depend on it.
    int threads = 0;
    /// Called at every step and within a long one, by one thread at a time. Return false to stop and keep
    /// what has been computed.
    std::function<bool(const Progress&)> progress;
    /// Receives a line for each curve and each failed step, by one thread at a time.
    std::function<void(const std::string&)> log;
};

} // namespace lagcont
