#include "continuation/equilibria/touched_face.hpp"

#include "continuation/equilibria/typical_sizes.hpp"

namespace lagcont {
namespace {

/// A branch point within this scaled distance explains why a state is nearly 0.
constexpr double touching_reach = 0.5;

/// The states that are 0 at x, as far as can be told.
std::vector<int> vanishing_states(const Reals& x, const Reals& sizes) {
    std::vector<int> states;
    for (int i = 0; i < count(sizes); ++i)
        if (std::abs(x[i]) < same_singular_point * sizes[i])
            states.push_back(i);
    return states;
}

Reals onto_face(Reals x, const std::vector<int>& face) {
    for (const int i : face)
        x[i] = 0;
    return x;
}

/// From the vertex nearest to vertex k that is clear of the face.
std::optional<Start> equilibrium_on(Workspace& workspace, const std::vector<int>& face,
                                    const TracedCurve& branch, int k) {
    const Reals scale = branch.metric.scales(branch.vertices[k].x);
    for (int offset = 1; offset < 2 * count(branch.vertices); ++offset) {
        const int other = k + (offset % 2 == 1 ? (offset + 1) / 2 : -offset / 2);
        if (other < 0 || other >= count(branch.vertices))
            continue;
        const Reals guess = onto_face(branch.vertices[other].x, face);
        if (scaled_distance(guess, branch.vertices[other].x, scale) < short_step)
            continue;
        const std::optional<Reals> found =
            StateNewton(workspace).nearest(guess, {scale.begin(), scale.begin() + workspace.states()});
        if (found && onto_face(*found, face) == *found)
            return Start{*found, typical_sizes(workspace, *found)};
        break;
    }
    return std::nullopt;
}

} // namespace

std::optional<Start> touched_face(Workspace& workspace, const TracedCurve& branch) {
    Reals scale;
    for (int k = 0; k < count(branch.vertices); ++k) {
        const Reals& x = branch.vertices[k].x;
        branch.metric.scales(x, scale);
        const std::vector<int> face =
            vanishing_states(x, {scale.begin(), scale.begin() + workspace.states()});
        const auto leaves_face = [&](int other) {
            return other >= 0 && other < count(branch.vertices) &&
                   std::any_of(
                       face.begin(), face.end(),
                       [&](int i) {
                           return std::abs(branch.vertices[other].x[i]) >= same_singular_point * scale[i];
                       });
        };
        const auto branches_here = [&](const Event& event) {
            return event.meaning.branching && scaled_distance(event.x, x, scale) < touching_reach;
        };
        if ((leaves_face(k - 1) || leaves_face(k + 1)) &&
            std::none_of(branch.events.begin(), branch.events.end(), branches_here))
            return equilibrium_on(workspace, face, branch, k);
    }
    return std::nullopt;
}

} // namespace lagcont
