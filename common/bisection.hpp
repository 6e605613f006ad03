#pragma once

#include <utility>

namespace lagcont {

/// Halves the way from `near` to `far` so many times, and returns the two ends that are left around the place
/// where `is_near` stops holding.
template <class Predicate>
std::pair<double, double> halve(double near, double far, int halvings, Predicate is_near) {
    for (; halvings > 0; --halvings) {
        const double middle = (near + far) / 2;
        (is_near(middle) ? near : far) = middle;
    }
    return {near, far};
}

} // namespace lagcont
