// Each rewriting beside the same model rewritten by hand, with seeded random coefficients.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// There must be some points, and the first variable must be the same in both.
void check_same_points(const Diagram& typed, const Diagram& by_hand) {
    INFO(typed.model);
    REQUIRE(!by_hand.points.empty());
    REQUIRE(typed.points.size() == by_hand.points.size());
    for (const PointKind kind : {PointKind::hopf, PointKind::fold, PointKind::branch_point}) {
        const std::vector<SpecialPoint> found = points_of(typed, kind);
        const std::vector<SpecialPoint> expected = points_of(by_hand, kind);
        REQUIRE(found.size() == expected.size());
        for (int k = 0; k < count(found); ++k) {
            CHECK(found[k].at.parameters[0] == near(expected[k].at.parameters[0], 1e-8));
            CHECK(found[k].at.state[0] == doctest::Approx(expected[k].at.state[0]).epsilon(1e-8));
            CHECK(found[k].at.unstable == expected[k].at.unstable);
            CHECK(sign(found[k].at.l1.value_or(0)) == sign(expected[k].at.l1.value_or(0)));
        }
    }
}

/// With the parameters p, and a, b and c from 0.5 to 1.5.
std::string members(Dice& dice, double from, double to) {
    const std::array values{dice.uniform(0.5, 1.5), dice.uniform(0.5, 1.5), dice.uniform(0.5, 1.5)};
    return fmt::format(
        R"("parameters": {{"p": {0}, "a": {2}, "b": {3}, "c": {4}}}, "vary": {{"p": [{0}, {1}]}},
                          "max_unstable": 2, "search": "sweep", )",
        from, to, values[0], values[1], values[2]);
}

struct Typed {
    std::vector<std::string> equations;
    std::string more;
};

void compare(const Typed& typed, const Typed& by_hand, double from, double to) {
    Dice dice(13);
    for (int trial = 0; trial < 5; ++trial) {
        const std::string shared = members(dice, from, to);
        check_same_points(run(model_text(typed.equations, shared + typed.more)),
                          run(model_text(by_hand.equations, shared + by_hand.more)));
    }
}

} // namespace

TEST_SUITE_BEGIN("models");

TEST_CASE("a second-order equation agrees with its first-order system") {
    compare({{"(a + x^2) x'' + b x' + x = c - p tanh(x(t - 1) + x'(t - 1)/4)"}, R"("start": {"x": 0.5})"},
            {{"x' = v", "v' = (c - p*tanh(x(t - 1) + v(t - 1)/4) - b*v - x)/(a + x^2)"},
             R"("start": {"x": 0.5, "v": 0})"},
            0.1, 9);
}

TEST_CASE("a mass matrix agrees with its inverse") {
    const std::string forces =
        R"json("define": {"f": "-p*sin(x(t - 1)) - x", "g": "x - c*y", "D": "(2 + a)*(2 + b) - 1"},
                                  "start": {"x": 0, "y": 0})json";
    compare({{"(2 + a) x' + y' = f", "x' + (2 + b) y' = g"}, forces},
            {{"x' = ((2 + b)*f - g)/D", "y' = ((2 + a)*g - f)/D"}, forces}, 0.1, 12);
}

TEST_CASE("the derivative of an algebraic variable or of a definition is worked out") {
    const Typed by_hand{{"x' = v", "v' = -a*v - p*sin(x(t - 1)) - b/4*cos(x(t - 1))*v(t - 1)"},
                        R"("start": {"x": 0, "v": 0})"};
    compare({{"x'' = -a x' - p y - b/4*y'", "y = sin(x(t - 1))"}, R"("start": {"x": 0, "y": 0})"}, by_hand,
            0.1, 5);
    compare(
        {{"x'' = -a x' - p y - b/4*y'"}, R"json("define": {"y": "sin(x(t - 1))"}, "start": {"x": 0})json"},
        by_hand, 0.1, 5);
}

TEST_CASE("a condition agrees with its solution, in any units") {
    for (const char* unit : {"1", "1e-14", "1e14"})
        compare({{"x' = p/(1 + x(t - T)^8) - x", fmt::format("{0}*exp(T) = {0}*(2 + a + b*x)", unit)},
                 R"("start": {"x": 0.3, "T": 1})"},
                {{"x' = p/(1 + x(t - log(2 + a + b*x))^8) - x"}, R"("start": {"x": 0.3})"}, 0.3, 4);
}

TEST_CASE("unequal numbers of equations and unknowns are both given") {
    CHECK(mentions(refusal(model_text({"x' + y' = 1"}, "")), "1 equation but 2 unknowns: x, y"));
    CHECK(mentions(refusal(model_text({"x' = z - x", "x*z = 1"}, "")), "2 equations but 1 unknown: x"));
    CHECK(mentions(refusal(model_text({"x'^2 = 1 - x"}, "")), "linearly"));
    CHECK(mentions(refusal(model_text({"x' = x''(t - 1) - x"}, "")), "advanced"));
}

TEST_CASE("an indexed model agrees with its expansion") {
    compare({{"u[i]' = a*(u[mod(i, 3) + 1] - u[i]) + p u[i]*(1 - sum(if(j == i, 1, b/9) u[j](t - c), j, 1, "
              "3)/i) for i = 1..3"},
             R"("start": {"u[i]": "i/2"})"},
            {{"x' = a*(y - x) + p*x*(1 - (x(t - c) + b/9*(y(t - c) + z(t - c))))",
              "y' = a*(z - y) + p*y*(1 - (y(t - c) + b/9*(x(t - c) + z(t - c)))/2)",
              "z' = a*(x - z) + p*z*(1 - (z(t - c) + b/9*(x(t - c) + y(t - c)))/3)"},
             R"("start": {"x": 0.5, "y": 1, "z": 1.5})"},
            0.8, 5);
}

