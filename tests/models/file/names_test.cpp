// Names and bytes that could be misread, and mistakes whose message must give the cause.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

TEST_SUITE_BEGIN("models");

TEST_CASE("a Greek name after a single backslash is not a JSON escape") {
    for (const char* name : {"nu", "tau", "theta", "beta", "rho", "alpha", "upsilon"}) {
        const Roots found =
            roots(model_text({fmt::format(R"(u' = -\{}*u)", name)},
                             fmt::format(R"("parameters": {{"{}": 3}}, "start": {{"u": 0}})", name)));
        CHECK(found.roots.at(0).value.real() == near(-3));
    }
}

TEST_CASE("a Greek letter and its spelling are one name, unless both are declared") {
    const auto rate = [](const char* parameters) {
        return roots(model_text({"u' = -(τ + 10*tau)*u"}, fmt::format(R"("parameters": {{{}}})", parameters)))
            .roots.at(0)
            .value.real();
    };
    CHECK(rate(R"("tau": 1)") == near(-11));
    CHECK(rate(R"("τ": 1)") == near(-11));
    CHECK(rate(R"("τ": 2, "tau": 1)") == near(-12));
}

TEST_CASE("an undeclared e is warned of, unless it is the base of a power") {
    const auto warnings = [](const char* equation) {
        return run(model_text({equation}, sweep_p(1, 1, 2))).warnings;
    };
    CHECK(warns(warnings("x' = -e*p*x"), "Euler"));
    CHECK(warnings("x' = -e^(-p)*x").empty());
}

TEST_CASE("a parameter that nothing uses is warned of") {
    CHECK(
        warns(roots(model_text({"x' = -a*x"}, R"("parameters": {"a": "2*b", "b": 1, "spare": 1})")).warnings,
              "spare"));
    CHECK(roots(model_text({"x' = -a*x"}, R"("parameters": {"a": "2*b", "b": 1})")).warnings.empty());
}

TEST_CASE("text after a NUL byte is refused") {
    CHECK(refusal(model_text({"x' = -p*x"}, sweep_p(1, 1, 2)) + '\0' + "more").starts_with("input:"));
}

TEST_CASE("habits from other programs get their cause") {
    for (const auto& [equation, cause] : {std::pair{"dxdt = -p*x", "x' ="},
                                          {"xdot = -p*x", "x' ="},
                                          {"x'[t] == -p*x[t]", "one '='"},
                                          {R"(x' = -\\frac{p}{2}*x)", "LaTeX"},
                                          {R"(x' = -\frac{p}{2}*x)", "LaTeX"},
                                          {"x' = -p*x_{1}", "LaTeX"}}) {
        const std::string message = refusal(model_text({equation}, sweep_p(1, 1, 2)));
        INFO(message);
        CHECK(mentions(message, cause));
    }
    CHECK(mentions(refusal(R"({"equations": {"x": "-x"}})"), "x' ="));
}
