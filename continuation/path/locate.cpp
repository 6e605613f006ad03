#include "continuation/path/locate.hpp"

#include "common/bisection.hpp"

#include <algorithm>
#include <array>

namespace lagcont {
namespace {

constexpr int stencil_size = 6;
constexpr std::array<double, stencil_size> stencil{-1, 1, -2, 2, -3, 3};
using Stencil = std::array<Sample, stencil_size>;
using Weights = std::array<double, stencil_size>;

// The stencil's spacing: the usual range, the factors tried where rounding dominates, and the least.
constexpr double least_usual_spacing = 1e-3;
constexpr double most_usual_spacing = 3e-3;
constexpr std::array wider_spacings{3.0, 8.0, 20.0};
constexpr double least_spacing = 2e-7;
// In units of the spacing: how far from the stencil's centre the zero may be, as the inner two points predict
// it and in the end; the slack of the bracket; and the step of a difference quotient.
constexpr double farthest_predicted_zero = 0.7;
constexpr double farthest_zero = 0.9;
constexpr double bracket_slack = 1e-6;
constexpr double difference_step = 0.01;
/// The error of a true zero is below this share of the spacing. A jump looks the same at every spacing.
constexpr double largest_error_share = 0.01;
/// A slope below this share of the mean one marks a zero of higher order, which errors move by their cube
/// root or more.
constexpr double simple_slope_share = 0.05;
/// Rounding shows in the difference between two interpolants. A bias of the equations does not, but it is not
/// amplified much either, and stays below this.
constexpr double largest_bias = 1e-11;
/// Where the secant method ends, the function must have fallen to this share of its values at the bracket's
/// ends.
constexpr double vanished_share = 1e-3;

double secant(const Bracket& bracket) {
    const double share = bracket.from_test / (bracket.from_test - bracket.to_test);
    return std::lerp(bracket.from, bracket.to, share >= 0 && share <= 1 ? share : 0.5);
}

void narrow(Bracket& bracket, double sigma, double test) {
    if (sigma <= bracket.from || sigma >= bracket.to)
        return;
    if (sign(test) == sign(bracket.from_test))
        bracket = {sigma, test, bracket.to, bracket.to_test};
    else
        bracket = {bracket.from, bracket.from_test, sigma, test};
}

/// Lagrange's weights at u, for the first `points` of the stencil.
Weights weights_at(double u, int points) {
    Weights weights{};
    for (int j = 0; j < points; ++j) {
        weights[j] = 1;
        for (int k = 0; k < points; ++k)
            if (k != j)
                weights[j] *= (u - stencil[k]) / (stencil[j] - stencil[k]);
    }
    return weights;
}

double test_at(const Stencil& samples, double u, int points) {
    const Weights weights = weights_at(u, points);
    double sum = 0;
    for (int j = 0; j < points; ++j)
        sum += weights[j] * samples[j].test;
    return sum;
}

/// Written in differences, so that a constant comes out exactly.
double value_at(const Stencil& samples, const Weights& weights, int i) {
    double change = 0;
    for (int j = 1; j < stencil_size; ++j)
        change += weights[j] * (samples[j].values[i] - samples[0].values[i]);
    return samples[0].values[i] + change;
}

/// The interpolant's zero between u = low and high, where its signs differ.
Zero zero_of(const Stencil& samples, double low, double high, double centre, double spacing,
             const Reals& scale) {
    const int low_sign = sign(test_at(samples, low, stencil_size));
    low = halve(low, high, 56, [&](double u) {
              return sign(test_at(samples, u, stencil_size)) == low_sign;
          }).first;
    const Weights weights = weights_at(low, stencil_size);
    const Weights rougher = weights_at(low, stencil_size - 1);
    Zero zero{.sigma = centre + spacing * low,
              .clearance = 3 * spacing,
              .before = samples[4].values,
              .after = samples[5].values};
    for (int i = 0; i < count(samples[0].values); ++i)
        zero.values.push_back(value_at(samples, weights, i));
    for (int i = 0; i < count(scale); ++i)
        zero.across =
            std::max(zero.across, std::abs(zero.values[i] - value_at(samples, rougher, i)) / scale[i]);
    zero.across += std::min(samples[0].position_noise, largest_bias);
    zero.noisy = samples[0].position_noise > zero.across;
    const double slope = (test_at(samples, low + difference_step, stencil_size) -
                          test_at(samples, low - difference_step, stencil_size)) /
                         (2 * difference_step * spacing);
    const double noise = std::abs(test_at(samples, low, stencil_size - 1)) + samples[0].test_noise +
                         8 * epsilon * std::abs(samples[5].test);
    const double rise = std::abs(samples[1].test - samples[0].test) / 2;
    const bool simple = std::abs(slope) * spacing > simple_slope_share * rise;
    zero.along = std::min(simple ? noise / std::abs(slope) : spacing * std::cbrt(noise / rise), spacing);
    return zero;
}

/// Moves a stencil of the given spacing until it holds the zero, well away from each of its points.
std::optional<Zero> interpolate_at(const Sampler& sample, Bracket& bracket, double centre, double spacing,
                                   const Reals& scale) {
    for (int attempt = 0; attempt < 12; ++attempt) {
        Stencil samples;
        int taken = 0;
        for (; taken < stencil_size; ++taken) {
            std::optional<Sample> next = sample(centre + spacing * stencil[taken]);
            if (!next)
                break;
            samples[taken] = std::move(*next);
            // The inner two are enough to see that the zero is somewhere else.
            if (taken == 1 &&
                std::abs(samples[0].test + samples[1].test) >
                    farthest_predicted_zero * std::abs(samples[1].test - samples[0].test) &&
                bracket.to - bracket.from > spacing)
                break;
        }
        if (taken == stencil_size) {
            const double low = std::max(-farthest_zero, (bracket.from - centre) / spacing - bracket_slack);
            const double high = std::min(farthest_zero, (bracket.to - centre) / spacing + bracket_slack);
            if (sign(test_at(samples, low, stencil_size)) != sign(test_at(samples, high, stencil_size)))
                return zero_of(samples, low, high, centre, spacing, scale);
        }
        if (samples[1].values.empty() || (taken > 1 && taken < stencil_size))
            return std::nullopt;
        const Bracket inner{centre - spacing, samples[0].test, centre + spacing, samples[1].test};
        narrow(bracket, inner.from, inner.from_test);
        narrow(bracket, inner.to, inner.to_test);
        centre = std::lerp(inner.from, inner.to, inner.from_test / (inner.from_test - inner.to_test));
        if (!(centre > bracket.from && centre < bracket.to) || attempt % 4 == 3)
            centre = (bracket.from + bracket.to) / 2;
    }
    return std::nullopt;
}

} // namespace

std::optional<Zero> solve_for_zero(const Sampler& sample, Bracket bracket, double tolerance) {
    const double mean_slope = std::abs(bracket.to_test - bracket.from_test) / (bracket.to - bracket.from);
    const double largest = std::max(std::abs(bracket.from_test), std::abs(bracket.to_test));
    double previous = bracket.to;
    double previous_test = bracket.to_test;
    double slope = mean_slope * sign(bracket.to_test);
    double sigma = secant(bracket);
    // In a row. Only after one is the slope the function's own, and not that of a long chord.
    int secant_steps = 0;
    for (int iteration = 0; iteration < 80; ++iteration) {
        std::optional<Sample> here = sample(sigma);
        if (!here)
            return std::nullopt;
        if (std::abs(here->test - previous_test) > 100 * here->test_noise && sigma != previous)
            slope = (here->test - previous_test) / (sigma - previous);
        narrow(bracket, sigma, here->test);
        const double move = -here->test / slope;
        const double noise = here->test_noise / std::abs(slope);
        const bool cornered = bracket.to - bracket.from <= std::max(tolerance, 4 * epsilon * bracket.to);
        if (cornered || (secant_steps > 0 && std::abs(move) <= std::max(tolerance, noise / 8)) ||
            here->test == 0) {
            if (std::abs(here->test) > std::max(vanished_share * largest, here->test_noise))
                return std::nullopt;
            const double width = cornered ? bracket.to - bracket.from : 0;
            return Zero{sigma, std::move(here->values), std::max(2 * std::abs(move), width) + noise,
                        here->position_noise};
        }
        previous = sigma;
        previous_test = here->test;
        sigma += move;
        ++secant_steps;
        if (!(sigma >= bracket.from && sigma <= bracket.to) || (iteration > 8 && iteration % 2 == 1)) {
            sigma = (bracket.from + bracket.to) / 2;
            secant_steps = -1;
        }
    }
    return std::nullopt;
}

std::optional<Zero> interpolate_zero(const Sampler& sample, Bracket bracket, const Reals& scale,
                                     double tolerance) {
    // Rounding errors grow like 1 / spacing, and the interpolation error falls like its sixth power.
    std::optional<Zero> best;
    const double usual = std::clamp((bracket.to - bracket.from) / 8, least_usual_spacing, most_usual_spacing);
    const auto improves = [&](double spacing) {
        Bracket remaining = bracket;
        std::optional<Zero> zero =
            interpolate_at(sample, remaining, best ? best->sigma : secant(bracket), spacing, scale);
        if (!zero || zero->along > largest_error_share * spacing)
            return !best.has_value();
        if (best && zero->error() > best->error())
            return false;
        best = std::move(zero);
        return best->error() > tolerance;
    };
    if (!improves(usual))
        return best;
    // At a degenerate point Newton's method may fail, or be lost in rounding, even at the usual distance.
    if (!best || best->noisy)
        for (const double factor : wider_spacings)
            if (!improves(factor * usual))
                break;
    for (double spacing = usual / 5;
         spacing > least_spacing && !(best && (best->error() <= tolerance || best->clearance > 4 * usual));)
        spacing = improves(spacing) ? spacing / 5 : 0;
    return best;
}

} // namespace lagcont
