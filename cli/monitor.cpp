#include "cli/monitor.hpp"

#include "common/format.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace lagcont::cli {
namespace {

std::atomic<bool> interrupted = false; // Global, for the handler.

extern "C" void on_interrupt(int /*signal*/) {
    interrupted = true;
}

} // namespace

Monitor::Monitor()
    : next_report_(std::chrono::steady_clock::now() + std::chrono::seconds(1)),
      on_terminal_(isatty(STDERR_FILENO) != 0) {
    // The first Ctrl-C ends the run in good order. It also restores the default, so a second ends the
    // program.
    struct sigaction action{};
    action.sa_handler = on_interrupt;
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(SIGINT, &action, nullptr);
}

Monitor::~Monitor() {
    if (shown_)
        static_cast<void>(std::fputs("\r\033[K", stderr));
}

bool Monitor::report(const std::function<std::string()>& line) {
    if (on_terminal_ && std::chrono::steady_clock::now() > next_report_) {
        fmt::print(stderr, "\r{}; Ctrl-C stops and writes the result\033[K", line());
        next_report_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
        shown_ = true;
    }
    return !interrupted;
}

std::function<bool(double)> Monitor::time_progress(double end) {
    return [this, end](double time) {
        return report([&] { return fmt::format("t = {:.6g} of {:.6g}", time, end); });
    };
}

Proceed Monitor::proceed() {
    return [] { return !interrupted; };
}

RunOptions Monitor::options(int threads, bool verbose) {
    RunOptions options{
        .threads = threads, .progress = [this](const Progress& progress) {
            return report([&] {
                return fmt::format(
                    "{} curves, {} points{}", progress.curves, progress.vertices,
                    progress.lines > 0 ? fmt::format(", {} lines of the box searched", progress.lines) : "");
            });
        }};
    on_terminal_ = on_terminal_ && !verbose;
    if (verbose)
        options.log = [](const std::string& line) { fmt::print(stderr, "{}\n", line); };
    return options;
}

} // namespace lagcont::cli
