// The functions of one variable that the expression graph knows. To add one, add a row to the table.
#pragma once

#include <array>
#include <span>
#include <string_view>

namespace lagcont {

struct Elementary {
    std::string_view name;
    /// The value and the first three derivatives.
    std::array<double, 4> (*series)(double x);
    /// The value and the first derivative as source code, in what C and MATLAB share, with # for the
    /// argument.
    std::array<std::string_view, 2> code;
};

/// Indices of the rows that the compiler treats specially.
enum Special { exp_function, log_function, step_function, abs_function, gamma_scale_function };

std::span<const Elementary> elementary_functions();

inline constexpr int highest_bessel_order = 8;
/// The row of J, or of I if `modified`, of an order from 0 to the highest.
int bessel_function(bool modified, int order);

/// The row with this name, or -1.
int find_elementary(std::string_view name);

} // namespace lagcont
