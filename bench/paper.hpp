// The experiments of Scarabel and Vermiglio. Each draws its figures and prints a Markdown table.
#pragma once

#include "common/numbers.hpp"
#include "diagram/pictures/chart.hpp"

#include <filesystem>
#include <functional>

namespace lagcont::paper {

void linear_tests(const std::filesystem::path& folder);
void nonlinear_tests(const std::filesystem::path& folder);

/// Errors against N, both axes logarithmic.
inline Chart error_chart(std::string title) {
    return {.title = std::move(title),
            .x = {"N", {}, {}, true},
            .y = {"error", 1e-17, 30, true},
            .width = 400,
            .height = 300};
}

/// An error of exactly 0 has no place on the axis.
inline Xy error_point(int N, double error) {
    return {static_cast<double>(N), std::max(error, 3e-17)};
}

/// The secant method on a closed-form characteristic function.
inline Complex zero_near(const std::function<Complex(Complex)>& f, Complex z) {
    for (Complex before = z + 1e-3; f(z) != f(before) && std::abs(z - before) > 1e-15;)
        before = std::exchange(z, z - f(z) * (z - before) / (f(z) - f(before)));
    return z;
}

} // namespace lagcont::paper
