#include "core/collocation/interval_solver.hpp"

#include "common/effort.hpp"

namespace lagcont {
namespace {

constexpr int most_iterations = 12;
/// On the first interval the renewal variables start from a mere guess.
constexpr int most_first_iterations = 60;
/// Newton's method stops when it is within this share of the allowed error.
constexpr double newton_share = 1e-2;
/// The Jacobian is kept while each step is at most this share of the one before.
constexpr double good_contraction = 0.03;
/// Equations that are affine are solved by one step, to this share of it.
constexpr double solve_rounding = 100 * epsilon;
/// What rounding leaves in a variable, relative to the terms that make it up.
constexpr double rounding_share = 20 * epsilon;
/// The last coefficient may be 0 by chance, so this share of the one before counts too.
constexpr double second_last_share = 0.2;
/// The equations are checked this share of the interval from its left end, where no node is.
constexpr double checkpoint = 1e-5;
/// There, a polynomial that only goes through the nodes is off by several times its error between them.
constexpr double checkpoint_share = 0.2;

} // namespace

IntervalSolver::IntervalSolver(Motion& motion, Timeline& timeline, double tolerance)
    : variables_(motion.variables), evaluator_(*motion.evaluator), timeline_(timeline), tolerance_(tolerance),
      size_(count(variables_)), values_(size_), state_(size_),
      residual_(static_cast<std::size_t>(size_) * stages), column_scales_(size_), damping_(size_),
      allowed_(size_), errors_(size_) {}

double IntervalSolver::largest(int variable) const {
    double most = 0;
    for (int j = renewal(variable) ? 1 : 0; j <= stages; ++j)
        most = std::max(most, std::abs(values_[variable][j]));
    return most;
}

void IntervalSolver::update_polynomials() {
    for (int i = 0; i < size_; ++i)
        timeline_.last().coefficients[i] = radau_.coefficients(values_[i], renewal(i));
}

void IntervalSolver::add_taps(int node) {
    const double length = timeline_.last().length();
    const double x = radau_.nodes()[node];
    taps_.clear();
    affine_ = evaluator_.linearize(x * length, taps_) && affine_;
    std::fill(damping_.begin(), damping_.end(), 0.0);
    for (auto tap = taps_.begin(); tap != taps_.end();) {
        const auto [row, column, lag, weight] = *tap;
        const double factor = renewal(row) ? -1 : -length;
        if (lag == 0) {
            jacobian_.push_back({unknown(row, node), unknown(column, node), factor * weight});
            damping_[row] += row == column ? std::abs(weight) : 0;
            ++tap;
            continue;
        }
        StageValues sums{};
        for (; tap != taps_.end() && tap->row == row && tap->column == column && tap->lag != 0; ++tap) {
            const StageValues basis = radau_.basis(x - tap->lag / length, renewal(column));
            for (int k = 1; k <= stages; ++k)
                sums[k] += tap->weight * basis[k];
        }
        for (int k = 1; k <= stages; ++k)
            jacobian_.push_back({unknown(row, node), unknown(column, k), factor * sums[k]});
    }
    for (int i = 0; i < size_; ++i)
        for (int k = renewal(i) ? node : 1; k <= (renewal(i) ? node : stages); ++k)
            jacobian_.push_back(
                {unknown(i, node), unknown(i, k), renewal(i) ? 1 : radau_.derivative_at(node)[k]});
}

bool IntervalSolver::evaluate_nodes(bool with_jacobian) {
    const Piece& piece = timeline_.last();
    jacobian_.clear();
    affine_ = with_jacobian;
    spend(300.0 * count(residual_));
    for (int node = 1; node <= stages; ++node) {
        for (int i = 0; i < size_; ++i)
            state_[i] = values_[i][node];
        const double time = node == stages ? piece.to : piece.from + radau_.nodes()[node] * piece.length();
        if (!evaluator_.evaluate(time, state_, timeline_))
            return false;
        for (int i = 0; i < size_; ++i) {
            double slope = 0;
            for (int k = 1; k <= stages && !renewal(i); ++k)
                slope += radau_.derivative_at(node)[k] * (values_[i][k] - values_[i][0]);
            const double rate = evaluator_.rates()[i];
            residual_[unknown(i, node)] = renewal(i) ? rate - state_[i] : piece.length() * rate - slope;
        }
        if (with_jacobian)
            add_taps(node);
    }
    if (with_jacobian)
        evaluator_.term_sizes(term_sizes_);
    return true;
}

void IntervalSolver::set_allowances(const Reals& least_scales) {
    const Piece& piece = timeline_.last();
    for (int i = 0; i < size_; ++i) {
        const auto [low, high] = std::minmax_element(values_[i].begin() + 1, values_[i].end());
        // The times themselves are rounded, and with them whatever is read at them.
        const double noise =
            term_sizes_[i] * (renewal(i) ? 1 : piece.length() / (1 + damping_[i] * piece.length())) +
            (*high - *low) * std::min(piece.to / piece.length(), 1 / std::sqrt(tolerance_)) / 10;
        allowed_[i] = tolerance_ * std::max(largest(i), least_scales[i]) + rounding_share * noise +
                      std::numeric_limits<double>::min() / epsilon;
    }
}

bool IntervalSolver::factor() {
    for (int i = 0; i < size_; ++i) {
        const double size = std::max(largest(i), std::abs(residual_[unknown(i, stages)]));
        column_scales_[i] = size > tiny ? size : 1;
    }
    for (Entry<double>& entry : jacobian_)
        entry.value *= column_scales_[entry.column / stages];
    return solver_.factor(count(residual_), jacobian_);
}

double IntervalSolver::correct(const Reals& least_scales) {
    solver_.solve(residual_);
    for (int i = 0; i < size_; ++i)
        for (int node = 1; node <= stages; ++node)
            values_[i][node] += residual_[unknown(i, node)] *= column_scales_[i];
    set_allowances(least_scales);
    double size = 0;
    for (int k = 0; k < count(residual_); ++k)
        size = std::isfinite(residual_[k]) ? std::max(size, std::abs(residual_[k]) / allowed_[k / stages])
                                           : infinity;
    update_polynomials();
    return size;
}

IntervalSolver::Outcome IntervalSolver::solve(const Reals& state, const Reals& least_scales) {
    for (int i = 0; i < size_; ++i)
        values_[i].fill(state[i]);
    update_polynomials();
    const int iterations = timeline_.last().from == 0 ? most_first_iterations : most_iterations;
    double before = infinity;
    bool refresh = true;
    for (int iteration = 0; iteration < iterations; ++iteration) {
        if (!evaluate_nodes(refresh))
            return Outcome::undefined;
        if (refresh && !factor())
            return Outcome::diverged;
        const double size = correct(least_scales);
        if (size == infinity)
            return Outcome::diverged;
        // What is left after this step is about its size times the contraction. Below 1, rounding may stop
        // the progress.
        const double contraction = size / before;
        if (size < newton_share || (affine_ && size * solve_rounding < newton_share) ||
            (iteration > 0 && size < 1) ||
            (iteration > 1 && size * contraction < newton_share * (1 - contraction))) {
            estimate_errors();
            return Outcome::solved;
        }
        refresh = contraction > good_contraction;
        before = size;
    }
    return Outcome::diverged;
}

void IntervalSolver::estimate_errors() {
    const Piece& piece = timeline_.last();
    for (int i = 0; i < size_; ++i) {
        const int last = renewal(i) ? stages - 1 : stages;
        const StageValues& c = piece.coefficients[i];
        errors_[i] = std::max(std::abs(c[last]), second_last_share * std::abs(c[last - 1]));
        state_[i] = value_of(c, checkpoint);
    }
    // A thin layer or a jump may hide before the first node.
    const double offset = checkpoint * piece.length();
    if (offset > 100 * epsilon * piece.to && evaluator_.evaluate(piece.from + offset, state_, timeline_))
        for (int i = 0; i < size_; ++i) {
            const double rate = evaluator_.rates()[i];
            const double hidden = radau_.nodes()[1] * piece.length();
            const double defect =
                renewal(i) ? (rate - state_[i]) / (1 + damping_[i])
                           : (rate - slope_of(piece.coefficients[i], checkpoint) / piece.length()) * hidden /
                                 (1 + damping_[i] * hidden);
            errors_[i] = std::max(errors_[i], checkpoint_share * std::abs(defect));
        }
    for (int i = 0; i < size_; ++i)
        errors_[i] /= allowed_[i];
}

} // namespace lagcont
