#pragma once

#include "common/numbers.hpp"

namespace lagcont {

/// A product of many factors, kept away from overflow and underflow.
class LogProduct {
public:
    void multiply(Complex factor) {
        constexpr double safe_size = 1e60; // Its square, times a factor's, is still a number.
        value_ *= factor;
        const double size = rough_modulus(value_);
        if ((size > safe_size || size < 1 / safe_size) && size > 0) {
            value_ /= size;
            log_size_ += std::log(size);
        }
    }
    /// Up to a multiple of 2 pi i.
    [[nodiscard]] Complex log() const { return {log_size(), std::arg(value_)}; }
    [[nodiscard]] double log_size() const { return log_size_ + std::log(square(value_)) / 2; }
    [[nodiscard]] int real_sign() const { return sign(value_.real()); }

private:
    Complex value_ = 1;
    double log_size_ = 0;
};

} // namespace lagcont
