// Ways of writing and saving a model, and the messages for mistakes.
#include "common/format.hpp"
#include "common/text.hpp"
#include "models/examples/examples.hpp"
#include "models/symbolic/expansion.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

double value_of(const std::string& text) {
    return constant_value({text, {}});
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

std::string repeated(const std::string& text, int times) {
    std::string all;
    for (int k = 0; k < times; ++k)
        all += text;
    return all;
}

std::string wide(const std::string& utf8, int width, bool big_endian) {
    std::string bytes;
    for (const char32_t c : to_code_points(utf8))
        for (int k = 0; k < width; ++k)
            bytes += static_cast<char>(c >> 8 * (big_endian ? width - 1 - k : k));
    return bytes;
}

void check_refusal(const std::string& model, const std::vector<std::string>& words) {
    const std::string message = refusal(model);
    INFO(model.substr(0, 300), "\n", message);
    for (const std::string& word : words)
        CHECK(mentions(message, word));
}

void check_bad_equation(const std::string& equation, const std::string& word) {
    check_refusal(model_text({equation}, sweep_p(1, 0.5, 3)), {"input: model.json:1: ", word});
}

} // namespace

TEST_SUITE_BEGIN("models");

TEST_CASE("precedence and numbers") {
    CHECK(value_of("-2^2") == -4);
    CHECK(value_of("2^3^2") == 512);
    CHECK(value_of("2**-1*4") == 2);
    CHECK(value_of("8/4/2 - 1 - 1") == -1);
    CHECK(value_of("--3 + -(-[1 + {2}])") == 6);
    CHECK(value_of("1.5e−3 × 10³ + .5 + 2.") == 4);
    CHECK(value_of("ln(e^2) + max(1, 5, 3) + gamma(5)") == near(31, 1e-15));
    CHECK(value_of("gamma_pdf(2, 3, 0.5)") == near(std::exp(-1) / 4, 1e-15));
    CHECK(value_of("gamma_pdf(0, 1, 3) + gamma_pdf(-1, 2.5, 1) + lognormal_pdf(0, 0, 1)") == near(3, 1e-15));
}

TEST_CASE("one equation in many spellings") {
    // x' = -p (s exp(-s) * tanh x) has its Hopf point at p = 2.
    const std::string memory = "integral(s*exp(-s)*tanh(x(t-s)), s, 0, inf)";
    std::vector<std::string> spellings;
    for (const char* left : {"x'", "x'(t)", "dx/dt", "dx(t)/dt", "d/dt x(t)", "d x / d t", "x′", "x’", "ẋ",
                             "x\u0307(t)", "𝑥′(𝑡)"})
        spellings.push_back(left + (" = -p*" + memory));
    for (const char* right : {"−p·integral(s**1*e^(−s)*tanh(x(t\u00A0–\u2009s)), s, 0, ∞)",
                              "p*integral(θ*exp(θ)*tanh(x(t + θ)), θ, -Inf, 0)",
                              "p*integral(s*exp(-s)*tanh(x(-s + t)), s, +inf, 0)",
                              "-p*integral((t-u)*exp(u-t)*tanh(x(u)), u, -inf, t)",
                              ("-p*integral((t-u)*exp(-p/p*t + u)*tanh(x(u)), u, -inf, t - 1) - "
                               "p*integral((t-u)*exp(u-t)*tanh(x(u)), u, t - 1, t)"),
                              "-p*integral(gamma_pdf(s, 2, 1)*tanh(x(t-s)), s, -inf, inf)"})
        spellings.push_back(std::string("x' = ") + right);
    for (const std::string& equation : spellings)
        check_points(run(model_text({equation}, sweep_p(1, 0.5, 3))), PointKind::hopf, {2});
}

