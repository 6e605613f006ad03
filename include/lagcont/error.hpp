// The two ways in which lagcont fails. A run that only falls short does not throw: see Diagram::complete.
#pragma once

#include <stdexcept>

#define LAGCONT_API __attribute__((visibility("default")))

namespace lagcont {

/// A model, result or option cannot be used. what() names the place and the cause.
class LAGCONT_API InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The input is sound, but nothing could be computed or written.
class LAGCONT_API RunError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace lagcont
