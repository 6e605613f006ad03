// Locates the zeros of a kind's plain test functions in a step.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

/// The crossings must have been found, and sorted.
void find_test_zeros(StepSearch& search, const Limit* crossed);

/// Where a test function stands in for the crossing of a real mode, checks that it has seen each.
void cross_check_tests(StepSearch& search);

} // namespace lagcont
