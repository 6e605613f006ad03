#include "core/spectrum/root.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/linear_solver.hpp"

namespace lagcont {
namespace {

/// About the square root of rounding: the share of its size to which a double root is determined.
constexpr double half_digits = 1e-8;
/// A share of a root's size that is safely above that.
constexpr double root_clearance = 1e-7;
/// An imaginary part below this share of the real one is rounding.
constexpr double real_share = 1e-13;
/// A direction off the real axis, for a guess that is not on it.
constexpr Complex oblique(0.8, 0.6);
/// A ratio within this share of a whole number, up to the largest, is taken for a multiplicity.
constexpr double whole_number_slack = 0.1;
constexpr double largest_multiplicity = 1e5;
/// Newton's method makes progress if its step shrinks to the first share, and converges quadratically at the
/// second.
constexpr double progress_share = 0.3;
constexpr double quadratic_share = 0.1;
/// Where all digits count, the next step is expected to be at least this share of the last.
constexpr double least_expected_share = 1e-3;
/// The error that will do for a ghost, as a share of its distance from the axis.
constexpr double ghost_slack = 1e-2;

/// A root within so many of their errors of a known one may be its echo. A sample with less noise than the
/// second can tell.
constexpr double noisy_errors = 1e4;
constexpr double clear_of_noise = 0.01;

/// Dividing by a known root is meaningless within its error: start at a safe distance.
Complex clear_of(std::span<const Root> known, Complex guess) {
    for (const Root& root : known) {
        const double clearance = 1000 * root.error + root_clearance * rough_modulus(root.value) + tiny;
        if (!root.ghost && rough_modulus(guess - root.value) < clearance)
            guess += 2 * clearance * (guess.imag() == 0 ? Complex(1, 0) : oblique);
    }
    return guess;
}

Root classified(Complex value, double error, double strip) {
    const bool pair = std::abs(value.imag()) > 4 * error + real_share * std::abs(value.real());
    return {.value = {value.real(), pair ? std::abs(value.imag()) : 0},
            .pair = pair,
            .error = error + (pair ? 0 : std::abs(value.imag())) + epsilon * rough_modulus(value),
            .ghost = value.real() <= -strip};
}

/// The Newton step shrinks with slope 1/m toward a root of multiplicity m.
int apparent_multiplicity(Complex move, Complex step_change) {
    const Complex ratio = move / step_change;
    const double whole = std::round(ratio.real());
    return whole >= 2 && whole < largest_multiplicity &&
                   rough_modulus(ratio - whole) < whole_number_slack * whole
               ? static_cast<int>(whole)
               : 1;
}

} // namespace

int count_unstable(const RootList& roots) {
    int unstable = 0;
    for (const Root& root : roots)
        unstable += root.side() > 0 ? root.weight() : 0;
    return unstable;
}

Complex deflation_slope(std::span<const Root> roots, Complex lambda) {
    spend(5.0 * count(roots));
    Complex slope;
    for (const Root& root : roots) {
        const Complex offset = lambda - root.value.real();
        slope += root.pair ? 2.0 * offset / ((lambda - root.value) * (lambda - std::conj(root.value)))
                           : 1.0 / offset;
    }
    return slope;
}

double root_error(Characteristic& characteristic, Complex value) {
    DeterminantSample sample = characteristic.sample(value);
    if (!sample.at_root())
        return (1 + sample.noise) / modulus(sample.log_slope);
    // An exact zero says nothing of the rounding that produced it, but a point close by does.
    const double offset = half_digits * (modulus(value) + characteristic.rate());
    sample = characteristic.sample(value + offset);
    return sample.at_root() ? offset
                            : std::max(sample.noise / modulus(sample.log_slope), half_digits * offset);
}

std::optional<Root> polish(Characteristic& characteristic, std::span<const Root> known, Complex guess,
                           const PolishSettings& settings) {
    const double strip = characteristic.strip();
    const bool real = guess.imag() == 0;
    Complex lambda = clear_of(known, guess);
    Complex previous;
    Complex previous_step;
    double error = 0;
    int multiplicity = 1; // The factor by which the last step was lengthened.
    int patience = 0;     // Plain steps to take before lengthening again.
    int outside = 0;
    Root closest{.error = infinity};
    int closest_at = 0;
    for (int iteration = 0; iteration < settings.iterations; ++iteration) {
        const DeterminantSample sample = characteristic.sample(lambda);
        if (sample.at_root())
            return classified(lambda, error > 0 ? error : root_error(characteristic, lambda), strip);
        Complex step = 1.0 / (sample.log_slope - deflation_slope(known, lambda));
        if (real)
            step = step.real();
        const double size = modulus(step);
        const double previous_size = modulus(previous_step);
        if (multiplicity > 1 && !(size < progress_share * previous_size) && !(sample.noise >= 1)) {
            // It was a cluster, not one root, and the long step fell into its middle.
            lambda = previous - previous_step;
            multiplicity = 1;
            patience = 4;
            continue;
        }
        if (sample.noise >= 1 && std::isfinite(sample.noise) && !(size < progress_share * previous_size) &&
            iteration > 0)
            return classified(lambda, std::max(error, std::min(sample.noise * size, 2 * previous_size)),
                              strip);
        if (!std::isfinite(size))
            return std::nullopt;
        // Rounding in the equilibrium can turn a double real root into a very narrow pair, around which a
        // real iteration wanders for ever.
        if (size < closest.error) {
            closest = {.value = lambda, .error = size};
            closest_at = iteration;
        } else if (real && iteration > closest_at + 3 &&
                   closest.error < half_digits * (modulus(guess) + characteristic.rate())) {
            return classified(closest.value, 2 * closest.error, strip);
        }

        const double shrinkage = iteration > 0 ? size / previous_size : 1;
        const bool may_lengthen = iteration > 0 && --patience < 0;
        multiplicity = may_lengthen ? apparent_multiplicity(lambda - previous, step - previous_step) : 1;
        error = sample.noise * size;
        previous = lambda;
        previous_step = step;
        lambda -= static_cast<double>(multiplicity) * step;
        if (modulus(lambda - guess) > settings.reach)
            return std::nullopt;

        // Under quadratic convergence the next step will be about size * shrinkage^2.
        // Next to a multiple root that can mislead, so where all digits count it is only half believed.
        const double expected =
            std::max(2 * shrinkage * shrinkage, settings.slack > 0 ? 0 : least_expected_share);
        const double remaining = multiplicity * size * (shrinkage < quadratic_share ? expected : 2);
        const bool ghost = lambda.real() <= -strip;
        const double enough = (ghost ? ghost_slack : settings.slack) * std::abs(lambda.real());
        if (remaining <= std::max({enough, error, epsilon * rough_modulus(lambda)}))
            return classified(lambda, error + remaining, strip);
        if (ghost && ++outside > 5)
            return std::nullopt;
    }
    return std::nullopt;
}

bool is_further_root(Characteristic& characteristic, std::span<const Root> known, const Root& found) {
    double radius = 0;
    for (const Root& root : known)
        if (const double apart = rough_modulus(root.value - found.value);
            !root.ghost && apart <= noisy_errors * (root.error + found.error) + tiny)
            radius = std::max(radius, 20 * (apart + root.error + found.error) + tiny);
    if (radius == 0)
        return true;
    for (int attempt = 0; attempt < 100; ++attempt, radius *= 10) {
        const Complex lambda = found.value + radius;
        const DeterminantSample sample = characteristic.sample(lambda);
        // The derivative of the logarithm, times the distance, counts the roots that are much nearer than
        // that.
        if (!sample.at_root() && sample.noise < clear_of_noise)
            return !((radius * (sample.log_slope - deflation_slope(known, lambda))).real() < 0.5);
    }
    return true;
}

void refine_with_pivoting(Characteristic& characteristic, Root& root) {
    const int size = count(characteristic.variables());
    const double doubt = root_clearance * modulus(root.value) + 100 * root.error;
    const CharacteristicEntries& delta = characteristic.entries(root.value);
    LinearSolver<Complex> solver(Storage::sparse);
    if (!solver.factor(size, delta.value))
        return;
    Complexes right(size);
    for (int i = 0; i < size; ++i)
        right[i] = generic_component(i);
    Complexes left = right;
    solver.solve(right);
    solver.solve_transposed(left);
    // So close to the root, one step of inverse iteration gives the null vectors, and the quotient's error is
    // the square of theirs.
    const Complex step = bilinear(left, delta.value, right) / bilinear(left, delta.slope, right);
    if (modulus(step) < doubt)
        root.value -= root.pair ? step : step.real();
}

} // namespace lagcont
