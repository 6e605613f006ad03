// Pseudo-arclength continuation of any CurveSystem, in one direction.
//
// The driver proposes steps that are sound as geometry: converged, on the same branch, and close enough to
// their chords. Its user may still refuse one, and is the one who looks for special points and stores the
// curve.
#pragma once

#include "continuation/path/limit.hpp"
#include "continuation/path/metric.hpp"
#include "continuation/path/step.hpp"

#include <functional>

namespace lagcont {

/// The share of a failed step's length that is tried next, if nothing suggests another.
inline constexpr double retry_share = 0.4;

/// A linear map from one set of unknowns to another.
using Transfer = std::function<Reals(const Reals&)>;

class Driver {
public:
    struct Proposal {
        Step step;
        std::optional<End> end;         ///< The curve ends with this step.
        const Limit* crossed = nullptr; ///< If so, at the point where the step crosses this limit.
        const Limit* landed = nullptr;  ///< Or on this one.
    };
    using Log = std::function<void(const std::string&)>;

    /// A curve that is only explored, and never drawn, may take longer steps.
    enum class Purpose { draw, explore };

    Driver(Corrector& corrector, Metric& metric, const std::vector<Limit>& limits, Station start,
           Purpose purpose = Purpose::draw, Log log = {});

    /// Empty if the curve cannot go on from the present station.
    std::optional<Proposal> propose();
    /// The next proposal will be at most `length` long.
    void refuse(double length, const std::string& reason);
    /// Refuses a proposal that lands on a limit, as one on which the equations are singular. The curve will
    /// approach it instead.
    void refuse_landing(const Proposal& proposal, const std::string& reason);
    /// Moves on. The next proposal will be at most `longest` long, unless `shortest` is more.
    void accept(const Proposal& proposal, double longest = infinity, double shortest = 0);
    /// Takes back a proposal that has been dealt with, so that the next one need not allocate.
    void recycle(Proposal&& proposal) { spare_ = std::move(proposal.step).take_apart(); }

    /// Goes on in other unknowns, to which the system and the metric have already changed. False if the curve
    /// cannot be found in them.
    bool change_unknowns(const Transfer& transfer);

    [[nodiscard]] const Station& start() const { return start_; }
    [[nodiscard]] const Station& station() const { return station_; }
    /// After propose() came back empty: why, and the reason for the last failed step.
    [[nodiscard]] End end() const { return end_; }
    [[nodiscard]] const std::string& last_failure() const { return failure_; }
    /// Then also: how far ahead the end lies, if a limit is too close to be landed on. Usually 0.
    [[nodiscard]] double remainder() const { return remainder_; }
    /// The scaled error of that extrapolation, and whether the equations are undefined or jump on that limit.
    [[nodiscard]] double end_error() const { return remainder_ > 0 ? landing_change_ : 0; }
    [[nodiscard]] bool end_is_singular() const {
        return final_limit_ != nullptr && final_limit_ == singular_limit_;
    }
    /// The end itself.
    [[nodiscard]] Reals last_point() const;

private:
    [[nodiscard]] Reals predict(double length, Reals memory = {}) const;
    /// The first limit ahead on the predicted path, and how far.
    [[nodiscard]] std::pair<const Limit*, double> limit_ahead() const;
    std::optional<Proposal> attempt();
    std::optional<Proposal> advance(double length);
    std::optional<Proposal> land(const Limit& limit, double distance);
    Reals tangent_on_arrival(const Step& step, const Limit& limit);
    std::optional<Proposal> close();
    std::optional<Step> checked(const Reals& guess, const Reals& direction);
    [[nodiscard]] double chord_error(const Step& step, bool logarithmic) const;
    [[nodiscard]] double chord_strain(const Step& step) const;
    [[nodiscard]] double leaves_limits_at(const Step& step) const;
    void give_up();
    void finish(End end, const Limit* limit = nullptr, double remainder = 0);

    Corrector& corrector_;
    Metric& metric_;
    const std::vector<Limit>& limits_;
    Purpose purpose_;
    Log log_;
    Station start_;
    Station station_;
    Reals scale_;
    Reals curvature_;
    Reals guess_;
    Step::Parts spare_;
    double length_;
    double growth_ = 1; ///< Of the step, as the last proposal's geometry suggests.
    int steps_ = 0;
    int refusals_ = 0; ///< Since the last accepted step.
    bool at_domain_edge_ = false;
    bool finished_ = false;
    End end_ = ends::stalled;
    const Limit* final_limit_ = nullptr;
    double remainder_ = 0;
    // Of the attempts to land on a limit: the last guess, its station, and how far it was from the one
    // before.
    Reals landing_;
    int landing_step_ = -1;
    double landing_change_ = 0;
    const Limit* singular_limit_ = nullptr;
    bool landing_refused_ = false;
    std::string failure_;
};

/// Runs a driver to its end, or for at most `steps` steps, and returns that end if it is of the kind `goal`.
std::optional<Reals> follow(Driver& driver, End goal, int steps);

} // namespace lagcont
