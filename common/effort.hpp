// Bounds the work of a computation, and lets it be stopped, however deep in a loop it is.
//
// The inner loops report their work in units of about a nanosecond. It is counted, not timed, so that a
// result does not depend on the machine or its load. Each guard below applies to its own thread, for as long
// as it lives.
#pragma once

#include <exception>
#include <functional>

namespace lagcont {

struct Stopped : std::exception {
    [[nodiscard]] const char* what() const noexcept override { return "the run was stopped"; }
};

struct Exhausted : std::exception {
    [[nodiscard]] const char* what() const noexcept override { return "the limit on work is reached"; }
};

/// Reports one operation, such as an evaluation or a factorization. May throw Stopped or Exhausted.
void spend(double units);

/// Asks every few milliseconds of work whether to stop, and makes spend() throw Stopped if so.
class StopWatcher {
public:
    explicit StopWatcher(std::function<bool()> should_stop);
    StopWatcher(const StopWatcher&) = delete;
    StopWatcher& operator=(const StopWatcher&) = delete;
    ~StopWatcher();

private:
    std::function<bool()> should_stop_;
    const std::function<bool()>* outer_;
};

/// Makes spend() throw Exhausted after so many units, plus some thousand times the costliest operation, so
/// that one allowance suits a system of any size.
class Allowance {
public:
    static constexpr double usual = 2e9;

    struct Account {
        double granted;
        double spent = 0;
        double costliest = 0;
    };

    explicit Allowance(double units = usual);
    Allowance(const Allowance&) = delete;
    Allowance& operator=(const Allowance&) = delete;
    ~Allowance();

    void renew() { account_.spent = 0; }

private:
    Account account_;
    Account* outer_;
};

} // namespace lagcont
