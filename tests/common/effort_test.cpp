#include "common/effort.hpp"
#include "tests/support.hpp"

using namespace lagcont;

namespace {

void spend_much() {
    for (int k = 0; k < 1000000; ++k)
        spend(1000);
}

} // namespace

TEST_SUITE_BEGIN("core");

TEST_CASE("work is limited only while an allowance lives") {
    {
        const Allowance allowance(1e6);
        CHECK_THROWS_AS(spend_much(), Exhausted);
    }
    CHECK_NOTHROW(spend_much());
}

TEST_CASE("a long computation asks often whether to stop") {
    int asked = 0;
    const StopWatcher watcher([&] { return ++asked == 20; });
    CHECK_THROWS_AS(spend_much(), Stopped);
    CHECK(asked == 20);
}
