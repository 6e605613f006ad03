// A diagram's answer in words.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

/// Such as "x = 0.25, y = 0". Of many names, only the first are given.
std::string values_text(const std::vector<std::string>& names, const std::vector<double>& values, int digits);

/// Of a branch: "stable for h < 0.169 and 0.384 < h < 0.4225".
std::string stability_text(const Diagram& diagram, const Curve& branch);

/// The variables that are 0 all along a branch, such as "y = z = 0", or nothing.
std::string zeros_text(const Diagram& diagram, const Curve& branch);

/// How many stable equilibria the regions have, or nothing if there are none.
std::string regions_text(const Diagram& diagram);

/// All of it as sentences: the first equilibrium, the branches, and the regions.
std::vector<std::string> sentences_of(const Diagram& diagram);

} // namespace lagcont
