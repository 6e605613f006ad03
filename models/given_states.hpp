// Reads a model's `start` and `bounds` into a problem, whose variables may be more than the model's own.
#pragma once

#include "models/rewriting/reduction.hpp"

namespace lagcont {

/// Its functions throw InputError.
class GivenStates {
public:
    /// `numbers` has no symbolic parameter.
    GivenStates(const Outline& outline, Expansion& numbers, Problem& problem)
        : file_(outline.file), outline_(outline), declarations_(outline.declarations), numbers_(numbers),
          problem_(problem) {}

    /// The first guess of the model's own variables, as far as it can be read before they are compiled.
    Reals sample();

    // The problem must have its equation.
    void read_bounds();
    void read_guesses(const System& system);
    /// Inserts the rotation's rate at this place, and takes the phases relative to the first.
    void add_drift(const Reduction& rotation, int place);
    /// After the reductions: refuses a key that names a drift which the model does not have.
    void refuse_idle_drift() const;

private:
    [[nodiscard]] bool means_drift(const std::string& key) const;
    Interval bounds_from(const BoundEntry& entry, const Bindings& bindings);

    const ModelFile& file_;
    const Outline& outline_;
    const Declarations& declarations_;
    Expansion& numbers_;
    Problem& problem_;
    const Place* drift_place_ = nullptr;
};

} // namespace lagcont
