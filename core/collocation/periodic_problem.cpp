#include "core/collocation/periodic_problem.hpp"

#include "common/effort.hpp"
#include "core/collocation/chebyshev_arrays.hpp"
#include "core/collocation/periodic_mesh.hpp"

namespace lagcont {
namespace {

/// Of one node and one variable, as in effort.hpp.
constexpr double node_cost = 300;

/// A perturbation's polynomials.
struct PerturbingFunction {
    Complex z;
    PeriodicFunction real;
    PeriodicFunction imaginary;
};

PeriodicFunction part_of(const Perturbation& perturbation, Complex factor,
                         const std::vector<Variable>& variables, const Reals& mesh) {
    Reals values;
    values.reserve(perturbation.shape.size());
    for (const Complex value : perturbation.shape)
        values.push_back((factor * value).real());
    Reals last(variables.size());
    for (int i = 0; i < count(last); ++i)
        last[i] = (factor * perturbation.z *
                   perturbation.shape[value_index(count(last), count(mesh) - 2, i, stages)])
                      .real();
    return {variables, mesh, values, last};
}

/// Visits the nodes in turn, and writes their rows.
class Assembly final : public PeriodicPast {
public:
    Assembly(const std::vector<Variable>& variables, const PeriodicProblem::Orbit& orbit,
             const Perturbation* perturbation, Collocation& result)
        : variables_(variables), size_(count(variables)), mesh_(orbit.mesh), intervals_(count(mesh_) - 1),
          period_(orbit.period), values_(orbit.values), perturbation_(perturbation),
          function_(variables, mesh_, values_), result_(result) {
        if (perturbation != nullptr)
            perturbing_ = {perturbation->z, part_of(*perturbation, 1, variables, mesh_),
                           part_of(*perturbation, {0, -1}, variables, mesh_)};
        for (int k = 0; k < intervals_; ++k)
            for (int i = 0; i < size_; ++i)
                slopes_.push_back(differentiated(function_.coefficients(k, i), slope_factor(k)));
        result.links.clear();
        result.strips.clear();
        result.residual.resize(values_.size());
        result.roughness.assign(intervals_, 0.0);
        result.present.resize(intervals_);
        for (std::vector<Entry<double>>& entries : result.present)
            entries.clear();
        for (Reals& slopes : result.slopes)
            slopes.assign(values_.size(), 0.0);
    }

    /// `point` ends with the parameters.
    bool add_node(int interval, int node, Reals& point, PeriodicEvaluator& evaluator) {
        interval_ = interval;
        node_ = node;
        now_ = std::lerp(mesh_[interval], mesh_[interval + 1], radau_.nodes()[node]);
        duration_ = (mesh_[interval + 1] - mesh_[interval]) * period_;
        for (int i = 0; i < size_; ++i)
            point[i] = value_at(row_of(i), 0);
        if (!evaluator.evaluate(point, *this, rates_))
            return false;
        for (int i = 0; i < size_; ++i) {
            const int row = row_of(i);
            result_.residual[row] = factor_of(i) * rates_[i];
            if (variables_[i].renewal) {
                result_.residual[row] += point[i];
                result_.links.push_back({row, row, 0, 1});
                continue;
            }
            result_.slopes[0][row] += result_.residual[row];
            add_links(row, i, interval, 0, radau_.derivative_at(node), 1);
            const Link& left = result_.links.back();
            result_.residual[row] += left.value * (value_at(left.column, left.back) - point[i]);
            for (int j = 1; j <= stages; ++j)
                result_.residual[row] +=
                    radau_.derivative_at(node)[j] * (value_at(row - node + j, 0) - point[i]);
        }
        return true;
    }

    [[nodiscard]] double period() const override { return period_; }

    void joints(double from, double to, Reals& lags) const override {
        for (Cell cell = cell_at(from); cell.farthest < to; cell = earlier(cell))
            if (cell.farthest > from)
                lags.push_back(cell.farthest);
    }

    void read(int variable, int order, std::span<const double> lags, double* values) const override {
        for_each_run(lags, [&](const Cell& cell, const Places& places, int first) {
            StageValues spare;
            evaluate_at(coefficients(cell, variable, order, spare), places, values + first);
        });
    }

