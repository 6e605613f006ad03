#include "tests/support.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lagcont::test {

doctest::Approx near(double value, double tolerance) {
    return doctest::Approx(value).epsilon(tolerance).scale(value == 0 ? 1 : 0);
}

std::string model_text(const std::vector<std::string>& equations, const std::string& members) {
    return fmt::format(R"({{"equations": ["{}"], {}}})", fmt::join(equations, "\", \""), members);
}

std::string sweep_p(double start, double from, double to, const std::string& more) {
    return fmt::format(
        R"("parameters": {{"p": {}}}, "start": {{"x": 0}}, "vary": [{{"name": "p", "from": {}, "to": {}}}], {})",
        start, from, to, more);
}

Diagram run(const std::string& model) {
    Diagram diagram = Model::parse(model).run();
    INFO(model.substr(0, 600), "\n", fmt::format("{}", fmt::join(diagram.warnings, "\n")));
    CHECK(diagram.complete);
    return diagram;
}

Roots roots(const std::string& model) {
    Roots found = Model::parse(model).roots();
    INFO(model.substr(0, 600));
    CHECK(found.complete);
    return found;
}

std::string refusal(const std::string& model) {
    try {
        static_cast<void>(Model::parse(model, "model.json").run());
    } catch (const InputError& error) {
        return std::string("input: ") + error.what();
    } catch (const RunError& error) {
        return std::string("run: ") + error.what();
    }
    return "";
}

bool mentions(const std::string& text, const std::string& word) {
    return text.find(word) != std::string::npos;
}

bool warns(const std::vector<std::string>& warnings, const std::string& word) {
    return std::any_of(warnings.begin(), warnings.end(),
                       [&](const std::string& warning) { return mentions(warning, word); });
}

std::vector<SpecialPoint> points_of(const Diagram& diagram, PointKind kind) {
    std::vector<SpecialPoint> points = diagram.points;
    std::erase_if(points, [&](const SpecialPoint& point) { return point.kind != kind; });
    std::sort(points.begin(), points.end(),
              [](const SpecialPoint& a, const SpecialPoint& b) { return a.at.parameters < b.at.parameters; });
    return points;
}

int curves_of(const Diagram& diagram, CurveKind kind) {
    return static_cast<int>(std::count_if(diagram.curves.begin(), diagram.curves.end(),
                                          [&](const Curve& curve) { return curve.kind == kind; }));
}

void check_points(const Diagram& diagram, PointKind kind, Reals expected, double tolerance) {
    std::sort(expected.begin(), expected.end());
    const std::vector<SpecialPoint> points = points_of(diagram, kind);
    Reals found;
    for (const SpecialPoint& point : points)
        found.push_back(point.at.parameters[0]);
    INFO(diagram.model.substr(0, 600),
         fmt::format("\nkind {} expected at {}\nfound at {}", static_cast<int>(kind),
                     fmt::join(expected, ", "), fmt::join(found, ", ")));
    CHECK(found.size() == expected.size());
    for (std::size_t k = 0; k < found.size() && found.size() == expected.size(); ++k)
        CHECK(found[k] == near(expected[k], tolerance));
}

void check_only_point(const Diagram& diagram, PointKind kind, double first, double second) {
    check_points(diagram, kind, {first});
    for (const SpecialPoint& point : points_of(diagram, kind))
        CHECK(point.at.parameters[1] == near(second));
}

double bisect(const std::function<double(double)>& f, double low, double high) {
    REQUIRE(f(low) * f(high) < 0);
    for (int halving = 0; halving < 100; ++halving) {
        const double middle = (low + high) / 2;
        (sign(f(middle)) == sign(f(low)) ? low : high) = middle;
    }
    return low;
}

Complexes polynomial_roots(const Reals& coefficients) {
    using Wide = std::complex<long double>;
    std::vector<Wide> z;
    for (int k = 1; k < count(coefficients); ++k)
        z.push_back(std::polar<long double>(3, 0.4 + 2 * pi * k / (count(coefficients) - 1)));
    for (int sweep = 0; sweep < 400; ++sweep)
        for (Wide& root : z) {
            Wide step = 0;
            for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c)
                step = step * root + static_cast<long double>(*c) / coefficients.back();
            for (const Wide& other : z)
                step /= &other == &root ? Wide(1) : root - other;
            root -= step;
        }
    return {z.begin(), z.end()};
}

Reals polynomial_product(const Reals& a, const Reals& b) {
    Reals c(a.size() + b.size() - 1);
    for (std::size_t i = 0; i < a.size(); ++i)
        for (std::size_t j = 0; j < b.size(); ++j)
            c[i + j] += a[i] * b[j];
    return c;
}

Scratch::Scratch() {
    std::string pattern = (std::filesystem::temp_directory_path() / "lagcont-test-XXXXXX").string();
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    path_ = pattern;
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

} // namespace lagcont::test
