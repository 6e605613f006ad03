#include "core/collocation/periodic_function.hpp"

#include "common/bisection.hpp"

namespace lagcont {

int interval_at(const Reals& mesh, double s) {
    return static_cast<int>(std::lower_bound(mesh.begin() + 1, mesh.end() - 1, s) - mesh.begin()) - 1;
}

Reals values_on(const Reals& mesh, int variables, const std::function<double(int, double)>& f) {
    const StageValues& nodes = Radau::tables().nodes();
    Reals values;
    values.reserve(mesh.size() * variables * stages);
    for (int k = 0; k + 1 < count(mesh); ++k)
        for (int i = 0; i < variables; ++i)
            for (int node = 1; node <= stages; ++node)
                values.push_back(f(i, std::lerp(mesh[k], mesh[k + 1], nodes[node])));
    return values;
}

PeriodicFunction::PeriodicFunction(const std::vector<Variable>& variables, Reals mesh,
                                   std::span<const double> values, std::span<const double> last)
    : mesh_(std::move(mesh)), variables_(count(variables)) {
    coefficients_.reserve(values.size() / stages);
    for (int k = 0; k < intervals(); ++k)
        for (int i = 0; i < variables_; ++i) {
            const int before = k > 0 ? k - 1 : intervals() - 1;
            StageValues own{k == 0 && !last.empty() ? last[i]
                                                    : values[value_index(variables_, before, i, stages)]};
            std::copy_n(&values[value_index(variables_, k, i, 1)], stages, own.begin() + 1);
            coefficients_.push_back(Radau::tables().coefficients(own, variables[i].renewal));
        }
}

double PeriodicFunction::at(int variable, double s, int order) const {
    s -= std::ceil(s) - 1;
    const int k = interval_at(mesh_, s);
    const double length = mesh_[k + 1] - mesh_[k];
    const double x = (s - mesh_[k]) / length;
    return order == 0 ? value_of(coefficients(k, variable), x)
                      : slope_of(coefficients(k, variable), x) / length;
}

Reals PeriodicFunction::on(const Reals& other, double shift) const {
    return values_on(other, variables_, [&](int i, double s) { return at(i, s + shift); });
}

Reals PeriodicFunction::slopes() const {
    return values_on(mesh_, variables_, [&](int i, double s) { return at(i, s, 1); });
}

double PeriodicFunction::mean(int variable) const {
    double sum = 0;
    for (int k = 0; k < intervals(); ++k)
        for (int n = 0; n <= stages; n += 2)
            sum += (mesh_[k + 1] - mesh_[k]) * coefficients(k, variable)[n] / (1 - n * n);
    return sum;
}

Interval PeriodicFunction::range(int variable) const {
    // An extreme value is off by the square of the error in its place.
    constexpr int halvings = 22;
    const StageValues& nodes = Radau::tables().nodes();
    Interval range{infinity, -infinity};
    for (int k = 0; k < intervals(); ++k) {
        const StageValues& c = coefficients(k, variable);
        const auto include = [&](double x) {
            range = {std::min(range.low, value_of(c, x)), std::max(range.high, value_of(c, x))};
        };
        include(1);
        bool rising = slope_of(c, 0) > 0;
        for (int node = 1; node <= stages; ++node) {
            if (const bool next = slope_of(c, nodes[node]) > 0; next == std::exchange(rising, next))
                continue;
            const auto [low, high] = halve(nodes[node - 1], nodes[node], halvings,
                                           [&](double x) { return (slope_of(c, x) > 0) != rising; });
            include((low + high) / 2);
        }
    }
    return range;
}

} // namespace lagcont
