// What all curves of periodic orbits have in common: the collocation equations with a phase condition, a mesh
// that adapts, and Floquet multipliers.
//
// A finished curve keeps only the signature of each orbit, so that it begins with the states and the
// parameters as a curve of equilibria does.
#pragma once

#include "continuation/cycles/cycle_ends.hpp"
#include "continuation/cycles/floquet_tracker.hpp"

namespace lagcont {

/// Where a curve comes from, which tells whether another is the same.
struct Lineage {
    enum class Start {
        at_end,       ///< It comes out of its origin.
        at_branching, ///< It crosses `parent` there.
        anywhere
    };
    Start start = Start::anywhere;
    Reals origin; ///< A signature.
    const TracedCurve* parent = nullptr;
    int doublings = 0; ///< That have led to it.
};

/// The multipliers that are followed along a branch.
inline constexpr MultiplierFinder::Wanted followed_multipliers{0.3, 6};

class CycleKind : public Kind {
public:
    /// A kind with `two_parameters` frees the second, and does not track its multipliers.
    CycleKind(const Cycle& start, Lineage lineage, bool two_parameters);

    Evaluator::Fit adapt(const Reals& x) final;
    [[nodiscard]] Failure failure() const final { return equations_.failure(); }
    [[nodiscard]] double accuracy() const final { return equations_.accuracy(); }
    StabilityTracker& stability() final { return tracker_; }
    [[nodiscard]] std::string place_text(const Reals& x) const final;
    bool begin(const Reals& x, const Reals& scale) final;
    bool resolved(const Station& station, bool last) final;
    Transfer remesh(const Station& station, Metric& metric) final;
    bool rewind(Metric& metric) final;
    Outlook outlook(const Step& step) final { return watch_.look(space_, step); }
    [[nodiscard]] std::optional<bool> repeats(const TracedCurve& curve) const final;
    [[nodiscard]] Traits traits_at(const Reals& /*x*/) const final { return {.mesh = space_.mesh}; }
    void conclude(TracedCurve& curve) override;

    /// The curve's orbit on the plane through a guess, on a mesh that suits it, and the eigenfunctions of any
    /// multipliers that are wanted. It is the point last evaluated, and its direction is the tangent.
    std::optional<Cycle> settle(Cycle guess, MultiplierFinder::Wanted wanted = followed_multipliers);
    /// The mesh with the worst intervals of the point last evaluated, which is x, divided.
    [[nodiscard]] Reals sharpened_mesh(const Reals& x) const;
    /// Like settle(), on the guess's own mesh.
    std::optional<Cycle> solve(const Cycle& guess);
    /// At the point last evaluated, which is x. With infinite delay, those that depend
    /// on the space of histories are left out.
    Multipliers multipliers(const Reals& x, MultiplierFinder::Wanted wanted);

    /// What the quadrature and rounding leave in an orbit on any mesh, scaled.
    [[nodiscard]] double least_error() const;

protected:
    [[nodiscard]] const Problem& problem() const { return *space_.problem; }
    [[nodiscard]] const CycleSpace& space() const { return space_; }
    [[nodiscard]] const Lineage& lineage() const { return lineage_; }
    [[nodiscard]] Rules plain_rules() const;
    /// Whether the last multipliers that were counted could be trusted.
    [[nodiscard]] bool trusted() const { return trusted_; }
    PeriodicProblem& equations() { return equations_; }
    /// At the point last evaluated.
    [[nodiscard]] const Collocation& collocation() const { return collocation_; }
    /// The gradient of the phase condition, by the values.
    [[nodiscard]] const Reals& phase_normal() const { return phase_normal_; }

    /// Evaluates at x, and fills in all rows but the last two.
    bool orbit_rows(std::span<const double> x, std::span<double> residual,
                    std::vector<Entry<double>>& jacobian);
    /// Makes a row say that an unknown keeps its first value.
    void hold(int row, int unknown, std::span<const double> x, std::span<double> residual,
              std::vector<Entry<double>>& jacobian) const;
    /// The mesh or the phase condition has changed.
    virtual void renew() {}
    /// Removes those that the curve's equations keep on the unit circle.
    virtual void remove_critical(const Reals& /*x*/, Complexes& /*multipliers*/) const {}

private:
    [[nodiscard]] bool is_near_evaluated(std::span<const double> x) const;
    void refer_to(const Reals& x);
    [[nodiscard]] Reals normal_at(const Reals& x) const;
    [[nodiscard]] Reals errors_at(const Reals& x) const;
    /// `round` counts the meshes that this orbit has already been moved to.
    [[nodiscard]] Reals mesh_for(const Reals& errors, bool symmetric, int round) const;
    [[nodiscard]] EndWatch new_watch() const;

    Cycle start_;
    CycleSpace space_;
    Lineage lineage_;
    bool two_parameters_;
    PeriodicProblem equations_;
    Collocation collocation_;
    Reals evaluated_; ///< The unknowns at which that was computed, and their mesh.
    Reals evaluated_mesh_;
    Reals phase_normal_;
    double phase_value_ = 0;
    MultiplierFinder finder_;
    Reals mode_roughness_; ///< Of the last multipliers that were found on this mesh.
    int remeshings_ = 0;   ///< Since the last step.
    bool trusted_ = true;
    FloquetTracker tracker_;
    EndWatch watch_;
};

} // namespace lagcont
