#include "models/symbolic/builtins.hpp"

#include <algorithm>

namespace lagcont {
namespace {

using Arguments = const std::vector<Id>&;

/// A node with operators, so that the formulas below read as formulas.
struct Expression {
    Graph* graph;
    Id id;
    [[nodiscard]] Expression number(double value) const { return {graph, graph->constant(value)}; }
    [[nodiscard]] Expression then(int function) const { return {graph, graph->apply(function, id)}; }
    [[nodiscard]] Expression then(std::string_view name) const { return then(find_elementary(name)); }
    [[nodiscard]] Expression to(Expression y) const { return {graph, graph->power(id, y.id)}; }
    Expression operator+(Expression y) const { return {graph, graph->add(id, y.id)}; }
    Expression operator-(Expression y) const { return {graph, graph->subtract(id, y.id)}; }
    Expression operator*(Expression y) const { return {graph, graph->multiply(id, y.id)}; }
    Expression operator/(Expression y) const { return {graph, graph->divide(id, y.id)}; }
    Expression operator-(double y) const { return *this - number(y); }
    Expression operator*(double y) const { return *this * number(y); }
};

using E = Expression;

// The densities are 0 for s < 0: a product with an exact zero is zero, even if the other factor is NaN.
// Each is one exponential, so that no factor overflows on its own.

E gamma_pdf(E s, E shape, E rate) {
    const E z = s * (rate / shape);
    const E exponent =
        (shape - 1) * z.then(log_function) - shape * (z - 1) + shape.then(gamma_scale_function);
    return s.then(step_function) * exponent.then(exp_function) * (rate / shape);
}

E weibull_pdf(E s, E shape, E scale) {
    const E z = s / scale;
    return s.then(step_function) * ((shape - 1) * z.then(log_function) - z.to(shape)).then(exp_function) *
           (shape / scale);
}

E normal_pdf(E s, E mean, E sd) {
    return (((s - mean) / sd).to(s.number(2)) * -0.5).then(exp_function) / (sd * std::sqrt(2 * pi));
}

E lognormal_pdf(E s, E meanlog, E sdlog) {
    return s.then(step_function) * normal_pdf(s.then(log_function), meanlog, sdlog) * (s.number(1) / s);
}

E uniform_pdf(E s, E from, E to) {
    return (s - from).then(step_function) * (to - s).then(step_function) / (to - from);
}

E beta_pdf(E s, E a, E b) {
    const E rest = s.number(1) - s;
    const E exponent = (a - 1) * s.then(log_function) + (b - 1) * rest.then(log_function) +
                       (a + b).then("lgamma") - a.then("lgamma") - b.then("lgamma");
    return s.then(step_function) * rest.then(step_function) * exponent.then(exp_function);
}

template <E (*density)(E, E, E)>
Id of_three(Graph& graph, Arguments x) {
    return density({&graph, x[0]}, {&graph, x[1]}, {&graph, x[2]}).id;
}

template <auto function>
Id of_one(Graph& graph, Arguments x) {
    return function(E{&graph, x[0]}).id;
}

template <Op op>
Id extremum(Graph& graph, Arguments x) {
    Id best = x[0];
    for (const Id next : x)
        best = graph.extremum(op, best, next);
    return best;
}

E square_root(E x) {
    return x.to(x.number(0.5));
}
E common_logarithm(E x) {
    return x.then(log_function) * std::numbers::log10e;
}
E binary_logarithm(E x) {
    return x.then(log_function) * std::numbers::log2e;
}
E signum(E x) {
    return x.then(step_function) - (x * -1).then(step_function);
}
E sech(E x) {
    return x.number(1) / x.then("cosh");
}
E factorial(E x) {
    return (x - -1).then("gamma");
}

Id modulo(Graph& graph, Arguments x) {
    return graph.subtract(
        x[0], graph.multiply(x[1], graph.apply(find_elementary("floor"), graph.divide(x[0], x[1]))));
}

/// J(-n) = (-1)^n J(n), and I(-n) = I(n).
template <bool modified>
Id bessel(Graph& graph, Arguments x) {
    const int order = static_cast<int>(std::lround(graph[x[0]].value));
    const Id value = graph.apply(bessel_function(modified, std::abs(order)), x[1]);
    return !modified && order < 0 && order % 2 != 0 ? graph.negate(value) : value;
}

struct Composite {
    std::string_view usage;
    Id (*compose)(Graph&, Arguments);
    [[nodiscard]] std::string_view name() const { return usage.substr(0, usage.find('(')); }
};

constexpr std::array composites{
    Composite{"sqrt(x)", of_one<square_root>},
    Composite{"log10(x)", of_one<common_logarithm>},
    Composite{"log2(x)", of_one<binary_logarithm>},
    Composite{"sign(x)", of_one<signum>},
    Composite{"sech(x)", of_one<sech>},
    Composite{"factorial(n)", of_one<factorial>},
    Composite{"pow(x, y)", [](Graph& graph, Arguments x) { return graph.power(x[0], x[1]); }},
    Composite{"mod(x, y)", modulo},
    Composite{"besselj(n, x)", bessel<false>},
    Composite{"besseli(n, x)", bessel<true>},
    Composite{"min(x, y)", extremum<Op::minimum>},
    Composite{"max(x, y)", extremum<Op::maximum>},
    Composite{"gamma_pdf(s, shape, rate)", of_three<gamma_pdf>},
    Composite{"weibull_pdf(s, shape, scale)", of_three<weibull_pdf>},
    Composite{"normal_pdf(s, mean, sd)", of_three<normal_pdf>},
    Composite{"lognormal_pdf(s, meanlog, sdlog)", of_three<lognormal_pdf>},
    Composite{"uniform_pdf(s, from, to)", of_three<uniform_pdf>},
    Composite{"beta_pdf(s, a, b)", of_three<beta_pdf>},
};

constexpr std::array<std::pair<std::string_view, std::string_view>, 11> aliases{{
    {"ln", "log"},
    {"arctan", "atan"},
    {"arcsin", "asin"},
    {"arccos", "acos"},
    {"Gamma", "gamma"},
    {"Γ", "gamma"},
    {"tgamma", "gamma"},
    {"gammaln", "lgamma"},
    {"Heaviside", "heaviside"},
    {"step", "heaviside"},
    {"sgn", "sign"},
}};

} // namespace

std::optional<Builtin> find_builtin(std::string_view name) {
    for (const auto& [alias, original] : aliases)
        if (name == alias)
            name = original;
    if (const int row = find_elementary(name); row != none)
        return Builtin{.usage = std::string(name) + "(x)", .elementary = row};
    for (const Composite& composite : composites)
        if (composite.name() == name)
            return Builtin{.usage = std::string(composite.usage),
                           .arguments = 1 + static_cast<int>(std::count(composite.usage.begin(),
                                                                        composite.usage.end(), ',')),
                           .variadic = name == "min" || name == "max",
                           .has_order = name.starts_with("bessel"),
                           .compose = composite.compose};
    return std::nullopt;
}

std::optional<double> find_constant(std::string_view name) {
    if (name == "pi" || name == "π" || name == "Pi")
        return pi;
    if (name == "inf" || name == "Inf" || name == "infinity" || name == "Infinity" || name == "infty")
        return infinity;
    return name == "e" ? std::optional(std::numbers::e) : std::nullopt;
}

std::vector<std::string> builtin_names() {
    std::vector<std::string> names{"integral", "sum", "if", "pi", "inf"};
    for (const Elementary& function : elementary_functions())
        if (!function.name.empty())
            names.emplace_back(function.name);
    for (const Composite& composite : composites)
        names.emplace_back(composite.name());
    return names;
}

} // namespace lagcont