    void add_present(int row, int coordinate, double weight) override {
        if (coordinate < size_ && node_ == stages / 2)
            result_.present[interval_].push_back({row, coordinate, duration_ * weight});
        if (coordinate < size_)
            result_.links.push_back({row_of(row), row_of(coordinate), 0, factor_of(row) * weight});
        else
            result_.slopes[coordinate - size_ + 1][row_of(row)] += factor_of(row) * weight;
    }

    void add_past(int row, int variable, std::span<const double> lags, const double* weights) override {
        double by_period = 0;
        for_each_run(lags, [&](const Cell& cell, const Places& places, int first) {
            StageValues moments;
            StageValues first_moments;
            moments_at(places, weights + first, moments, first_moments);
            // A longer period brings a fixed lag nearer, in scaled time.
            StageValues spare;
            const StageValues& slope = coefficients(cell, variable, 1, spare);
            for (int n = 0; n < stages; ++n)
                by_period += slope[n] * first_moments[n];
            add_links(row_of(row), variable, cell.interval, cell.told_apart(),
                      radau_.weights_of_values(moments, variables_[variable].renewal), factor_of(row));
        });
        result_.slopes[0][row_of(row)] += factor_of(row) * by_period;
    }

    void add_roughness(double lag, double error) override {
        double& worst = result_.roughness[cell_at(lag).interval];
        worst = std::max(worst, error);
    }

private:
    /// An interval some periods back, with the lags at which it begins and ends.
    struct Cell {
        int interval;
        double back;
        double nearest;
        double farthest;

        [[nodiscard]] int told_apart() const {
            return static_cast<int>(std::min<double>(back, distinct_periods));
        }
    };

    [[nodiscard]] int row_of(int variable) const { return value_index(size_, interval_, variable, node_); }
    [[nodiscard]] double factor_of(int variable) const {
        return variables_[variable].renewal ? -1 : -duration_;
    }
    /// Turns a derivative along [-1, 1] into one by time.
    [[nodiscard]] double slope_factor(int k) const { return 2 / (period_ * (mesh_[k + 1] - mesh_[k])); }

    /// `back` is 0 or 1.
    [[nodiscard]] double value_at(int index, int back) const {
        if (perturbation_ == nullptr)
            return values_[index];
        return values_[index] + ((back == 0 ? 1 : perturbation_->z) * perturbation_->shape[index]).real();
    }

    [[nodiscard]] Cell cell_of(int interval, double back) const {
        return {interval, back, (now_ - mesh_[interval + 1] + back) * period_,
                (now_ - mesh_[interval] + back) * period_};
    }

    [[nodiscard]] Cell cell_at(double lag) const {
        const double s = now_ - (lag > 0 ? lag / period_ : 0);
        const double back = 1 - std::ceil(s);
        return cell_of(interval_at(mesh_, s + back), back);
    }

    [[nodiscard]] Cell earlier(const Cell& cell) const {
        return cell.interval > 0 ? cell_of(cell.interval - 1, cell.back)
                                 : cell_of(intervals_ - 1, cell.back + 1);
    }

    /// visit(cell, places, index of the first) for each run of lags that lie in one cell.
    template <class Visit>
    void for_each_run(std::span<const double> lags, Visit visit) const {
        Cell cell = cell_at(lags[0]);
        const auto within = [&](int i) { return lags[i] >= cell.nearest && lags[i] < cell.farthest; };
        for (int first = 0; first < count(lags);) {
            int end = first + 1;
            while (end < count(lags) && within(end))
                ++end;
            const double slope = -slope_factor(cell.interval);
            visit(cell, Places{lags.subspan(first, end - first), 1 - slope * cell.nearest, slope}, first);
            first = end;
            if (first == count(lags))
                break;
            cell = earlier(cell);
            if (!within(first))
                cell = cell_at(lags[first]);
        }
    }

