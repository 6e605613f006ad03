#include "continuation/equilibria/rightmost_roots.hpp"

#include "common/effort.hpp"
#include "common/format.hpp"
#include "continuation/equilibria/memory_warning.hpp"
#include "continuation/equilibria/start.hpp"
#include "continuation/equilibria/strong_stability.hpp"

namespace lagcont {
namespace {

constexpr int most_unstable = 5000;
/// Roots are trusted this share of the way to the strip's edge, unless the quadrature is extended: to the
/// second share of the kernels' decay rate at most, and to the third share of the strip at least.
constexpr double trusted_strip_share = 0.3;
constexpr double most_decay_share = 0.92;
constexpr double least_strip_share = 0.1;
/// The largest error of a root that is reported: relative to the root, and to the spacing of a kernel's own
/// zeros.
constexpr double largest_relative_error = 1e-4;
constexpr double largest_spacing_share = 1e-3;
/// Roots that differ by less than this share are copies of a multiple root.
constexpr double same_root_share = 1e-6;

void sort_rightmost_first(RootList& roots) {
    std::stable_sort(roots.begin(), roots.end(), [](const Root& a, const Root& b) {
        return std::pair(a.value.real(), b.value.imag()) > std::pair(b.value.real(), a.value.imag());
    });
}

class Finder {
public:
    Finder(Workspace& workspace, const Reals& x) : workspace_(workspace), x_(x) {}

    Stability run(int stable, RootList& roots) {
        const bool resolved = workspace_.move_to(x_);
        workspace_.spectrum().discover(roots, 0, most_unstable, 0, 0);
        Stability stability = workspace_.spectrum().complete(roots, most_unstable, 0);
        stability.confirmed = stability.confirmed && resolved;
        std::erase_if(roots, [](const Root& root) { return root.side() < 0; });
        const int counted = count(roots);
        reach_left();
        // Finer grids, until one adds nothing among the rightmost.
        for (int level = 0; level <= 3; ++level) {
            const RootList before = roots;
            workspace_.spectrum().discover(roots, level, most_unstable, 2 * stable, 0);
            if (level == 0)
                workspace_.spectrum().complete(roots, most_unstable, 0);
            std::erase_if(roots, [&](const Root& root) { return root.side() < 0 && !trusted(root); });
            sort_rightmost_first(roots);
            add_copies(roots, counted, counted + stable);
            cut(roots, counted + stable);
            const auto same = [](const Root& a, const Root& b) { return a.value == b.value; };
            if (level > 0 && std::equal(roots.begin(), roots.end(), before.begin(), before.end(), same))
                break;
        }
        return stability;
    }

private:
    /// Extends the quadrature so that transforms hold almost as far left as the kernels' decay allows.
    void reach_left() {
        const Linearization& linearization = workspace_.evaluator().linearization();
        const double strip = workspace_.characteristic().strip();
        if (!linearization.profile.exact() || strip == infinity)
            return;
        left_edge_ = -trusted_strip_share * strip;
        if (linearization.bandwidth < infinity) // The outer range of a nested kernel is not extended.
            return;
        const double decay = workspace_.evaluator().memory().decay;
        for (double growth = std::min(most_decay_share * decay, 20 * strip);
             growth > least_strip_share * strip; growth /= 2) {
            workspace_.evaluator().resolve(growth, 0);
            if (workspace_.evaluator().adapt(x_) != Evaluator::Fit::failed) {
                left_edge_ = -growth;
                return;
            }
        }
        workspace_.evaluator().resolve(0, 0);
        workspace_.evaluator().adapt(x_);
    }

    /// The errors of a kernel's far panels have zeros of their own, as close together as their estimated
    /// errors.
    [[nodiscard]] bool trusted(const Root& root) const {
        for (const Kernel& kernel : workspace_.evaluator().linearization().kernels)
            if (root.error * kernel.longest_lag() > largest_spacing_share)
                return false;
        const double size = modulus(root.value);
        return !root.ghost && root.value.real() > left_edge_ && root.error < largest_relative_error * size &&
               size <= workspace_.evaluator().linearization().bandwidth;
    }

    /// An eigensolver may deliver a multiple root only once.
    void add_copies(RootList& roots, int first, int last) {
        constexpr double safety =
            1e4; // A multiple root is far less accurate than its estimate as a simple one.
        for (int k = first; k < std::min(last, count(roots)); ++k) {
            const Complex value = roots[k].value;
            while (count(roots) < 4 * last + workspace_.states() &&
                   workspace_.spectrum().add(
                       roots, value,
                       {.reach = largest_relative_error * modulus(value) + safety * roots[k].error,
                        .iterations = 30})) {
            }
        }
        sort_rightmost_first(roots);
    }

    /// Keeps the first so many, and never part of a multiple root.
    static void cut(RootList& roots, int kept) {
        while (kept < count(roots) && modulus(roots[kept].value - roots[kept - 1].value) <
                                          same_root_share * modulus(roots[kept].value))
            ++kept;
        roots.resize(std::min(kept, count(roots)));
    }

    Workspace& workspace_;
    const Reals& x_;
    double left_edge_ = -infinity;
};

} // namespace

Roots rightmost_roots(const Problem& problem, const Reals& guess, int stable) {
    Workspace workspace(problem);
    return roots_at(workspace, find_start(workspace, problem.point(guess)), guess, stable);
}

Roots roots_at(Workspace& workspace, const Start& start, const Reals& guess, int stable) {
    const Problem& problem = workspace.problem();
    require_strong_stability(workspace, start.x);
    Roots result;
    for (int i = 0; i < problem.equation->visible(); ++i) {
        result.variables.push_back(problem.equation->variables()[i].name);
        result.state.push_back(start.x[i]);
    }
    if (const std::optional<std::string> warning = memory_warning(workspace, start.x))
        result.warnings.push_back(*warning);

    if (const std::optional<std::string> warning = distance_warning(problem, guess, start))
        result.warnings.push_back(*warning);

    if (workspace.neutral())
        result.notes.push_back(fmt::format("The equation is neutral, with a difference operator of radius at "
                                           "most {:.4g}. Chains of stable roots approach "
                                           "vertical lines, so those listed need not be the rightmost.",
                                           workspace.essential_radius()));

    RootList roots;
    Stability stability{.unstable = 0, .confirmed = false};
    try {
        // Thousands of roots take far more than a step of a curve.
        const Allowance allowance(10 * Allowance::usual);
        stability = Finder(workspace, start.x).run(stable, roots);
    } catch (const Exhausted&) {
        std::erase_if(roots, [](const Root& root) { return root.side() < 0; });
        sort_rightmost_first(roots);
    }
    result.unstable = count_unstable(roots);
    result.complete = stability.confirmed && stability.unstable == result.unstable;
    if (!result.complete)
        result.warnings.push_back(
            stability.unstable
                ? "the number of unstable roots could not be confirmed"
                : fmt::format("more than {} roots are unstable, which is the limit", most_unstable));
    for (const Root& root : roots) {
        result.roots.push_back({root.value, root.error});
        if (root.pair)
            result.roots.push_back({std::conj(root.value), root.error});
    }
    return result;
}

} // namespace lagcont
