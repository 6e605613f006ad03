// Solutions in time beside closed forms and the characteristic roots.
#include "common/format.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

Solution simulate(const std::vector<std::string>& equations, const std::string& history,
                  const SimulateOptions& options) {
    return Model::parse(model_text(equations, fmt::format(R"("history": {{{}}})", history)))
        .simulate(options);
}

/// The largest error of the first variable after time 0, relative to the exact value or to `floor`.
double error_of(const Solution& solution, const std::function<double(double)>& exact, double floor = 1) {
    INFO(solution.model);
    CHECK(solution.complete);
    CHECK(solution.warnings.empty());
    REQUIRE(solution.t.size() > 1);
    double most = 0;
    for (int k = 1; k < count(solution.t); ++k)
        most = std::max(most, std::abs(solution.state[0][k] - exact(solution.t[k])) /
                                  std::max(std::abs(exact(solution.t[k])), floor));
    return most;
}

/// Of x' = -x(t - 1) from the history 1, by the method of steps.
double stepped(double t) {
    double sum = 0;
    for (int k = 0; k <= t + 1; ++k)
        sum += std::pow(k - 1 - t, k) / std::tgamma(k + 1);
    return sum;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("each class of equation has the solution of its closed form") {
    struct Case {
        std::vector<std::string> equations;
        const char* history;
        std::function<double(double)> exact;
    };
    const auto cosine = [](double t) { return std::cos(t); };
    const std::vector<Case> cases = {
        {{"x' = -x(t - 1)"}, R"("x": 1)", stepped},
        {{"x'' = -x"}, R"("x": 0, "x'": 2)", [](double t) { return 2 * std::sin(t); }},
        {{"x' = -integral(x(u), u, 0, t)"}, R"("x": 1)", cosine},
        {{"x' = x - 2*integral(exp(-s)*x(t - s), s, 0, inf)"}, R"json("x": "cos(t)")json", cosine},
        {{"x = 1 - integral(x(t - s), s, 0, t)"}, R"("x": 7)", [](double t) { return std::exp(-t); }},
        // Abel's equation.
        {{"x = 1 - integral(x(t - s)/sqrt(pi*s), s, 0, t)"},
         R"("x": 0)",
         [](double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }},
        // The derivative jumps at each whole time.
        {{"x' = 1 + x'(t - 1)/2"},
         R"("x": 0)",
         [](double t) {
             return 2 * t - 2 * (1 - std::exp2(-std::floor(t))) -
                    (t - std::floor(t)) * std::exp2(-std::floor(t));
         }},
        {{"x' = x(t - 2 - x) - cos(t - 2 - cos(t)) - sin(t)"}, R"json("x": "cos(t)")json", cosine},
        {{"x' = -1e9*(x - cos(t)) - sin(t)"}, R"("x": 5)", cosine},
        {{"x + x^3 = y + y^3", "y' = -sin(t)"}, R"("x": 3, "y": 1)", cosine},
        {{"u[i]' = -u[3 - i](t - 1) for i = 1..2"}, R"("u": 1)", stepped},
        // The inner integral is sin(t - s) - sin(t - s - pi) = 2 sin(t - s).
        {{"x' = -integral(integral(x(t - s - u), u, 0, pi)^3, s, 0, 2*pi)/99 - sin(t)"},
         R"json("x": "cos(t)")json",
         cosine}};
    for (const Case& one : cases)
        CHECK(error_of(simulate(one.equations, one.history, {.to = 6, .step = 0.13}), one.exact) < 1e-8);
}

TEST_CASE("a kink is carried on by a delay that depends on the state") {
    // x = 1 + t/2 until t - 3 + x = 0, at t = 4/3. Then x' = (t + x - 1)/4, until the next such time,
    // after 2.
    const auto exact = [](double t) {
        return t < 4.0 / 3 ? 1 + t / 2 : -t - 3 + 6 * std::exp((t - 4.0 / 3) / 4);
    };
    CHECK(error_of(simulate({"x' = x(t - 3 + x)/2"}, R"("x": 1)", {.to = 2, .step = 0.01}), exact) < 1e-8);
}

TEST_CASE("the error follows the tolerance") {
    const auto exact = [](double t) { return 1 / (1.2 + std::sin(t)); };
    for (const double tolerance : {1e-3, 1e-5, 1e-7, 1e-9, 1e-11}) {
        const SimulateOptions options{.to = 50, .step = 0.07, .tolerance = tolerance};
        const double error = error_of(
            simulate({"x' = -cos(t)*x^2 + x(t - 1) - 1/(1.2 + sin(t - 1)) - 14*(x - 1/(1.2 + sin(t)))"},
                     R"json("x": "1/(1.2 + sin(t))")json", options),
            exact);
        CHECK(error < tolerance);
        CHECK(error > tolerance * 1e-4);
    }
}

TEST_CASE("linear equations decay or grow at the rate of their leading root, however small they get") {
    Dice dice(14);
    for (int trial = 0; trial < 24; ++trial) {
        // With a positive kernel, the leading root is real.
        const double shape = dice.uniform(0.6, 6);
        const double gain = dice.logarithmic(0.4, 2);
        const std::string memory =
            trial % 3 == 0 ? fmt::format("{}*x(t - {})", gain, shape / 6)
                           : fmt::format("{}*integral(gamma_pdf(s, {}, 6)*x(t - s), s, 0, inf)", gain, shape);
        const std::string model = model_text({trial % 3 == 2 ? "x = " + memory : "x' = -x + " + memory},
                                             R"("start": {"x": 0}, "history": {"x": 1})");
        INFO(model);
        const double rate = roots(model).roots.at(0).value.real();
        const double end = std::min(50 / std::abs(rate), 60.0);
        const Solution solution = Model::parse(model).simulate({.to = end, .at = {0.9 * end, end}});
        REQUIRE(solution.complete);
        CHECK(std::log(solution.state[0][1] / solution.state[0][0]) / (0.1 * end) ==
              doctest::Approx(rate).epsilon(1e-7));
    }
}

TEST_CASE("no pulse in a forcing or a history is stepped over") {
    const auto total = [](const char* equation, const char* history) {
        return simulate({equation}, history, {.to = 100}).state[0].back();
    };
    CHECK(total("x' = if(50 < t < 50.01, 100, 0)", R"("x": 0)") == near(1, 1e-8));
    CHECK(total("x' = if(mod(t + 1, 10) < 0.01, 10, 0)", R"("x": 0)") == near(1, 1e-8));
    CHECK(total("x' = normal_pdf(t, 70, 0.003)", R"("x": 0)") == near(1, 1e-8));
    CHECK(total("x' = x(t - 200)", R"json("x": "if(-130 < t < -129.99, 100, 0)")json") == near(1, 1e-8));
}

TEST_CASE("a solution that cannot go on ends with the time and the cause") {
    for (const auto& [equation, end, cause] : {std::tuple{"x' = x^2", 1.0, "blows up"},
                                               {"x' = -1 + 0*x(t - 1) + sqrt(x)/1e20", 1.0, "domain"},
                                               {"x' = -2 + x(t - x)/1e20", 0.5, "negative"},
                                               {"x' = -sign(x)", 1.0, "discontinuity"}}) {
        const Solution solution = simulate({equation}, R"("x": 1)", {.to = 3});
        INFO(equation);
        CHECK(!solution.complete);
        CHECK(solution.t.back() == near(end, 1e-7));
        CHECK(warns(solution.warnings, cause));
    }
}

TEST_CASE("with no history the run shows whether the equilibrium is stable") {
    const auto beside_hopf = [](double rate) {
        return Model::parse(
                   model_text({fmt::format("x' = {}*x*(1 - x(t - 1))", rate)}, R"("start": {"x": 1})"))
            .simulate({.to = 600});
    };
    const Solution stable = beside_hopf(1.5);
    CHECK(stable.state[0][0] == near(1.01, 0.02));
    CHECK(stable.state[0][0] != 1);
    CHECK(stable.behaviour == Behaviour::settles);
    CHECK(warns(stable.notes, "history"));
    CHECK(beside_hopf(1.7).behaviour == Behaviour::oscillates);
}

TEST_CASE("the summary has the period, or none") {
    // The limit cycle is the unit circle.
    const Solution circle = simulate({"x' = x*(1 - x^2 - y^2) - 3y", "y' = y*(1 - x^2 - y^2) + 3x"},
                                     R"("x": 0.1, "y": 0)", {.to = 60});
    CHECK(circle.period.value_or(0) == near(2 * pi / 3, 1e-6));
    CHECK(simulate({"x' = -x + if(mod(t, 10) < 0.5, 2, 0)"}, R"("x": 0)", {.to = 200}).period.value_or(0) ==
          near(10, 1e-6));
    CHECK(simulate({"x' = cos(t) + cos(sqrt(2)*t)"}, R"("x": 0)", {.to = 300}).behaviour ==
          Behaviour::neither);
}

TEST_CASE("a run that is stopped keeps what it has, and absurd options are refused") {
    const Model model = Model::parse(model_text({"x'' = -x"}, R"("history": {"x": 1})"));
    const Solution stopped =
        model.simulate({.to = 1e7, .step = 1000, .progress = [](double time) { return time < 5000; }});
    CHECK(!stopped.complete);
    CHECK(stopped.t.size() > 5);
    for (const SimulateOptions& options : {SimulateOptions{.to = 1e300},
                                           {.to = 0},
                                           {.to = 1, .step = 1e-12},
                                           {.to = 1, .at = {2}},
                                           {.to = 1, .tolerance = 0}})
        CHECK_THROWS_AS(static_cast<void>(model.simulate(options)), InputError);
}
