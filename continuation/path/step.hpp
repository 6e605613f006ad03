// A stretch of a curve between two stations, as a cubic in the distance sigma along the first one's tangent.
#pragma once

#include "continuation/path/corrector.hpp"

namespace lagcont {

class Step {
public:
    /// The tangent of `from` must have length 1 in `scale`.
    Step(Station from, Station to, Reals scale);

    [[nodiscard]] const Station& from() const { return from_; }
    [[nodiscard]] const Station& to() const { return to_; }
    [[nodiscard]] const Reals& scale() const { return scale_; }
    [[nodiscard]] double length() const { return length_; }
    /// Of the angle between the two tangents.
    [[nodiscard]] double cosine() const { return cosine_; }

    /// The cubic's derivative of order 0, 1 or 2, for one unknown or for all.
    [[nodiscard]] double at(int i, double sigma, int order) const;
    [[nodiscard]] Reals at(double sigma, int order = 0) const;

    /// What a step is made of, for its memory's sake.
    struct Parts {
        Station from;
        Station to;
        Reals scale;
    };
    Parts take_apart() && { return {std::move(from_), std::move(to_), std::move(scale_)}; }

private:
    Station from_;
    Station to_;
    Reals scale_;
    double length_ = 0;
    double cosine_ = 1;
    double stretch_ = 1; ///< Turns the second tangent into a derivative by sigma.
};

/// Scales the tangent to length 1.
void normalize(Station& station, const Reals& scale);

} // namespace lagcont
