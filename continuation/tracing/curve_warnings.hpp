#pragma once

#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

/// The warnings about one curve.
class CurveWarnings {
public:
    explicit CurveWarnings(const Kind& kind) : kind_(kind) {}

    void add(const Reals& x, const std::string& message, bool incomplete);
    /// Returns that end.
    End stall(const Reals& x, const std::string& reason);
    /// Warns once for each curve.
    void check_confirmed(const Reals& x, const Modes& modes);
    /// If the work is stopped or exhausts its allowance, warns of that at x as it then is, and returns the
    /// curve's end.
    std::optional<End> guard(const Reals& x, const std::function<void()>& work);
    std::vector<Warning> take() { return std::move(warnings_); }

private:
    const Kind& kind_;
    std::vector<Warning> warnings_;
    bool count_warned_ = false;
};

} // namespace lagcont
