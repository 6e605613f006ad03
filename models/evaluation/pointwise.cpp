#include "models/evaluation/pointwise.hpp"

#include "common/array_math.hpp"
#include "common/wide.hpp"

#include <algorithm>
#include <bit>

namespace lagcont {
namespace {

/// Three loops, each simple enough to be vectorized.
template <class Function>
[[gnu::always_inline]] inline void combine(Operand<double> a, Operand<double> b, double* __restrict out,
                                           int size, Function f) {
    const double* __restrict x = a.values;
    const double* __restrict y = b.values;
    if (a.single)
        for (int i = 0; i < size; ++i)
            out[i] = f(*x, y[i]);
    else if (b.single)
        for (int i = 0; i < size; ++i)
            out[i] = f(x[i], *y);
    else
        for (int i = 0; i < size; ++i)
            out[i] = f(x[i], y[i]);
}

/// A function's value and its derivatives are separate instructions, at the same argument.
std::array<double, 4> series_at(int function, double x) {
    struct Last {
        int function = -1;
        std::uint64_t argument = 0;
        std::array<double, 4> series{};
    };
    thread_local Last last;
    if (const auto argument = std::bit_cast<std::uint64_t>(x);
        function != last.function || argument != last.argument)
        last = {function, argument, elementary_functions()[function].series(x)};
    return last.series;
}

void apply(const Node& instruction, const double* x, double* out, int size) {
    if (instruction.index == exp_function)
        exp_of_array(x, out, size);
    else if (instruction.index == log_function && instruction.order == 0)
        log_of_array(x, out, size);
    else if (instruction.index == step_function)
        std::transform(x, x + size, out, [](double value) { return value >= 0 ? 1.0 : 0.0; });
    else if (size == 1)
        *out = series_at(instruction.index, *x)[instruction.order];
    else
        for (int i = 0; i < size; ++i)
            out[i] = elementary_functions()[instruction.index].series(x[i])[instruction.order];
}

Jet apply(int function, const Jet& x) {
    return compose(elementary_functions()[function].series(x.value), x);
}

Jet power(const Jet& x, const Jet& y) {
    if (!y.is_constant())
        return apply(exp_function, product(y, apply(log_function, x)));
    if (x.is_constant())
        return {std::pow(x.value, y.value)};
    std::array<double, 4> series{};
    double falling = 1;
    for (int order = 0; order < 4; ++order) {
        series[order] = product(falling, std::pow(x.value, y.value - order));
        falling *= y.value - order;
    }
    return compose(series, x);
}

Jet arithmetic(const Node& instruction, const Jet& x, const Jet& y) {
    switch (instruction.op) {
    case Op::add: return x + y;
    case Op::subtract: return x - y;
    case Op::multiply: return product(x, y);
    case Op::divide: {
        const double r = 1 / y.value;
        return product(x, compose({r, -r * r, 2 * r * r * r, -6 * r * r * r * r}, y));
    }
    case Op::power: return power(x, y);
    case Op::minimum: return y.value <= x.value ? y : x;
    case Op::maximum: return y.value >= x.value ? y : x;
    case Op::negate: return -x;
    default: return apply(instruction.index, x);
    }
}

} // namespace

LAGCONT_WIDE double weighted_sum(const double* weights, const double* f, int size) {
    // Separate sums, so that each addition need not wait for the one before.
    constexpr int lanes = 8;
    std::array<double, lanes> sums{};
    int j = 0;
    for (; j + lanes <= size; j += lanes)
        for (int k = 0; k < lanes; ++k)
            sums[k] += weights[j + k] * f[j + k];
    for (; j < size; ++j)
        sums[0] += weights[j] * f[j];
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

LAGCONT_WIDE Jet weighted_sum(const double* weights, const Jet* f, int size) {
    Jet sum;
    for (int j = 0; j < size; ++j) {
        sum.value += weights[j] * f[j].value;
        for (int m = 0; m < Jet::monomials; ++m)
            sum.part[m] += weights[j] * f[j].part[m];
    }
    return sum;
}

LAGCONT_WIDE void pointwise(const Node& instruction, Operand<double> a, Operand<double> b, double* out,
                            int size) {
    const Op op = instruction.op;
    switch (op) {
    case Op::add: combine(a, b, out, size, [](double x, double y) { return x + y; }); break;
    case Op::subtract: combine(a, b, out, size, [](double x, double y) { return x - y; }); break;
    case Op::multiply:
        if ((a.single && std::isnormal(*a.values)) || (b.single && std::isnormal(*b.values)))
            combine(a, b, out, size, [](double x, double y) { return x * y; });
        else
            combine(a, b, out, size, [](double x, double y) { return product(x, y); });
        break;
    case Op::divide: combine(a, b, out, size, [](double x, double y) { return x / y; }); break;
    case Op::negate: combine(a, a, out, size, [](double x, double) { return -x; }); break;
    case Op::power:
        if (b.single && *b.values == 2)
            combine(a, a, out, size, [](double x, double) { return x * x; });
        else
            combine(a, b, out, size, [](double x, double y) { return std::pow(x, y); });
        break;
    case Op::apply: apply(instruction, a.values, out, size); break;
    default: combine(a, b, out, size, [op](double x, double y) { return arithmetic(op, x, y); });
    }
}

namespace {

void calculate_on_values(const Node& instruction, Operand<Jet> a, Operand<Jet> b, Jet* out, int size) {
    constexpr int chunk = 96;
    std::array<std::array<double, chunk>, 3> values;
    auto& [x, y, z] = values;
    for (int first = 0; first < size; first += chunk) {
        const int length = std::min(chunk, size - first);
        for (int i = 0; i < length; ++i) {
            x[i] = a[first + i].value;
            y[i] = b[first + i].value;
        }
        pointwise(instruction, {x.data(), false}, {y.data(), b.single}, z.data(), length);
        for (int i = 0; i < length; ++i)
            out[first + i] = {z[i]};
    }
}

LAGCONT_WIDE void scale(Operand<Jet> factors, Operand<Jet> x, Jet* __restrict out, int size) {
    for (int i = 0; i < size; ++i) {
        const double factor = factors[i].value;
        if (!std::isnormal(factor)) {
            out[i] = factor * x[i];
            continue;
        }
        out[i].value = factor * x[i].value;
        for (int m = 0; m < Jet::monomials; ++m)
            out[i].part[m] = factor * x[i].part[m];
    }
}

} // namespace

void pointwise(const Node& instruction, Operand<Jet> a, Operand<Jet> b, Jet* out, int size) {
    if (a.plain && b.plain)
        calculate_on_values(instruction, a, b, out, size);
    else if (instruction.op == Op::multiply && (a.plain || b.plain))
        scale(a.plain ? a : b, a.plain ? b : a, out, size);
    else
        for (int i = 0; i < size; ++i)
            out[i] = arithmetic(instruction, a[i], b[i]);
}

} // namespace lagcont
