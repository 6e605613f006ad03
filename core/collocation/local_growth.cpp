#include "core/collocation/local_growth.hpp"

#include "core/linear_algebra/eigenvalues.hpp"

namespace lagcont {
namespace {

// Rates are multiplied by the interval's duration. One below the first number needs no attention; the second
// is what a mesh aims at; and above the third, exp is lost.
constexpr double slow_rate = 4;
constexpr double usual_rate = 6;
constexpr double lost_rate = 14;
/// A mode that decays by more than exp of this in one interval has no say, unless something grows by more
/// than exp of the second number over the period.
constexpr double forgotten_decay = 1;
constexpr double strong_growth = 25;
/// The most intervals that a mesh is asked to have for this.
constexpr double most_intervals = 250;
/// With more variables, the diagonal stands for the eigenvalues.
constexpr int most_coupled = 16;

/// The last Chebyshev coefficient of exp(rate s) on [0, 1], relative to its mean size.
double roughness_of(double rate) {
    constexpr double factorial = 479001600;
    static_assert(stages == 12);
    return 2 * std::pow(rate / 4, stages) / factorial;
}

Complexes rates_of(const Collocation& collocation, const std::vector<Variable>& variables, int interval) {
    const int d = count(variables);
    DenseMatrix matrix(d <= most_coupled ? d : 0, d <= most_coupled ? d : 0);
    Complexes diagonal(d);
    double largest = 0;
    for (const Entry<double>& entry : collocation.present[interval])
        if (!variables[entry.row].renewal && !variables[entry.column].renewal) {
            largest = std::max(largest, std::abs(entry.value));
            diagonal[entry.row] += entry.row == entry.column ? entry.value : 0;
            if (matrix.rows > 0)
                matrix(entry.row, entry.column) += entry.value;
        }
    return d == 1 || matrix.rows == 0 || largest * d < slow_rate ? diagonal : eigenvalues(std::move(matrix));
}

} // namespace

LocalGrowth local_growth(const Collocation& collocation, const std::vector<Variable>& variables) {
    const int intervals = count(collocation.present);
    Reals lasting(intervals);
    Reals any(intervals);
    double growth = 0;
    std::array<double, 2> needed{};
    for (int k = 0; k < intervals; ++k) {
        double rise = 0;
        for (const Complex rate : rates_of(collocation, variables, k)) {
            rise = std::max(rise, rate.real());
            any[k] = std::max(any[k], modulus(rate));
            lasting[k] = std::max(lasting[k], rate.real() > -forgotten_decay ? modulus(rate) : 0);
        }
        growth += rise;
        needed = {needed[0] + lasting[k] / usual_rate, needed[1] + any[k] / usual_rate};
    }
    LocalGrowth result{*std::max_element(lasting.begin(), lasting.end()) < lost_rate, Reals(intervals)};
    const Reals& wanted = growth > strong_growth && needed[1] < most_intervals ? any : lasting;
    if (needed[0] < most_intervals)
        std::transform(wanted.begin(), wanted.end(), result.roughness.begin(), roughness_of);
    return result;
}

} // namespace lagcont
