// The rest tape's values at one point, and the quadrature rules on which they were computed.
#pragma once

#include "models/evaluation/machine.hpp"
#include "models/evaluation/program.hpp"

namespace lagcont {

class RestState {
public:
    RestState(const Program& program, double tolerance);
    RestState(const RestState&) = delete;
    RestState& operator=(const RestState&) = delete;
    ~RestState() = default;

    /// Runs the main stage, unless z is the point already in hand.
    void move_to(std::span<const double> z);
    /// Runs the later stages, up to and including `stage`.
    void run_through(Program::StageName stage);
    /// Runs a stage at the point in hand on a machine, which may have rules of its own.
    void run_on(Machine<double>& machine, Tape::Stage stage, std::optional<Inputs> changed = {}) const;
    /// Refines the rules until they suit the point in hand. On failure they stay as they were.
    std::optional<Failure> fit();
    void resolve(double growth, double bandwidth);

    [[nodiscard]] const Machine<double>& values() const { return machine_; }
    [[nodiscard]] const Reals& point() const { return point_; }
    [[nodiscard]] const std::vector<PanelRule>& rules() const { return rules_; }
    /// How far along an axis the integrands matter. It is 0 if they all vanish.
    [[nodiscard]] double reach(int axis) const;
    /// Changes whenever the values do.
    [[nodiscard]] long version() const { return version_; }
    /// The inputs that have changed since a version. Empty if the rules have, and with them everything.
    [[nodiscard]] std::optional<Inputs> changed_since(long version) const;
    [[nodiscard]] bool unchanged_since(long version, Inputs inputs) const {
        const std::optional<Inputs> changed = changed_since(version);
        return changed && (*changed & inputs) == 0;
    }
    [[nodiscard]] double accuracy() const { return accuracy_; }
    [[nodiscard]] double growth() const { return growth_; }
    /// Infinite unless a kernel is summed from nodes along which the lag changes.
    [[nodiscard]] double bandwidth() const;
    [[nodiscard]] Profile profile() const;

    /// For each panel of `axis`, raises spreads[panel] to the largest change of an array of lags across it.
    void measure_spread(Slot lags, int axis, Reals& spreads) const;

private:
    void rerun();
    void show(const Watched& array);
    void show_arrays();
    void show_weighted(const KernelRecipe& kernel);
    void show_oscillation(const KernelRecipe& kernel);
    [[nodiscard]] bool may_alias(const KernelRecipe& kernel) const;
    [[nodiscard]] Failure explain(RuleReview::Verdict verdict, int axis) const;

    const Program& program_;
    const std::vector<Axis>& axes_;
    double tolerance_;
    std::vector<PanelRule> rules_;
    std::vector<RuleReview> reviews_;
    Machine<double> machine_;
    Reals point_;
    long version_ = 0;
    long rules_version_ = 0;
    std::array<long, 3> input_versions_{};               ///< When each bit of Inputs last changed.
    std::array<long, 4> stage_versions_{-1, -1, -1, -1}; ///< When each stage was last run.
    long fitted_version_ = -1;
    double accuracy_ = epsilon;
    double growth_ = 0;
    double bandwidth_ = 0;
    double fitted_bandwidth_ = 0; ///< It holds again if a higher one cannot be reached.
    Reals scratch_;
    Reals basis_;
};

/// The rules with which a model's axes start.
std::vector<PanelRule> initial_rules(const LoweredModel& model);

} // namespace lagcont
