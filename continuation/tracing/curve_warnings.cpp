#include "continuation/tracing/curve_warnings.hpp"

#include "common/format.hpp"

namespace lagcont {

void CurveWarnings::add(const Reals& x, const std::string& message, bool incomplete) {
    constexpr int most_warnings = 10;
    if (count(warnings_) < most_warnings)
        warnings_.push_back({fmt::format("at {} {}", kind_.place_text(x), message)});
    warnings_.back().incomplete = warnings_.back().incomplete || incomplete;
}

End CurveWarnings::stall(const Reals& x, const std::string& reason) {
    add(x, "the curve stalls: " + reason, true);
    warnings_.back().stall = true;
    return ends::stalled;
}

void CurveWarnings::check_confirmed(const Reals& x, const Modes& modes) {
    if (!modes.stability.confirmed && !std::exchange(count_warned_, true))
        add(x, "the number of unstable roots could not be confirmed, so bifurcations may be missing", true);
}

std::optional<End> CurveWarnings::guard(const Reals& x, const std::function<void()>& work) {
    try {
        work();
        return std::nullopt;
    } catch (const Exhausted&) {
        return stall(x, "it makes no progress within the limit on work");
    } catch (const Stopped& stop) {
        add(x, stop.what(), true);
        return ends::cancelled;
    }
}

} // namespace lagcont
