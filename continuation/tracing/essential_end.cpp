#include "continuation/tracing/essential_end.hpp"

namespace lagcont {

std::optional<Reals> essential_end(const StepSearch::Tools& tools, const Step& step, double from_margin,
                                   double to_margin) {
    // The secant method, along the tangent at the step's end.
    double earlier = -step.length();
    double sigma = 0;
    for (int iteration = 0; iteration < 12 && from_margin != to_margin; ++iteration) {
        const double change = to_margin * (sigma - earlier) / (from_margin - to_margin);
        earlier = std::exchange(sigma, sigma + change);
        if (!(sigma > 0 && sigma < 1))
            break;
        std::optional<Station> station = tools.corrector.correct(along(step.to().x, sigma, step.to().tangent),
                                                                 step.to().tangent, step.scale(), {});
        if (!station)
            break;
        from_margin = std::exchange(to_margin, tools.kind.stability().essential_margin());
        if (std::abs(to_margin) < tools.rules.tolerance / 100 + 4 * epsilon)
            return inside(tools.rules.limits, station->x, step.scale()) ? std::optional(std::move(station->x))
                                                                        : std::nullopt;
    }
    return std::nullopt;
}

} // namespace lagcont