    const StageValues& coefficients(const Cell& cell, int variable, int order, StageValues& spare) const {
        if (!perturbing_)
            return order == 0 ? function_.coefficients(cell.interval, variable)
                              : slopes_[cell.interval * size_ + variable];
        Complex factor = 1;
        for (int j = 0; j < cell.told_apart(); ++j)
            factor *= perturbing_->z;
        spare = function_.coefficients(cell.interval, variable);
        for (int n = 0; n <= stages; ++n)
            spare[n] += factor.real() * perturbing_->real.coefficients(cell.interval, variable)[n] -
                        factor.imag() * perturbing_->imaginary.coefficients(cell.interval, variable)[n];
        if (order > 0)
            spare = differentiated(spare, slope_factor(cell.interval));
        return spare;
    }

    /// A differential variable's value at the left end is the last one of the interval before.
    void add_links(int row, int variable, int interval, int back, const StageValues& weights, double factor) {
        std::vector<Link>& links = result_.links;
        if (!variables_[variable].renewal)
            links.push_back({row,
                             value_index(size_, (interval > 0 ? interval : intervals_) - 1, variable, stages),
                             interval > 0 ? back : back + 1, factor * weights[0]});
        const int column = value_index(size_, interval, variable, 1);
        Strip& strip = result_.strips.emplace_back(Strip{row, column, back, {}});
        for (int j = 0; j < stages; ++j)
            strip.values[j] = factor * weights[j + 1];
    }

    const Radau& radau_ = Radau::tables();
    const std::vector<Variable>& variables_;
    int size_;
    const Reals& mesh_;
    int intervals_;
    double period_;
    std::span<const double> values_;
    const Perturbation* perturbation_;
    PeriodicFunction function_;
    std::vector<StageValues> slopes_; ///< The coefficients of its derivative by time.
    std::optional<PerturbingFunction> perturbing_;
    Collocation& result_;
    Reals rates_;
    // Of the node in hand.
    int interval_ = 0;
    int node_ = 0;
    double now_ = 0;
    double duration_ = 0; ///< Of its interval.
};

} // namespace

void Collocation::add_newton_matrix(int offset, std::vector<Entry<double>>& entries) {
    const std::size_t size = residual.size();
    const std::size_t first = entries.size();
    const std::size_t given = links.size() + stages * strips.size();
    entries.resize(first + std::min(given, size * size));
    Entry<double>* next = &entries[first];
    if (given <= size * size) {
        for_each([&](const Link& link) { *next++ = {link.row, offset + link.column, link.value}; });
        return;
    }
    // A long memory passes over each place many times.
    sums_.assign(size * size, 0.0);
    for_each([&](const Link& link) { sums_[link.row * size + link.column] += link.value; });
    const double* sum = sums_.data();
    for (int row = 0; row < count(residual); ++row)
        for (int column = 0; column < count(residual); ++column)
            *next++ = {row, offset + column, *sum++};
}

Evaluator::Fit PeriodicProblem::adapt(const Orbit& orbit) {
    std::vector<Reals> points(3);
    for (const auto& [low, high] : node_ranges(orbit.values, count(variables_))) {
        points[0].push_back((low + high) / 2);
        points[1].push_back(low);
        points[2].push_back(high);
    }
    for (Reals& point : points)
        point.insert(point.end(), orbit.parameters.begin(), orbit.parameters.begin() + parameters_);
    // A polynomial on a mean interval turns through about this angle.
    constexpr double angle = stages;
    return evaluator_->adapt(points, angle * (count(orbit.mesh) - 1) / orbit.period);
}

bool PeriodicProblem::evaluate(const Orbit& orbit, Collocation& result, const Perturbation* perturbation) {
    spend(node_cost * count(orbit.values));
    Assembly assembly(variables_, orbit, perturbation, result);
    Reals point(variables_.size());
    point.insert(point.end(), orbit.parameters.begin(), orbit.parameters.begin() + parameters_);
    for (int k = 0; k + 1 < count(orbit.mesh); ++k)
        for (int node = 1; node <= stages; ++node)
            if (!assembly.add_node(k, node, point, *evaluator_))
                return false;
    return true;
}

} // namespace lagcont
