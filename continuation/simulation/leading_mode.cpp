#include "continuation/simulation/leading_mode.hpp"

#include "continuation/equilibria/rightmost_roots.hpp"
#include "continuation/equilibria/start.hpp"

namespace lagcont {
namespace {

/// Of the typical size of the variable that departs most.
constexpr double departure = 0.01;
/// Delta is inverted this share of a typical rate beside the root.
constexpr double shift_share = 1e-9;

} // namespace

LeadingMode leading_mode(const Problem& problem) {
    Workspace workspace(problem);
    const Start start = find_start(workspace, problem.point(problem.guesses[0]));
    const int d = problem.size();
    const Roots roots = roots_at(workspace, start, start.x, 1);
    LeadingMode mode{.equilibrium = start.x, .root = roots.roots.empty() ? 0 : roots.roots[0].value};
    if (const std::optional<std::string> warning =
            distance_warning(problem, problem.point(problem.guesses[0]), start))
        mode.warnings.push_back(*warning);
    for (int i = 0; i < d; ++i)
        mode.amplitudes.emplace_back(start.sizes[i] * (1 + scattered(i, 0)));
    LinearSolver<Complex> solver(problem.storage);
    if (!roots.roots.empty() && workspace.move_to(start.x)) {
        Characteristic& characteristic = workspace.characteristic();
        const Complex beside = mode.root + shift_share * (modulus(mode.root) + characteristic.rate());
        if (solver.factor(d, characteristic.entries(beside).value))
            solver.solve(mode.amplitudes);
    }
    int largest = 0;
    for (int i = 0; i < problem.equation->visible(); ++i)
        if (modulus(mode.amplitudes[i]) / start.sizes[i] >
            modulus(mode.amplitudes[largest]) / start.sizes[largest])
            largest = i;
    Complex factor = departure * start.sizes[largest] / mode.amplitudes[largest];
    // On a bound, the departure is into the allowed side.
    for (int i = 0; i < d; ++i)
        if (!problem.bounds[i].contains(start.x[i] + (factor * mode.amplitudes[i]).real(),
                                        shift_share * start.sizes[i])) {
            factor = -factor;
            break;
        }
    for (int i = 0; i < d; ++i) {
        const Complex amplitude = factor * mode.amplitudes[i];
        // A variable that takes no part keeps its value exactly, which may be that of an invariant face.
        mode.amplitudes[i] =
            modulus(amplitude) > 100 * shift_share * departure * start.sizes[i] ? amplitude : 0;
    }
    return mode;
}

} // namespace lagcont
