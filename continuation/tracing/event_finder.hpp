// Finds the special points within one step, each with the number of unstable modes there.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

struct StepFindings {
    std::vector<Event> events; ///< In order along the step.
    /// Where the step crosses its limit, if it does and no event is there.
    std::optional<TracedVertex> end;
    bool moved = false;                 ///< The system has been evaluated away from the end of the step.
    std::optional<std::string> failure; ///< Why a shorter step should be tried, if it should.
};

/// `crossed` is the limit that the step passes, or null.
StepFindings find_events(StepSearch search, const Limit* crossed, const std::vector<Landmark>& landmarks);

} // namespace lagcont