TEST_CASE("a user's names are the user's, and definitions come in any order") {
    const Diagram diagram = run(model_text({"I' = -gamma*integral(k(s)*pi(t - s), s, 0, inf)"}, R"json(
        "define": {"pi(t)": "sin(I)", "k(e)": "gamma_pdf(e, N, µ)", "sin(s)": "tanh(s)"},
        "parameters": {"gamma": 1, "N": "2*μ", "μ": "1"}, "start": {"I": 0}, "vary": {"name": "gamma", "from": "3", "to": 0.5})json"));
    check_points(diagram, PointKind::hopf, {2});
}

TEST_CASE("the built-in models give the same result however they are saved") {
    for (const char* name : {"beretta_breda", "blowflies"}) {
        const std::string text(example_text(name));
        const auto curves = [](const std::string& bytes) {
            const std::string json = to_json(Model::parse(bytes).run());
            return json.substr(json.find("\"points\""), json.find("\"complete\"") - json.find("\"points\""));
        };
        const std::string expected = curves(text);
        const std::string marked = "\xEF\xBB\xBF" + text;
        for (const std::string& variant :
             {marked, wide(marked, 2, false), wide(marked, 2, true), wide(text, 2, false),
              wide(text, 2, true), wide(marked, 4, false), replaced(text, "\n", "\r\n"),
              replaced(text, "\n", "\r"), replaced(text, "\n", " // \"note\",\n"),
              replaced(text, ",\n", ", /* a\nnote */\n"),
              replaced(replaced(text, "}]", "},]"), "0\n}", "0,\n}"), replaced(text, ": 0.5", ": \"0.5\""),
              replaced(text, "*", "\xB7")})
            CHECK(curves(variant) == expected);
        CHECK(warns(Model::parse(replaced(text, "*", "\xB7")).run().warnings, "Windows-1252"));
    }
}

TEST_CASE("a message has the file, the line, and a caret under the column") {
    CHECK(refusal("{\n \"parameters\": {\"gain\": 1},\n \"equations\": [\n  \"μ' = -gian*μ\"\n ]\n}") ==
          "input: model.json:4: equation 1, column 7: unknown name 'gian'; did you mean 'gain'?\n"
          "    μ' = -gian*μ\n"
          "          ^");
}

TEST_CASE("mistakes in an equation are named") {
    for (const auto& [equation, word] : std::vector<std::pair<std::string, std::string>>{
             {"x' = x(1 - x)", "x*(...)"},
             {"x' = -px", "'p*x'"},
             {"x' = -tanh(x", "never closed"},
             {"x' = x)", "unexpected ')'"},
             {"x' = x +", "ends where"},
             {"x' = 0,5*x", "decimals"},
             {"x' = x > 1", "if(x < 1, a, b)"},
             {"x' = tnah(x)", "'tanh'"},
             {"x' = exp(x, 2)", "1 argument"},
             {"-x", "left side"},
             {"x' = -x(t + 1)", "future"},
             {"x' = -integral(exp(-s)*x(t + s), s, 0, inf)", "future"},
             {"x' = -x + sin(t)", "autonomous"},
             {"x' = -x(t/2)", "autonomous"},
             {"x' = -integral(x(t-s), s, 0, t)", "autonomous"},
             {"x' = -int(x(t-s), s, 0, 1)", "integral("},
             {"x' = -integral(exp(s/10)*x(t-s), s, 0, inf)", "decay"},
             {"x' = -integral(x(t-s), s, 0, inf)", "decay"},
             {"x' = -integral(x(t-s)/(1 + s), s, 0, inf)", "decay"},
             {"x' = -integral(sin(s)*x(t-s), s, 0, inf)", "decay"},
             {"x' = -integral(x(t-s)/s, s, 0, 1)", "singularity"},
             {"x' = -integral(heaviside(integral(1 + x(t-u), u, 0, s) - 1)*exp(-s), s, 0, inf)", "step"},
             {"t' = 1", "reserved"},
             {"p' = 1", "already"}})
        check_bad_equation(equation, word);
}

TEST_CASE("a division by zero is not taken for explicit time") {
    const std::string zero = R"("parameters": {"K": 0})";
    check_refusal(model_text({"x' = x/0 + 1"}, zero), {"no equilibrium"});
    check_refusal(model_text({"x' = 1 - x*(1 - x/K)"}, zero), {"no equilibrium"});
    CHECK(roots(model_text({"x' = 1 - x + exp(-1/K)"}, zero)).state.at(0) == near(1));
}

TEST_CASE("mistakes in the file are named") {
    const auto with = [](const std::string& members) { return model_text({"x' = -x"}, members); };
    check_refusal("", {"empty"});
    check_refusal("[]", {"object"});
    check_refusal("{}", {"no 'equations'"});
    check_refusal("```json\n{}\n```", {"Markdown"});
    check_refusal(with(R"("parameters": {"a": NaN})"), {"a finite number"});
    check_refusal(with("\"name\": \"\x95\\\x83\""), {"backslash", "save the file as UTF-8"});
    check_refusal("{“equations”: []}", {"straight double quotes"});
    check_refusal("{\"equations\": [\"x' = -x\"]\n \"name\": \"a\"}", {"model.json:2", "comma"});
    check_refusal(with(R"("paramters": {})"), {"paramters", "'parameters'"});
    check_refusal(with(R"("parameters": {"a": 1, "a": 2})"), {"'a' is repeated"});
    check_refusal(with(R"("parameters": {"a": "1,5"})"), {"parameter 'a'", "decimals"});
    check_refusal(with(R"("parameters": {"a": "x"})"), {"parameter 'a'", "no variable"});
    check_refusal(with(R"("start": {"X": 1})"), {"'X' is not a variable", "'x'"});
    check_refusal(with(R"("bounds": {"x": [2, 1]})"), {"below"});
    check_refusal(with(R"("parameters": {"tau": 1}, "vary": [{"name": "tua", "from": 0, "to": 1}])"),
                  {"'tau'"});
    check_refusal(with(sweep_p(1, 2, 2)), {"empty"});
    check_refusal(with(R"("max_unstable": 2.7)"), {"2.7", "whole number"});
    check_refusal(with(R"("discretization": {"N": 5, "rho": -1})"), {"rho", "positive"});
    check_refusal(with(R"("format": 2, "novelty": 1)"), {"format 1"});
    check_refusal(model_text({"x' = a"}, R"json("define": {"a": "f(x)", "f(u)": "u*a"})json"),
                  {"circular", "a -> f -> a"});
}

TEST_CASE("models without isolated equilibria are refused with the reason") {
    check_refusal(model_text({"x' = p + x(t-1)^2"}, sweep_p(1, 0.5, 3)), {"run: no equilibrium", "homotopy"});
    check_refusal(model_text({"x' = -p*x*I + R/4", "I' = p*x*I - I/4", "R' = I/4 - R/4"}, sweep_p(1, 0.5, 3)),
                  {"run: ", "isolated", "x + I + R", "'start'"});
    check_refusal(model_text({"x' = 2*(y - p*x^2)", "y' = p*x^2 - y"}, sweep_p(1, 0.5, 3)), {"0.5*x + y"});
    check_refusal(model_text({"x' = -p*x*I", "I' = p*x*I - I"}, sweep_p(1, 0.5, 3)), {"run: ", "isolated"});
}

TEST_CASE("each limit is stated when it is passed") {
    check_refusal(std::string((16 << 20) + 1, ' '), {"16 MiB"});
    check_refusal(repeated("[", 100000), {"limit of 16"});
    check_bad_equation("x' = " + repeated("(", 100000), "limit of 200");
    check_bad_equation("x' = " + repeated("-", 100000) + "x", "limit of 200");
    check_bad_equation("x' = " + repeated("sin(x)*", 5000) + "x", "limit of 1000");
    check_bad_equation("x' = " + repeated("integral(", 7) + "x" + repeated(", s, 0, 1)", 7), "limit of 6");
    check_refusal(model_text(std::vector<std::string>(50001, "x' = 1"), ""), {"limit of 50000"});
    check_refusal(model_text({"x' = -x"}, R"("discretization": {"N": 1e9})"), {"limit of 1000"});
    std::string doubling = R"json("f0(u)": "u")json";
    for (int k = 1; k <= 60; ++k)
        doubling += fmt::format(R"json(, "f{0}(u)": "f{1}(u) + f{1}(u + {0})")json", k, k - 1);
    check_refusal(model_text({"x' = f60(x)"}, "\"define\": {" + doubling + "}"), {"expand", "limit"});
}
