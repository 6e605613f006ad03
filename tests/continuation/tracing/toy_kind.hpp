// A kind of curve that has nothing to do with equilibria: the parabola y = p^2, in the unknowns (p, y), with
// modes and test functions that are given formulas in p.
#pragma once

#include "continuation/tracing/tracer.hpp"

namespace lagcont::test {

using ModeFormula = std::function<Root(double p)>;

class FormulaTracker final : public StabilityTracker {
public:
    explicit FormulaTracker(std::vector<ModeFormula> formulas) : formulas_(std::move(formulas)) {}

    Modes begin(const Reals& x) override {
        Modes modes;
        const RootList now = between({}, 0, x);
        for (const Root& mode : now)
            modes.tracks.push_back({.now = mode, .size = 1});
        modes.stability.unstable = count_unstable(now);
        modes.parity = count_unstable(now) % 2;
        return modes;
    }

    Modes advance(const Modes& from, const Step& step) override {
        Modes modes = begin(step.to().x);
        modes.length = step.length();
        for (int k = 0; k < count(formulas_); ++k) {
            Track& track = modes.tracks[k];
            track.before = from.tracks[k].now;
            track.last_side = from.tracks[k].now.side();
            track.velocity = (track.now.value - from.tracks[k].now.value) / step.length();
        }
        return modes;
    }

    RootList between(const Modes& /*to*/, double /*share*/, const Reals& x) override {
        RootList modes;
        for (const ModeFormula& formula : formulas_)
            modes.push_back(formula(x[0]));
        return modes;
    }

private:
    std::vector<ModeFormula> formulas_;
};

class Parabola : public Kind {
public:
    /// `rules` says what the modes and the tests mean; the rest of it is filled in.
    Parabola(Rules rules, std::vector<ModeFormula> modes, std::vector<std::function<double(double p)>> tests)
        : rules_(std::move(rules)), tracker_(std::move(modes)), tests_(std::move(tests)) {
        rules_.parameters = {0};
        rules_.limits.insert(rules_.limits.end(), {{0, -1, -1}, {0, 2, 1}});
        rules_.tolerance = 1e-10;
    }

    /// Any unknowns after p and y are copies of y.
    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        for (int row = 0; row < count(residual); ++row) {
            residual[row] = x[row + 1] - x[0] * x[0];
            jacobian.insert(jacobian.end(), {{row, 0, -2 * x[0]}, {row, row + 1, 1}});
        }
        return true;
    }
    [[nodiscard]] Rules rules() const override { return rules_; }
    StabilityTracker& stability() override { return tracker_; }
    [[nodiscard]] std::string place_text(const Reals& x) const override { return std::to_string(x[0]); }
    Readings read(const Station& station, const Reals& /*scale*/) override {
        Readings readings;
        for (const auto& test : tests_)
            readings.tests.push_back({test(station.x[0]), 1e-14});
        return readings;
    }

private:
    Rules rules_;
    FormulaTracker tracker_;
    std::vector<std::function<double(double p)>> tests_;
};

inline Seed parabola_seed(std::function<std::unique_ptr<Kind>()> make, double p = 0.1) {
    Seed seed{.kind = CurveKind{100}, .make = std::move(make), .x = {p, p * p}};
    seed.metric.add_parameter({-1, 2});
    seed.metric.add_relative(1);
    return seed;
}

inline TracedCurve traced(Seed seed) {
    return Tracer(std::move(seed)).trace({.interrupt = [](int) { return std::optional<End>(); }});
}

} // namespace lagcont::test
