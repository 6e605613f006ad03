// Watches a run on the user's behalf: progress on a terminal, the verbose log, and Ctrl-C.
#pragma once

#include <lagcont/result.hpp>

#include <chrono>

namespace lagcont::cli {

class Monitor {
public:
    Monitor();
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    ~Monitor();

    /// They refer to this monitor.
    RunOptions options(int threads, bool verbose);

private:
    bool report(const Progress& progress);

    std::chrono::steady_clock::time_point next_report_;
    bool on_terminal_;
    bool shown_ = false;
};

} // namespace lagcont::cli