TEST_CASE("a conserved model agrees with its reduction") {
    const std::string positive =
        R"json("bounds": {"I": [0, null]}, "define": {"back": "integral(gamma_pdf(s, 30, b)*I(t - s), s, 0, inf)"},)json";
    // With what is in transit, through a point delay and through a kernel.
    compare({{"I' = p S I - a I", "S' = a I(t - 20 b) - I S p", "R' = a*(I - I(t - 20 b))"},
             R"json("bounds": {"I": [0, null]}, "start": {"S": "a/2", "I": 0.05, "R": "a*b"})json"},
            {{"I' = p*S*I - a*I"},
             R"json("define": {"S": "a/2 + 0.05 + a*b - I - a*integral(I(t - s), s, 0, 20*b)"},
                                      "bounds": {"I": [0, null]}, "start": {"I": 0.03})json"},
            6, 0.2);
    compare({{"I' = p S I - I", "S' = back - p S I", "R' = I - back"},
             positive + R"("start": {"S": 0.5, "I": 0.02, "R": "0.6/b"})"},
            {{"I' = p*(0.52 + 0.6/b - I - integral(gamma_pdf(u, 30, b)*integral(I(t - s), s, 0, u), u, 0, "
              "inf))*I - I"},
             R"("bounds": {"I": [0, null]}, "start": {"I": 0.02})"},
            2, 0.3);
    // With weights that are not 1.
    compare({{"x' = p s x(t - 1) - a x", "s' = (a x - p s x(t - 1))/b"},
             R"("start": {"x": 1, "s": 2}, "bounds": {"x": [0, null]})"},
            {{"x' = p*(2 + (1 - x)/b)*x(t - 1) - a*x"}, R"("start": {"x": 1}, "bounds": {"x": [0, null]})"},
            2, 0.05);
}

TEST_CASE("a total is printed, and its zero root is listed once") {
    // x + 3 y + 3 integral(x) + 3 integral(y) over the delays is 1 + 3*1 on the start, and 13 x at rest.
    const Roots found =
        roots(model_text({"x' = 3*(y(t - 2) - x)", "y' = x(t - 1) - y"}, R"("start": {"x": 1, "y": 0})"));
    CHECK(found.state.at(0) == near(4.0 / 13));
    CHECK(warns(found.notes, "conserved"));
    CHECK(found.roots.at(0).value == 0.0);
    CHECK(found.roots.at(1).value.real() < -0.01);
}

TEST_CASE("a sum that is conserved only at rest, or only near the start, is not fixed") {
    for (const char* gain : {"S*I(t - 1)/S(t - 1)", "min(I, 3)"})
        CHECK(
            mentions(refusal(model_text(
                         {fmt::format("S' = {} - p*S*I", gain), "I' = p*S*I - I"},
                         R"("parameters": {"p": 2}, "start": {"S": 0.5, "I": 0.5}, "vary": {"p": [1, 3]})")),
                     "not isolated"));
}

TEST_CASE("a total whose weights change with the swept parameter is not taken for a rotation") {
    CHECK(mentions(
        refusal(model_text({"x' = y - x", "y' = (x - y)/p"},
                           R"("parameters": {"p": 2}, "start": {"x": 1, "y": 0}, "vary": {"p": [1, 3]})")),
        "not isolated"));
}

TEST_CASE("a family may have a mass matrix, and conditions") {
    compare({{"sum(if(i == j, 2 + a, 1) x[j]', j, 1, 2) = -p sin(x[i](t - T[i])) for i = 1..2",
              "exp(T[i]) = 2 + i b + x[i] for i = 1..2"},
             R"("start": {"x": 0, "T[i]": 1})"},
            {{"(2 + a) x' + y' = -p sin(x(t - log(2 + b + x)))",
              "x' + (2 + a) y' = -p sin(y(t - log(2 + 2b + y)))"},
             R"("start": {"x": 0, "y": 0})"},
            0.1, 6);
}

TEST_CASE("delayed oscillators lock at the rate of the closed form") {
    // In phase, W = 1 - p sin(W tau), with folds where p tau cos(W tau) = -1.
    const Diagram diagram =
        run(model_text({"x' = 1 + p sin(y(t - 4) - x)", "y' = 1 + p sin(x(t - 4) - y)"},
                       R"("parameters": {"p": 0.05}, "start": {"x": 7, "y": 7, "drift": 1},
                                              "vary": {"p": [0.01, 0.15]}, "search": "sweep")"));
    CHECK(diagram.variables == std::vector<std::string>{"x", "y", "drift"});
    for (const Vertex& v : diagram.curves.at(0).vertices) {
        CHECK(v.state[0] == 0);
        CHECK(v.state[2] == near(1 - v.parameters[0] * std::sin(4 * v.state[2])));
        // The difference of the phases grows where the cosine is negative.
        CHECK((v.unstable > 0) == (std::cos(4 * v.state[2]) < 0));
    }
}

TEST_CASE("cars on a ring agree in positions and in gaps") {
    compare(
        {{"h[i]' = v[mod(i, 4) + 1] - v[i] for i = 1..4",
          "v[i]' = (2 + a)*(p tanh(h[i](t - b/5) - 2) - v[i]) + c for i = 1..4"},
         R"("start": {"h": 2.3, "v": 0})"},
        {{"h = x[2] - x[1]", "x[i]'' = (2 + a)*(p tanh(gap[i](t - b/5) - 2) - x[i]') + c for i = 1..4"},
         R"json("define": {"gap[i]": "if(i < 4, x[i+1], x[1] + 9.2) - x[i]"}, "start": {"x[i]": "2.3 i", "h": 2.3})json"},
        0.2, 3);
}
