// Finds the roots that decide stability, and confirms that none is missing.
//
// Roots come from three sources, cheapest first: guesses carried from a nearby point, peaks in the samples of
// the count, and the eigenvalues of the pseudospectral Jacobian on ever finer grids. Newton's method on
// det Delta polishes each, so the answer does not depend on the grid, and the count says when to stop.
#pragma once

#include "core/spectrum/root_count.hpp"

namespace lagcont {

class Spectrum {
public:
    /// Follows the evaluator from point to point. It must have been evaluated once.
    Spectrum(const Equation& equation, Evaluator& evaluator, Storage storage);

    /// Linearizes at the point last evaluated, which is `z`, with the quadrature fine enough for all unstable
    /// roots.
    bool move_to(std::span<const double> z);
    /// No root is taken to be more accurate than this. Delta knows nothing of the error of the equilibrium
    /// itself.
    void set_least_error(double error) { least_error_ = error; }
    Characteristic& characteristic() { return characteristic_; }

    /// Polishes `guess` and appends the result to `roots`, if it is a root that they lack.
    bool add(RootList& roots, Complex guess, const PolishSettings& settings);
    /// Appends the roots that the Jacobian on the grid of this level finds: those that are unstable, as long
    /// as at most `limit` are in hand, and up to `stable` of the rightmost others.
    void discover(RootList& roots, int level, int limit, int stable, double slack);
    /// Appends roots near the axis, and unstable ones until all, or more than `limit`, are in hand.
    Stability complete(RootList& roots, int limit, double slack);
    /// For a small ODE it is cheaper to hold every root than to count.
    [[nodiscard]] bool holds_all() const;

private:
    /// All of them, or in a large system so many near each shift.
    Complexes grid_eigenvalues(int level, int wanted);
    void add_from_peaks(RootList& roots, bool searching, int limit, double slack);
    void add_from_all_samples(RootList& roots, int missing, double slack);
    Stability beyond_limit(RootList& roots, double slack);
    [[nodiscard]] bool has_all(const RootList& roots) const;

    const Equation& equation_;
    Evaluator& evaluator_;
    Storage storage_;
    Characteristic characteristic_;
    RootCounter counter_;
    double least_error_ = 0;
    int finest_level_ = 6;
};

} // namespace lagcont
