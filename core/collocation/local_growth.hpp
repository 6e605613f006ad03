// What a mesh needs so that it does not hide an instability.
//
// Collocation damps whatever is too fast for an interval, even if it should grow. An orbit that follows a
// repelling slow manifold is smooth on long intervals, and would pass for stable. So the eigenvalues of the
// undelayed terms are looked at too.
#pragma once

#include "core/collocation/periodic_problem.hpp"

namespace lagcont {

struct LocalGrowth {
    bool resolved = true;
    /// By interval: the relative error of a perturbation that changes at those rates, as far as it is worth
    /// resolving.
    Reals roughness;
};

LocalGrowth local_growth(const Collocation& collocation, const std::vector<Variable>& variables);

} // namespace lagcont
