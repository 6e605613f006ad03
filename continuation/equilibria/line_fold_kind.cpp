#include "continuation/equilibria/line_fold_kind.hpp"

#include "continuation/equilibria/critical_kind.hpp"

namespace lagcont {
namespace {

/// The second root, as a share of its speed. The point moves by this much, and rounding grows by its
/// reciprocal.
constexpr double held_root_share = 1e-5;

class LineFoldKind final : public CriticalKind {
public:
    explicit LineFoldKind(const Origin& origin)
        : CriticalKind(origin.problem, 1, origin.rate), root_(-held_root_share * origin.rate) {}

    bool evaluate(std::span<const double> x, std::span<double> residual,
                  std::vector<Entry<double>>& jacobian) override {
        return real_root_rows(x, residual, jacobian);
    }

    [[nodiscard]] Rules rules() const override {
        Rules rules = plane_rules();
        rules.crossings.emplace_back(Way::pair, Meaning{.kind = PointKind::zero_hopf, .limited = true});
        return rules;
    }

    Readings read(const Station& /*station*/, const Reals& /*scale*/) override { return {}; }

private:
    [[nodiscard]] Complex lambda(std::span<const double> /*x*/) const override { return root_; }
    void add_critical_roots(const Reals& /*x*/, RootList& roots) const override {
        roots.insert(roots.end(), {{.critical = true}, {.value = root_, .critical = true}});
    }

    double root_;
};

} // namespace

Seed line_fold_seed(const Origin& origin) {
    return origin.seed(CurveKind::fold, [origin] { return std::make_unique<LineFoldKind>(origin); });
}

} // namespace lagcont
