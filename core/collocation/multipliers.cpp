#include "core/collocation/multipliers.hpp"

#include "common/effort.hpp"
#include "core/collocation/local_growth.hpp"

namespace lagcont {
namespace {

constexpr int least_steps = 10;
constexpr int most_steps = 250;
/// If Arnoldi's method fails on a matrix of at most this order, all its eigenvalues are computed.
constexpr int largest_dense = 700;
/// The residual of an eigenvector that has converged, relative to its multiplier, and to the largest entry.
constexpr double converged_residual = 1e-9;
constexpr double rounding_share = 100 * epsilon;
/// With a larger error of the trivial multiplier the flow is taken out; and with an error above the second
/// number even then, nothing is claimed.
constexpr double good_error = 1e-7;
constexpr double worst_error = 0.02;
constexpr double least_error = 1e-10;
/// The error of the multipliers over that of the trivial one, or over the flow's defect.
constexpr double error_margin = 3;
/// The error of a multiplier over the square of its eigenfunction's.
constexpr double roughness_gain = 1e3;
/// Another multiplier within this distance of 1 may mix with the trivial one, as it does at a fold.
constexpr double mixing_distance = 0.03;
/// The count accepts a step over which the logarithm changes by less than this, or that is shorter than the
/// second angle.
constexpr double largest_change = 0.9;
constexpr double shortest_angle = 1e-4;
constexpr int most_samples = 400;
/// No low power of z looks constant at these angles and pi.
constexpr std::array first_angles{0.37 * pi, 0.86 * pi};
constexpr double flip_distance = 1e-3;

/// All multipliers above this are found, however many.
constexpr double always_wanted = 0.9;

using Wanted = MultiplierFinder::Wanted;
using Pairs = std::vector<Eigenpair>;

Reals part_of(const Complexes& vector, bool imaginary) {
    Reals part(vector.size());
    for (int i = 0; i < count(part); ++i)
        part[i] = imaginary ? vector[i].imag() : vector[i].real();
    return part;
}

bool has_converged(const Monodromy& M, const Eigenpair& pair, double rounding) {
    Reals real(M.size());
    Reals imaginary(M.size());
    M.apply(part_of(pair.vector, false).data(), real.data());
    if (pair.value.imag() != 0)
        M.apply(part_of(pair.vector, true).data(), imaginary.data());
    double sum = 0;
    for (int i = 0; i < M.size(); ++i)
        sum += square(Complex(real[i], imaginary[i]) - pair.value * pair.vector[i]);
    return std::sqrt(sum) <= converged_residual * std::max(modulus(pair.value), 1.0) + rounding;
}

Pairs all_pairs(const Monodromy& M) {
    spend(10 * square(M.size()) * M.size());
    Pairs pairs = eigenpairs(M.dense());
    std::stable_sort(pairs.begin(), pairs.end(), [](const Eigenpair& a, const Eigenpair& b) {
        return square(a.value) > square(b.value);
    });
    return pairs;
}

/// The modulus below which multipliers are left out, given these, which are largest first.
double cutoff_of(const Pairs& pairs, const Wanted& wanted) {
    const auto inner = std::find_if(pairs.begin(), pairs.end(), [](const Eigenpair& pair) {
        return modulus(pair.value) < always_wanted;
    });
    // The margin keeps both members of a pair on one side.
    return pairs.end() - inner > wanted.most_inner
               ? std::max(wanted.least, modulus(inner[wanted.most_inner].value) * (1 + 1e-9))
               : wanted.least;
}

/// Takes more and more steps, until those that are wanted have converged and there is room for smaller ones.
Pairs leading_pairs(const Monodromy& M, const Wanted& wanted, double rounding, int& steps) {
    Pairs pairs;
    for (steps = std::max(steps, least_steps + M.depth() - 1);; steps += steps / 3) {
        if (steps >= M.size() - 2)
            return all_pairs(M);
        spend(square(steps) * (10 * steps + M.size()));
        pairs = ritz_pairs(M.size(), [&](const double* x, double* y) { M.apply(x, y); }, steps);
        const double least = cutoff_of(pairs, wanted);
        const auto sound = [&](const Eigenpair& pair) {
            return modulus(pair.value) < least || pair.value.imag() < 0 || has_converged(M, pair, rounding);
        };
        if (!pairs.empty() && modulus(pairs.back().value) < least &&
            std::all_of(pairs.begin(), pairs.end(), sound))
            return pairs;
        if (steps + steps / 3 > most_steps) {
            std::erase_if(pairs, [&](const Eigenpair& pair) { return !sound(pair); });
            return pairs;
        }
    }
}

/// Keeps the members of pairs that have Im >= 0, of which Arnoldi's method may have left out the other.
void keep_upper(Pairs& pairs, double least) {
    std::erase_if(
        pairs, [&](const Eigenpair& pair) { return pair.value.imag() < 0 || modulus(pair.value) < least; });
}

Complexes values_of(const Pairs& upper) {
    Complexes values;
    for (const Eigenpair& pair : upper) {
        values.push_back(pair.value);
        if (pair.value.imag() > 0)
            values.push_back(std::conj(pair.value));
    }
    return values;
}

/// Whether these are all the eigenvalues outside the unit circle. With them divided out, det(I - z M) is
/// smooth, and a few samples show that it does not wind.
bool are_all(const Monodromy& M, const Complexes& values) {
    const auto sample = [&](double angle) {
        const Complex z = angle == pi ? -1 : std::polar(1.0, angle);
        Complex log = M.log_characteristic(z);
        for (const Complex value : values)
            log -= std::log(1.0 - z * value);
        return std::pair(angle, log);
    };
    // At z = -1 the determinant is real, and cheap; but a multiplier of -1 makes it 0.
    const bool flips = std::any_of(values.begin(), values.end(),
                                   [](Complex value) { return modulus(value + 1.0) < flip_distance; });
    std::vector waiting{sample(flips ? first_angles[1] : pi), sample(first_angles[0])};
    int samples = 0;
    // Two steps lead across the real axis, to a sample's conjugate. The others are taken twice.
    const auto across = [](const std::pair<double, Complex>& end) {
        return std::remainder(2 * end.second.imag(), 2 * pi);
    };
    while (std::abs(across(waiting.back())) > largest_change && waiting.back().first > shortest_angle)
        waiting.push_back(sample(waiting.back().first / 3));
    while (std::abs(across(waiting[0])) > largest_change && pi - waiting[0].first > shortest_angle)
        waiting.insert(waiting.begin(), sample(pi - (pi - waiting[0].first) / 3));
    if (std::max(std::abs(across(waiting.back())), std::abs(across(waiting[0]))) > largest_change)
        return false; // One that is missing is on the circle.
    double turned = across(waiting.back()) - across(waiting[0]);
    while (waiting.size() > 1 && samples < most_samples) {
        const auto [from, from_log] = waiting.back();
        const auto [to, to_log] = waiting[waiting.size() - 2];
        const Complex change((to_log - from_log).real(), std::remainder((to_log - from_log).imag(), 2 * pi));
        if (modulus(change) > largest_change && to - from > shortest_angle) {
            waiting.insert(waiting.end() - 1, sample((from + to) / 2));
            ++samples;
        } else {
            turned += 2 * change.imag();
            waiting.pop_back();
        }
    }
    return waiting.size() == 1 && std::abs(turned) < pi;
}

/// Removes the trivial multiplier, and returns its error.
double remove_trivial(Complexes& values) {
    std::stable_sort(values.begin(), values.end(),
                     [](Complex a, Complex b) { return square(a - 1.0) > square(b - 1.0); });
    if (values.empty())
        return infinity;
    const Complex trivial = values.back();
    values.pop_back();
    double error = modulus(trivial - 1.0);
    // An error e moves two that mix by sqrt(e), but their product only by e.
    if (!values.empty() && modulus(values.back() - 1.0) < mixing_distance &&
        values.back().imag() == -trivial.imag()) {
        error *= modulus(values.back() - 1.0) / mixing_distance;
        values.back() = (values.back() * trivial).real();
    } else if (trivial.imag() != 0) {
        return infinity;
    }
    return error;
}

/// Raises each interval's roughness to the last coefficients of the eigenfunctions, relative to their size
/// there. Returns the error that those leave in the multipliers.
double add_roughness(const Monodromy& M, const Pairs& pairs, Reals& roughness) {
    double error = 0;
    for (const Eigenpair& pair : pairs) {
        const Reals values = M.continued(part_of(pair.vector, false));
        const int order = count(values) / count(roughness);
        const double weight =
            std::min(square(pair.value), 1.0); // One far inside the circle needs fewer digits.
        Reals sizes(roughness.size());
        for (int j = 0; j < count(values); ++j)
            sizes[j / order] = std::max(sizes[j / order], std::abs(values[j]));
        for (int first = 0; first < count(values); first += stages) {
            StageValues own{};
            std::copy_n(&values[first], stages, own.begin() + 1);
            const int k = first / order;
            // One variable may pass through 0 within a short interval.
            const double size = std::max(
                {sizes[k], sizes[std::max(k - 1, 0)], sizes[std::min(k + 1, count(sizes) - 1)], tiny});
            const double tail = weight * std::abs(Radau::tables().coefficients(own, true)[stages - 1]) / size;
            roughness[k] = std::max(roughness[k], tail);
            error = std::max(error, roughness_gain * square(tail));
        }
    }
    return error;
}

/// The share of the past's influence that lies beyond the periods that are told apart.
double far_share(const Collocation& collocation, const Reals& units) {
    Reals sums(units.size());
    for (const Strip& strip : collocation.strips)
        for (int j = 0; j < stages && strip.back >= distinct_periods; ++j)
            sums[strip.row] += std::abs(strip.values[j]) * units[strip.column] / units[strip.row];
    return *std::max_element(sums.begin(), sums.end()) * count(collocation.roughness);
}

} // namespace

Multipliers MultiplierFinder::find(const Collocation& collocation, const Reals& units,
                                   const std::function<Reals()>& flow, Wanted wanted) {
    const LocalGrowth growth = local_growth(collocation, variables_);
    Multipliers result{.roughness = growth.roughness};
    if (!growth.resolved)
        return result;
    for (const bool without_flow : {false, true}) {
        const Reals slopes = without_flow ? flow() : Reals();
        if (!matrix_.assemble(collocation, units, without_flow ? &slopes : nullptr))
            return without_flow ? result : Multipliers{Multipliers::Verdict::too_large};
        Multipliers next{.absolute_error = rounding_share * matrix_.largest_entry()};
        if (!(next.absolute_error < worst_error))
            continue;
        Pairs pairs = leading_pairs(matrix_, wanted, next.absolute_error, steps_);
        const double least = cutoff_of(pairs, wanted);
        keep_upper(pairs, least / 2);
        bool confirmed = !wanted.counting || are_all(matrix_, values_of(pairs));
        if (!confirmed) {
            steps_ = std::min(3 * steps_, most_steps);
            pairs = matrix_.size() <= largest_dense
                        ? all_pairs(matrix_)
                        : leading_pairs(matrix_, wanted, next.absolute_error, steps_);
            steps_ /= 2;
            keep_upper(pairs, least / 2);
            confirmed = are_all(matrix_, values_of(pairs));
        }
        keep_upper(pairs, least);
        next.values = values_of(pairs);
        const double error = without_flow ? matrix_.defect() : remove_trivial(next.values);
        next.roughness = growth.roughness;
        next.error = least_error + error_margin * error + far_share(collocation, units) +
                     add_roughness(matrix_, pairs, next.roughness);
        next.verdict = confirmed ? Multipliers::Verdict::confirmed : Multipliers::Verdict::unconfirmed;
        std::stable_sort(next.values.begin(), next.values.end(), [](Complex a, Complex b) {
            return std::pair(square(a), a.imag()) > std::pair(square(b), b.imag());
        });
        if (next.error < worst_error && (!result.known() || next.error < result.error))
            result = std::move(next);
        else if (!result.known() && error < worst_error)
            result.roughness = std::move(next.roughness);
        if (error < good_error)
            break;
    }
    return result;
}

} // namespace lagcont
