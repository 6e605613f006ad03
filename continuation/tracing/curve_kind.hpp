// A kind of curve: its equations, its stability, and what can happen along it. The tracer knows no more.
#pragma once

#include "common/effort.hpp"
#include "common/few_values.hpp"
#include "continuation/path/driver.hpp"
#include "continuation/tracing/seed.hpp"
#include "continuation/tracing/stability.hpp"

namespace lagcont {

/// A function along a curve whose zero is a special point.
struct TestFunction {
    enum class Role {
        plain,
        branching, ///< See folding_tests.hpp for these two.
        turning,
        /// It vanishes where a real mode touches the boundary, but also where one crosses and at a limit. So
        /// it counts only in a step with neither, and has no say in the steps.
        touching
    };

    const char* name; ///< For the log.
    Meaning meaning;
    /// The curve's equations are singular at the zero, so the point must be interpolated from both sides.
    bool singular = false;
    /// It has a pole where a real mode crosses, at which it changes sign without vanishing.
    bool pole_at_real_crossing = false;
    Role role = Role::plain;
    /// The curve turns about in the parameters there, which locates a zero of higher order better.
    bool reverses = false;
    double least_error = 0; ///< Of its zeros, scaled, where its noise does not tell all.
    bool steers = true;     ///< Steps are shortened as it comes toward 0.
};

/// What stays the same all along a curve.
struct Rules {
    /// The unknowns that are parameters and change along the curve. Errors are stated for these.
    std::vector<int> parameters;
    int states = 0; ///< The first so many unknowns describe the state.
    std::vector<Limit> limits;
    std::vector<TestFunction> tests;
    /// What it means when a mode crosses in a given way. A way that is not listed only changes the count.
    std::vector<std::pair<Way, Meaning>> crossings;
    /// The ends, among those of the limits, that are special points too.
    std::vector<std::pair<End, Meaning>> special_ends;
    bool essential = false; ///< StabilityTracker::essential_margin() may fall to 0.
    bool anchored = false;  ///< Kind::anchor() must be called at each station.
    bool slippery = false;  ///< Two branches may meet at a very small angle, as the steps are measured.
    /// A curve that is explored also notes its near misses.
    Driver::Purpose purpose = Driver::Purpose::draw;
    double allowance = Allowance::usual; ///< The work that may pass without progress.
    int max_unstable = 0;
    double tolerance = 0; ///< Of a special point's place, scaled.
    Storage storage = Storage::automatic;

    [[nodiscard]] const Meaning* meaning_of(Way way) const { return listed(crossings, way); }
    [[nodiscard]] const Meaning* meaning_of(End end) const { return listed(special_ends, end); }
    /// The index of the test in that role, if there is one.
    [[nodiscard]] std::optional<int> test_in(TestFunction::Role role) const {
        for (int k = 0; k < count(tests); ++k)
            if (tests[k].role == role)
                return k;
        return std::nullopt;
    }
    [[nodiscard]] bool reports(const Event& event) const {
        return !event.meaning.limited || (event.unstable && *event.unstable <= max_unstable);
    }

private:
    template <class Key>
    static const Meaning* listed(const std::vector<std::pair<Key, Meaning>>& list, Key wanted) {
        for (const auto& [key, meaning] : list)
            if (key == wanted)
                return &meaning;
        return nullptr;
    }
};

/// What a kind measures at a station.
struct Readings {
    FewValues<Measured> tests; ///< In the order of Rules::tests.
    Traits traits;
};

/// What a kind sees ahead of a step that has been taken.
struct Outlook {
    double longest_next = infinity;
    std::optional<Terminus> arrival;
};

class Kind : public CurveSystem {
public:
    [[nodiscard]] virtual Rules rules() const = 0;
    virtual StabilityTracker& stability() = 0;
    /// Where x is, for messages: "tau = 1.5, m = 7".
    [[nodiscard]] virtual std::string place_text(const Reals& x) const = 0;

    /// Prepares for a solve near x, which need not be on the curve. False if that is not possible.
    virtual bool begin(const Reals& /*x*/, const Reals& /*scale*/) { return true; }

    // These refer to the station last evaluated.
    virtual Readings read(const Station& station, const Reals& scale) = 0;
    /// The relative error of the equations there.
    [[nodiscard]] virtual double accuracy() const { return epsilon; }
    /// False if the station solves the curve's equations without being a point of this kind.
    [[nodiscard]] virtual bool persists(const Station& /*station*/, const Reals& /*scale*/) const {
        return true;
    }
    /// False if the unknowns are too few for it, so that a shorter step should be tried. They can be changed
    /// after a step, unless that is the `last`.
    virtual bool resolved(const Station& /*station*/, bool /*last*/) { return true; }
    /// Makes it the reference for the solves that follow, as a phase condition or a border needs.
    virtual void anchor(const Reals& /*scale*/) {}

    /// May replace the unknowns by others, of any number, between two steps. If so it adjusts the metric, and
    /// returns the linear map from the old unknowns to the new. Those that Rules names must keep their
    /// places.
    virtual Transfer remesh(const Station& /*station*/, Metric& /*metric*/) { return {}; }
    /// May go back to the unknowns that it began with, and adjust the metric. True if it has.
    virtual bool rewind(Metric& /*metric*/) { return false; }
    virtual Outlook outlook(const Step& /*step*/) { return {}; }
    /// Whether the curve that this kind was made for is that one. Empty leaves it to a solve.
    [[nodiscard]] virtual std::optional<bool> repeats(const TracedCurve& /*curve*/) const {
        return std::nullopt;
    }
    /// One point may have several sets of unknowns, on other meshes or in another phase. This gives a curve
    /// of this kind in the unknowns that are comparable with x, or nothing if its own already are.
    [[nodiscard]] virtual std::optional<TracedCurve> aligned(const TracedCurve& /*curve*/,
                                                             const Reals& /*x*/) const {
        return std::nullopt;
    }

    /// False if the zero of a test function, or of a mode at the end of the curve, turns out not to be the
    /// point that it stands for.
    virtual bool admits(const Event& /*event*/) { return true; }
    /// The traits that follow from the unknowns alone, for a vertex at which nothing was read.
    [[nodiscard]] virtual Traits traits_at(const Reals& /*x*/) const { return {}; }
    /// Works out the coefficients of a special point, and the traits of its vertex. It may move the point to
    /// finer unknowns.
    virtual void describe(Event& /*event*/, Traits& /*traits*/) {}
    /// The last word on a whole curve.
    virtual void conclude(TracedCurve& /*curve*/) {}
    /// The other curves through a special point of `parent`, which is a curve of this kind.
    virtual Offspring offspring(const TracedCurve& /*parent*/, const Event& /*event*/) { return {}; }
    /// What to say if the point `origin` has no curve of this kind, because it does not persist.
    [[nodiscard]] virtual Warning breaks_up(const std::string& origin) const {
        return {origin + " does not persist, so it has no curve"};
    }
};

} // namespace lagcont
