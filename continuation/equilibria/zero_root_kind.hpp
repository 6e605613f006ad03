// What curves of folds and of branch points share: the critical root is 0. It may become double, and a pair
// may cross beside it.
#pragma once

#include "continuation/equilibria/critical_kind.hpp"

namespace lagcont {

class ZeroRootKind : public CriticalKind {
public:
    using CriticalKind::CriticalKind;

    bool admits(const Event& event) override;
    void conclude(TracedCurve& curve) override;
    Offspring offspring(const TracedCurve& parent, const Event& event) override;

protected:
    /// With the Bogdanov-Takens test as the first.
    [[nodiscard]] Rules zero_root_rules() const;
    /// p Delta'(0) q, which vanishes where the zero root is double with one eigenvector.
    [[nodiscard]] Measured bogdanov_takens_test(const Reals& scale) const;
    /// p D2F(q, q).
    [[nodiscard]] double quadratic_form() const;
    /// The number of branches of equilibria through each point of the curve.
    [[nodiscard]] virtual int branches() const = 0;
};

/// The curve through a point at which a real root is 0: one of branch points if neither parameter unfolds the
/// root, and else one of folds.
Offspring zero_root_curve(Workspace& workspace, const Origin& origin, const Event& event);

} // namespace lagcont
