// The two test functions of a curve in one parameter.
//
// Where a real mode crosses, such a curve either turns back in its parameter or is crossed by another curve.
// The first is a zero of the tangent's component along the parameter; the second, of the curve's determinant.
// Along the parabola of a pitchfork the mode only touches the boundary, and both functions change sign.
#pragma once

#include "continuation/tracing/curve_kind.hpp"

namespace lagcont {

class FoldingTests {
public:
    /// A component of a unit tangent below this is rounding.
    static constexpr double rounding = 1e-12;

    /// Adds the tests, and the meaning of a real crossing. The rules must have one parameter.
    static void add_to(Rules& rules, PointKind turn, PointKind branching) {
        using Role = TestFunction::Role;
        rules.tests.push_back({.name = "determinant",
                               .meaning = {.kind = branching, .zero_mode = true, .branching = true},
                               .singular = true,
                               .role = Role::branching});
        rules.tests.push_back({.name = "turning", .meaning = {turn}, .role = Role::turning});
        rules.crossings.emplace_back(Way::real, Meaning{turn});
    }

    /// Appends their values.
    void read(const Station& station, const Reals& scale, int parameter, FewValues<Measured>& tests,
              double tangent_noise = rounding) {
        if (!log_reference_)
            log_reference_ = station.determinant.log_size;
        tests.push_back({station.determinant.relative_to(*log_reference_), 0});
        tests.push_back({station.tangent[parameter] / scale[parameter], tangent_noise});
    }

private:
    std::optional<double> log_reference_;
};

} // namespace lagcont
