// A small departure from an equilibrium, in the direction that grows fastest or decays slowest.
#pragma once

#include "core/problem.hpp"

namespace lagcont {

struct LeadingMode {
    Reals equilibrium;
    Complex root;
    Complexes amplitudes; ///< The departure is the real part of these times exp(root * t).
    std::vector<std::string> warnings;
};

/// At the equilibrium nearest the first guess. Throws RunError if there is none.
LeadingMode leading_mode(const Problem& problem);

} // namespace lagcont
