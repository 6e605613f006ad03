// Everyday spellings, each beside its plain form or its value.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

constexpr const char* names = R"json("parameters": {"a": 2, "b": 3, "C": [[1, 2], [3, "a*b"]], "gamma": 5},
    "define": {"k(t)": "exp(-a t)", "w[i]": "if(i < 1, 1, i w[i-1])"})json";

/// The value of a formula, as the equilibrium of y' = formula - y.
double value_of(const std::string& formula) {
    return roots(model_text({"y' = -y + (" + formula + ")"}, names)).state.at(0);
}

std::string refusal_of(const std::string& equation) {
    return refusal(model_text({equation}, names));
}

double first_hopf(const std::vector<std::string>& equations, const std::string& more = "") {
    return run(model_text(equations, sweep_p(0.3, 0.1, 9, more))).points.at(0).at.parameters[0];
}

} // namespace

TEST_SUITE_BEGIN("models");

TEST_CASE("products need no star") {
    for (const auto& [formula, value] :
         std::vector<std::pair<const char*, double>>{{"2a", 4},
                                                     {"a b", 6},
                                                     {"a(1 - b)", -4},
                                                     {"(a + b)(a - b)", -5},
                                                     {"a(1 + b)^2", 32},
                                                     {"(a(1 + b))^2", 64},
                                                     {"a^2 b", 12},
                                                     {"a²b", 12},
                                                     {"a^2(1 + b)", 16},
                                                     {"2a/b", 4.0 / 3},
                                                     {"-a b + 1", -5},
                                                     {"a(b)(b)", 18},
                                                     {"2pi", 2 * pi},
                                                     {"1e1a", 20},
                                                     {"C[2, 1](a + 1)", 9},
                                                     {"integral(s(1 - s), s, 0, 1)", 1.0 / 6}}) {
        INFO(formula);
        CHECK(value_of(formula) == near(value));
    }
}

TEST_CASE("choices, bars, sums, lists and further functions have their values") {
    for (const auto& [formula, value] :
         std::vector<std::pair<const char*, double>>{{"if(a < b, 1, 2)", 1},
                                                     {"if(a < 2, 1, 2)", 2},
                                                     {"if(a <= 2 < b, 1, 2)", 1},
                                                     {"if(a >= b, 1, 2)", 2},
                                                     {"if(a == 2, 1, 2)", 1},
                                                     {"if(a != 2, 1, 2)", 2},
                                                     {"|a - b|", 1},
                                                     {"||a - b| - b| a", 4},
                                                     {"mod(-1, b)", 2},
                                                     {"floor(-a/b)", -1},
                                                     {"sum(j^2, j, 1, b)", 14},
                                                     {"sum(j, j, 2, 1) + 1", 1},
                                                     {"sum(sum(C[i, j], j, 1, i), i, 1, 2)", 10},
                                                     {"w[5]", 120},
                                                     {"integral(k(s), s, 0, inf)", 0.5},
                                                     {"integral(if(s < a, s, 0), s, 0, inf)", 2}}) {
        INFO(formula);
        CHECK(value_of(formula) == near(value));
    }
    for (const int n : {-3, 0, 1, 8}) {
        CHECK(value_of(fmt::format("besselj({}, 4.2)", n)) ==
              near(value_of(fmt::format("integral(cos({} s - 4.2 sin(s)), s, 0, pi)/pi", n))));
        CHECK(value_of(fmt::format("besseli({}, 4.2)", n)) ==
              near(value_of(fmt::format("integral(cos({} s) exp(4.2 cos(s)), s, 0, pi)/pi", n))));
    }
}

TEST_CASE("what has two readings is refused with both") {
    for (const char* equation : {"y' = 1/2a - y", "y' = a/b(1 - y)", "y' = e^2a - y", "y' = e^-a b - y",
                                 "y' = a^b(1 - y)", "y' = gamma(1 - y)"}) {
        INFO(equation);
        CHECK(mentions(refusal_of(equation), "two readings"));
    }
    for (const char* equation : {"y' = 1 000 - y", "y' = y(1 - y)", "y' = a(t - 1) - y", "y' = -y; z' = 1"}) {
        INFO(equation);
        CHECK(refusal_of(equation).starts_with("input:"));
    }
}

TEST_CASE("every way to write a derivative gives the same equation") {
    // (i omega)^2 + i omega + p exp(-i omega) = 0.
    const double omega = bisect([](double w) { return w * std::tan(w) - 1; }, 0.1, 1.5);
    for (const char* left : {"x'' + x'", "x''(t) + x'(t)", "d^2x/dt^2 + dx/dt", "d²x/dt² + d x(t)/dt",
                             "d2x/dt2 + d/dt x", "(x' + x)'", "d/dt (x' + x)", "d(x' + x)/dt", "x″ + ẋ"}) {
        INFO(left);
        CHECK(first_hopf({fmt::format("{} = -p x(t - 1);", left)}) == near(omega / std::sin(omega)));
    }
}

TEST_CASE("dx/dt on the right stays a quotient in a model that has such names") {
    CHECK(roots(model_text({"dy/dt = dx/dt - y"}, R"("parameters": {"dx": 6, "dt": 2})")).state.at(0) ==
          near(3));
}

TEST_CASE("a file may have a bare .5 or 1/7, and a formula over two lines") {
    const std::string model = "{\"parameters\": {\"a\": .5, \"b\": 1/8, \"c\": [2., -pi]},\n"
                              "\"equations\": [\"y' = a + b\n + c[1] - y\"],\n\"start\": {\"NAME\": 1e0}}";
    const auto with = [&](const char* name) {
        return std::string(model).replace(model.find("NAME"), 4, name);
    };
    CHECK(roots(with("y")).state.at(0) == near(2.625));
    CHECK(mentions(refusal(with("z")), "model.json:4:"));
}

TEST_CASE("indices are checked, and sizes are limited before anything is expanded") {
    for (const auto& [equation, cause] : std::vector<std::pair<const char*, const char*>>{
             {"u[i]' = u[i+1] for i = 1..b", "no variable u[4]"},
             {"u[i]' = -u[i/2] for i = 1..b", "whole number"},
             {"u[i]' = -u for i = 1..b", "u[1] to u[3]"},
             {"y' = C[3, 1] - y", "counted from 1"},
             {"u[i]' = -u[i] for i = 1..1e9", "limit"},
             {"u[i,j]' = 0 for i = 1..9000, j = 1..9000", "limit"},
             {"u[i]' = 0 for i = 1..1e4, j = 1..0", "no equation"},
             {"y' = sum(y, j, 1, 1e9)", "limit"}}) {
        INFO(equation, "\n", refusal_of(equation));
        CHECK(mentions(refusal_of(equation), cause));
    }
    CHECK(mentions(refusal(model_text({"u[i]' = -u[i] for i = 1..p"},
                                      R"("parameters": {"p": 2}, "vary": {"p": [1, 3]})")),
                   "varied"));
}
