// Tells turns from branchings on a curve that has the tests of folding_tests.hpp.
#pragma once

#include "continuation/tracing/step_search.hpp"

namespace lagcont {

class FoldingPoints {
public:
    /// Empty if the curve has no such tests.
    static std::optional<FoldingPoints> of(StepSearch& search);

    [[nodiscard]] bool turns() const { return search_.sign_change_of(turning_).has_value(); }
    /// If `track` is the only real mode that crosses, locates the point by the test that changes sign. The
    /// tests are cheaper than the mode, and smooth even where other real modes are close by. False if that
    /// fails.
    bool find_by_test(const Track& track);
    /// What it means that `multiplicity` real modes cross at this zero.
    [[nodiscard]] const Meaning& meaning_at(const Zero& zero, int multiplicity) const;
    /// Joins branchings that were located one mode at a time, and turn out to be one point.
    void merge_branchings();
    /// Finds a branching at which no mode crosses, or a turn of algebraic equations, which have no modes.
    void find_without_crossing();
    /// False if the curve turns and no point that was found accounts for it.
    [[nodiscard]] bool turn_is_explained() const;

private:
    FoldingPoints(StepSearch& search, int branching, int turning)
        : search_(search), branching_(branching), turning_(turning) {}
    [[nodiscard]] const Meaning& meaning_of(int test) const { return search_.rules.tests[test].meaning; }
    [[nodiscard]] bool branches_at(const Zero& zero) const;
    [[nodiscard]] bool has_found(int test) const;

    StepSearch& search_;
    int branching_;
    int turning_;
};

} // namespace lagcont
