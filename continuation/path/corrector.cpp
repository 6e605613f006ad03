#include "continuation/path/corrector.hpp"

#include "continuation/path/metric.hpp"

#include <numeric>

namespace lagcont {

Reals unit_direction(int size, int index, double sign) {
    Reals direction(size);
    direction[index] = sign;
    return direction;
}

double distance_across(const Reals& x, const Station& station, const Reals& scale) {
    const double slide = scaled_dot(along(x, -1, station.x), station.tangent, scale) /
                         scaled_dot(station.tangent, station.tangent, scale);
    return scaled_distance(x, along(station.x, slide, station.tangent), scale);
}

bool Corrector::evaluate(std::span<const double> x, std::span<double> residual,
                         std::vector<Entry<double>>& jacobian) {
    const int last = count(x) - 1;
    if (!system_.evaluate(x, residual.first(last), jacobian))
        return false;
    residual[last] = 0;
    for (int i = 0; i <= last; ++i) {
        residual[last] += normal_[i] * (x[i] - through_[i]);
        if (normal_[i] != 0)
            jacobian.push_back({last, i, normal_[i]});
    }
    return true;
}

/// A full last row would fill the sparse factors of a large system, and any plane across the curve will do.
void Corrector::thin_normal(const Reals& scale) {
    constexpr int kept = 8;
    if (count(normal_) < 100)
        return;
    std::vector<int> order(normal_.size());
    std::iota(order.begin(), order.end(), 0);
    std::nth_element(order.begin(), order.begin() + kept, order.end(), [&](int i, int j) {
        return std::abs(normal_[i]) * scale[i] > std::abs(normal_[j]) * scale[j];
    });
    for (int k = kept; k < count(order); ++k)
        normal_[order[k]] = 0;
}

std::optional<Station> Corrector::correct(const Reals& guess, const Reals& direction, const Reals& scale,
                                          Effort effort, Station memory) {
    const double length = std::sqrt(scaled_dot(direction, direction, scale));
    if (guess.size() != through_.size())
        newton_.emplace(count(guess), storage_);
    through_ = guess;
    normal_.resize(guess.size());
    for (int i = 0; i < count(guess); ++i) {
        normal_[i] = direction[i] / scale[i] / scale[i] / length;
        if (std::abs(guess[i]) < negligible_fraction * scale[i])
            through_[i] = 0;
    }
    thin_normal(scale);
    misfit_ = infinity;
    Station station{.x = std::move(memory.x), .tangent = std::move(memory.tangent)};
    station.x = through_;
    for (int round = 0; round < 8; ++round) {
        const Evaluator::Fit fit = effort.adapt ? system_.adapt(station.x) : Evaluator::Fit::unchanged;
        if (fit == Evaluator::Fit::failed) {
            status_ = NewtonOutcome::undefined;
            return std::nullopt;
        }
        if (round > 0 && fit == Evaluator::Fit::unchanged)
            return finish(station, scale) ? std::optional(std::move(station)) : std::nullopt;
        const NewtonOutcome outcome =
            newton_->solve(*this, station.x, scale,
                           {.iterations = effort.iterations,
                            .longest_step = 2,
                            .last_step = std::max(effort.last_step, system_.least_correction())});
        status_ = outcome.status;
        misfit_ = round == 0 ? outcome.first_residual : misfit_;
        if (status_ != NewtonOutcome::converged)
            return std::nullopt;
        station.iterations = std::max(station.iterations, outcome.iterations);
    }
    status_ = NewtonOutcome::diverged;
    return std::nullopt;
}

bool Corrector::finish(Station& station, const Reals& scale) {
    status_ = NewtonOutcome::singular;
    const LinearSolver<double>* jacobian = newton_->factor_at_solution();
    if (jacobian == nullptr)
        return false;
    const int size = count(scale);
    // The factors are in hand, so one more Newton step costs no evaluation.
    probe_ = newton_->residual();
    jacobian->solve(probe_);
    for (int i = 0; i < size; ++i)
        if (station.x[i] != 0 && std::abs(probe_[i]) < solve_accuracy)
            station.x[i] -= probe_[i] * scale[i];
    station.tangent.assign(size, 0.0);
    station.tangent.back() = 1;
    jacobian->solve(station.tangent);

    // The response to a generic error of relative size 1 in each equation is the amplification.
    for (int i = 0; i < size; ++i)
        probe_[i] = i + 1 < size ? (1 + scattered(i, 0)) / 2 / jacobian->row_scales()[i] : 0;
    jacobian->solve(probe_);

    double length = 0;
    for (int i = 0; i < size; ++i) {
        length += square(station.tangent[i]);
        station.amplification = std::max(station.amplification, std::abs(probe_[i]));
    }
    length = std::sqrt(length);
    if (!std::isfinite(length + station.amplification))
        return false;
    station.determinant = jacobian->determinant();
    station.determinant.log_size += std::log(length);
    for (int i = 0; i < size; ++i) {
        const double component = station.tangent[i] / length;
        station.tangent[i] = std::abs(component) < 10 * negligible_fraction ? 0 : component * scale[i];
        station.determinant.log_size -= std::log(scale[i]);
    }
    status_ = NewtonOutcome::converged;
    return true;
}

std::string Corrector::failure() const {
    if (status_ == NewtonOutcome::undefined)
        return system_.failure().message;
    return status_ == NewtonOutcome::singular ? "the Jacobian is singular"
                                              : "Newton's method did not converge";
}

} // namespace lagcont
