// Where and how a curve is to be started.
#pragma once

#include "continuation/tracing/landmarks.hpp"

#include <functional>
#include <memory>

namespace lagcont {

class Kind;

struct Seed {
    /// The curve's equations may be singular at x. Then the curve is entered a little to one side of it.
    enum class Entry { at, beside, preferably_beside };

    CurveKind kind{};
    /// Makes a kind that shares no mutable state with any other.
    std::function<std::unique_ptr<Kind>()> make;
    Reals x; ///< On the curve, or close to it.
    Metric metric;
    Reals direction; ///< Roughly along the curve, if that is known.
    Entry entry = Entry::at;
    std::vector<Landmark> landmarks;
    bool deferred = false; ///< As in Meaning.
    std::string origin;    ///< For messages.
    /// If the curve comes out of a point just behind x, it is followed along `direction` only.
    std::optional<Terminus> source;
};

/// The curves that leave a special point.
struct Offspring {
    std::vector<Seed> seeds;
    std::vector<std::string> failures; ///< Curves that should start here and could not be found.
};

} // namespace lagcont
