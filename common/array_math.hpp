// Elementary functions on whole arrays. The C library's are as accurate, but cannot be vectorized across
// calls.
#pragma once

namespace lagcont {

/// Results below the smallest normal number become 0.
void exp_of_array(const double* x, double* out, int size);
void log_of_array(const double* x, double* out, int size);
/// The error is absolute, and about that of rounding 1.
void cos_and_sin_of_array(const double* x, double* cosines, double* sines, int size);

} // namespace lagcont
