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

    // These refer to this monitor.
    RunOptions options(int threads, bool verbose);
    Proceed proceed();
    std::function<bool(double)> time_progress(double end);

private:
    /// Shows the line, if one is due. False after Ctrl-C.
    bool report(const std::function<std::string()>& line);

    std::chrono::steady_clock::time_point next_report_;
    bool on_terminal_;
    bool shown_ = false;
};

} // namespace lagcont::cli
