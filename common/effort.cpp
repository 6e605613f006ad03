#include "common/effort.hpp"

#include <algorithm>
#include <utility>

namespace lagcont {
namespace {

constexpr double units_between_questions = 2e7;
constexpr double operations_granted = 1e4;

struct Meter {
    const std::function<bool()>* should_stop = nullptr;
    Allowance::Account* account = nullptr;
    double since_question = 0;
};

thread_local Meter meter;

} // namespace

void spend(double units) {
    Meter& own = meter;
    own.since_question += units;
    if (own.since_question > units_between_questions) {
        own.since_question = 0;
        if (own.should_stop != nullptr && (*own.should_stop)())
            throw Stopped();
    }
    if (Allowance::Account* account = own.account) {
        account->spent += units;
        account->costliest = std::max(account->costliest, units);
        if (account->spent > account->granted + operations_granted * account->costliest)
            throw Exhausted();
    }
}

StopWatcher::StopWatcher(std::function<bool()> should_stop)
    : should_stop_(std::move(should_stop)), outer_(std::exchange(meter.should_stop, &should_stop_)) {}

StopWatcher::~StopWatcher() {
    meter.should_stop = outer_;
}

Allowance::Allowance(double units) : account_{units}, outer_(std::exchange(meter.account, &account_)) {}

Allowance::~Allowance() {
    meter.account = outer_;
}

} // namespace lagcont
