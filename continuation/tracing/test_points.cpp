#include "continuation/tracing/test_points.hpp"

#include <numeric>

namespace lagcont {
namespace {

constexpr double poorly_conditioned = 1e3; ///< An amplification.

/// The step, less a gap around each pole.
std::vector<Bracket> between_poles(const StepSearch& search, const Sampler& sampler, const Bracket& whole) {
    std::vector<Bracket> brackets{whole};
    for (const Found& found : search.found) {
        if (!found.event || found.change % 2 == 0)
            continue;
        const double gap = std::min(found.clearance, singular_clearance);
        const std::optional<Sample> left = sampler(found.sigma - gap);
        const std::optional<Sample> right = sampler(found.sigma + gap);
        if (!left || !right)
            continue;
        const Bracket rest = brackets.back();
        brackets.back() = {rest.from, rest.from_test, found.sigma - gap, left->test};
        brackets.push_back({found.sigma + gap, right->test, rest.to, rest.to_test});
    }
    return brackets;
}

std::optional<Zero> locate_zero(StepSearch& search, const TestFunction& function, const Sampler& sampler,
                                const Bracket& bracket) {
    std::optional<Zero> zero =
        function.singular ? search.locate(sampler, bracket, true) : search.solve(sampler, bracket);
    const auto consider = [&](std::optional<Zero> other) {
        if (other && (!zero || other->error() < zero->error()))
            zero = std::move(other);
    };
    // The curve's equations may be singular at the zero although they usually are not.
    if (!function.singular && zero && zero->error() > singular_clearance)
        consider(search.locate(sampler, bracket, true));
    const Step& step = search.step;
    if (const Bracket about{0, search.heading(step.from().tangent), step.length(),
                            search.heading(step.to().tangent)};
        function.reverses && about.to_test < 0 && !(zero && zero->error() < search.rules.tolerance))
        consider(search.locate(search.heading_sampler(), about, true));
    return function.singular && function.role == TestFunction::Role::plain ? search.accepted(zero, bracket)
                                                                           : zero;
}

void find_zeros_of(StepSearch& search, int test) {
    const TestFunction& function = search.rules.tests[test];
    const std::optional<Bracket> whole = search.bracket_of(test);
    if (!whole || (sign(whole->from_test) == sign(whole->to_test) && search.found.empty()))
        return;
    const Sampler sampler = search.test_sampler(test);
    for (const Bracket& bracket :
         function.pole_at_real_crossing ? between_poles(search, sampler, *whole) : std::vector{*whole}) {
        if (bracket.to <= bracket.from || sign(bracket.from_test) == sign(bracket.to_test))
            continue;
        std::optional<Zero> zero = locate_zero(search, function, sampler, bracket);
        if (!zero)
            continue;
        zero->along = std::max(zero->along, function.least_error);
        Found found = search.found_at(*zero, function.meaning);
        if (!search.kind.admits(*found.event))
            continue;
        if (function.meaning.zero_mode)
            search.measure_zero_modes(*found.event);
        search.found.push_back(std::move(found));
    }
}

} // namespace

void find_test_zeros(StepSearch& search, const Limit* crossed) {
    const auto real_crossing = [](const Found& found) { return found.change % 2 != 0; };
    const bool may_touch =
        crossed == nullptr && std::none_of(search.found.begin(), search.found.end(), real_crossing);
    for (int test = 0; test < count(search.rules.tests) && !search.failure; ++test)
        if (const TestFunction::Role role = search.rules.tests[test].role;
            role == TestFunction::Role::plain || (role == TestFunction::Role::touching && may_touch))
            find_zeros_of(search, test);
}

void cross_check_tests(StepSearch& search) {
    if (search.step.length() < short_step)
        return;
    // Such a test is built from null vectors. If one of them turns about between two stations, the test's
    // zero is hidden, but the curve's determinant changes sign. A shorter step tells this from a true second
    // zero mode.
    const auto is_singular = [&](const Found& found) {
        return std::any_of(search.rules.tests.begin(), search.rules.tests.end(),
                           [&](const TestFunction& function) {
                               return function.singular && function.meaning.kind == found.event->kind();
                           });
    };
    // Where the equations are singular it may do so anyway. Creeping up on such a point would end in
    // rounding.
    const bool turned_about =
        search.step.from().determinant.sign != search.step.to().determinant.sign &&
        !(search.any_event(is_singular) && search.step.to().amplification > poorly_conditioned);
    const int change = std::accumulate(search.found.begin(), search.found.end(), 0,
                                       [](int sum, const Found& found) { return sum + found.change; });
    for (const TestFunction& function : search.rules.tests) {
        const auto its_zero = [&](const Found& found) {
            return found.event->kind() == function.meaning.kind;
        };
        if (function.role == TestFunction::Role::plain && function.meaning.zero_mode &&
            (turned_about || (change % 2 != 0 && !search.any_event(its_zero))))
            search.failure = std::string("the ") + function.name + " test may have missed a zero";
    }
}

} // namespace lagcont
