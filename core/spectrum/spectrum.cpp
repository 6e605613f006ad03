#include "core/spectrum/spectrum.hpp"

#include "core/pseudospectral/psd_jacobian.hpp"

namespace lagcont {
namespace {

/// Above this order the Jacobian is not formed: its eigenvalues would take long, and cannot be interrupted.
constexpr int largest_dense_order = 450;
/// The quadrature is refined for this many times the frequency needed, so that it serves for some steps.
constexpr double spare_bandwidth = 1.3;
/// It is coarsened again when it serves for this many times that frequency.
constexpr double wasteful_bandwidth = 4;
/// Where det Delta is all rounding, Newton's method stops anywhere, with an error above this share of the
/// root.
constexpr double largest_error_share = 0.01;
/// The real part of Arnoldi's shifts, as a share of their spacing along the axis.
constexpr double shift_offset = 0.3;
/// An eigenvalue within this share of a root in hand stands for that root.
constexpr double known_root_share = 1e-4;
/// The error of a small eigenvalue, as a share of the largest.
constexpr double eigenvalue_noise = 1e-6;
/// Rounding may move Newton's method by this share of a typical rate, however close its guess.
constexpr double least_reach = 1e-10;
/// One Newton step from 0 predicts a real root if it is below this, over the lag of the kernels.
constexpr double predictable_turn = 0.7;

bool is_sharp(const Root& root, const Characteristic& characteristic) {
    return root.error < largest_error_share * (modulus(root.value) + characteristic.rate());
}

int count_not_stable(const RootList& roots) {
    return static_cast<int>(
        std::count_if(roots.begin(), roots.end(), [](const Root& r) { return r.side() >= 0; }));
}

} // namespace

Spectrum::Spectrum(const Equation& equation, Evaluator& evaluator, Storage storage)
    : equation_(equation), evaluator_(evaluator), storage_(storage),
      characteristic_(equation.variables(), evaluator.linearization(), storage), counter_(characteristic_) {}

bool Spectrum::move_to(std::span<const double> z) {
    for (int attempt = 0; attempt < 8; ++attempt) {
        const double bandwidth = evaluator_.linearization().bandwidth;
        if (bandwidth == infinity)
            return true;
        const double needed = counter_.frequency_bound();
        if (needed == infinity)
            return false;
        const double wanted = spare_bandwidth * std::max(needed, characteristic_.rate());
        if (needed <= bandwidth && bandwidth <= wasteful_bandwidth * wanted)
            return true;
        evaluator_.resolve(0, wanted);
        if (evaluator_.adapt(z) == Evaluator::Fit::failed)
            return false;
    }
    return false;
}

bool Spectrum::add(RootList& roots, Complex guess, const PolishSettings& settings) {
    std::optional<Root> root = polish(characteristic_, roots, guess, settings);
    // With N fixed, what lies beyond the strip belongs to the grid.
    if (!root || (root->ghost && !characteristic_.linearization().profile.exact()))
        return false;
    if (!root->ghost && !is_sharp(*root, characteristic_))
        return false;
    root->error = std::max(root->error, least_error_);
    if (!root->ghost && !is_further_root(characteristic_, roots, *root))
        return false;
    if (characteristic_.sparse() && settings.slack == 0 && !root->ghost)
        refine_with_pivoting(characteristic_, *root);
    roots.push_back(*root);
    return true;
}

Complexes Spectrum::grid_eigenvalues(int level, int wanted) {
    const Linearization& linearization = characteristic_.linearization();
    const Profile& profile = linearization.profile;
    // A large fixed N is close to the delay equation, whose roots a small automatic grid finds sooner.
    const bool own_grid = !profile.exact() && profile.N <= (60 << level);
    const PsdJacobian jacobian(equation_.variables(), linearization,
                               own_grid ? HistoryGrid(profile.N, profile.family, profile.rho, profile.rho)
                                        : HistoryGrid(automatic_layout(linearization, level)));
    if (!characteristic_.sparse() && jacobian.size() <= largest_dense_order)
        return eigenvalues(jacobian.matrix());

    // Shifts just right of the axis, spread over the frequencies that an unstable root can have.
    const double top = std::max(counter_.frequency_bound(), characteristic_.rate());
    Complexes all;
    const int shifts = 1 << level;
    for (int k = 0; std::isfinite(top) && level <= 3 && k < shifts; ++k) {
        const Complexes some =
            jacobian.eigenvalues_near(top * Complex(shift_offset, k) / (1.0 * shifts), wanted, storage_);
        all.insert(all.end(), some.begin(), some.end());
    }
    return all;
}

void Spectrum::discover(RootList& roots, int level, int limit, int stable, double slack) {
    // Arnoldi's work grows with the square of the number wanted, so a first look asks for no more than it
    // keeps.
    constexpr int most_wanted = 12;
    Complexes candidates =
        grid_eigenvalues(level, level == 0 && stable > 0 ? std::min(2 * stable, most_wanted) : most_wanted);
    std::erase_if(candidates,
                  [&](Complex z) { return z.imag() < 0 || !(z.real() > -characteristic_.strip()); });
    for (const Root& root : roots) {
        const auto nearest =
            std::min_element(candidates.begin(), candidates.end(), [&](Complex a, Complex b) {
                return square(a - root.value) < square(b - root.value);
            });
        if (nearest != candidates.end() &&
            modulus(*nearest - root.value) < known_root_share * modulus(root.value) + 1000 * root.error)
            candidates.erase(nearest);
    }
    std::sort(candidates.begin(), candidates.end(), [](Complex a, Complex b) { return a.real() > b.real(); });
    int failures = 0;
    for (const Complex candidate : candidates) {
        if (candidate.real() < 0 ? stable <= 0 || failures > 8 : count_unstable(roots) > limit)
            continue;
        const PolishSettings settings{
            .slack = slack, .reach = modulus(candidate) / 2 + eigenvalue_noise * modulus(candidates.back())};
        const bool found = add(roots, candidate, settings);
        // A double real root may have come out of the eigensolver as a narrow pair.
        if (found && candidate.imag() > 0 && !roots.back().pair)
            add(roots, candidate.real(), settings);
        if (candidate.real() < 0) {
            --stable;
            failures += found ? 0 : 1;
        }
    }
}

void Spectrum::add_from_peaks(RootList& roots, bool searching, int limit, double slack) {
    const std::vector<RootCounter::Sample>& samples = counter_.samples();
    const int last = count(samples) - 1;
    for (int k = 0; k <= last; ++k) {
        const RootCounter::Sample& sample = samples[k];
        if (sample.at_root) {
            const Root root{sample.lambda, sample.lambda.imag() > 0,
                            std::max(root_error(characteristic_, sample.lambda), least_error_)};
            if (is_sharp(root, characteristic_) && is_further_root(characteristic_, roots, root))
                roots.push_back(root);
            continue;
        }
        const double height = square(sample.log_slope);
        const bool peak = height >= square(samples[std::max(k - 1, 0)].log_slope) &&
                          height >= square(samples[std::min(k + 1, last)].log_slope);
        // The phase climbs past a stable root and falls past a pole, which is not worth a search.
        if (!peak || !(searching || sample.log_slope.real() > 0) ||
            (searching && count_unstable(roots) > limit))
            continue;
        const Complex step = 1.0 / sample.log_slope;
        const Complex guess = sample.lambda - (k == 0 ? step.real() : step);
        if (guess.real() < -characteristic_.strip() - 2 * samples[last].lambda.imag())
            continue;
        const PolishSettings settings{.slack = slack,
                                      .reach = 3 * modulus(step) + least_reach * characteristic_.rate(),
                                      .iterations = searching ? 70 : 12};
        if (!add(roots, guess, settings) && k == 0 && searching)
            add(roots, guess + Complex(0, modulus(step) / 2), settings);
    }
}

void Spectrum::add_from_all_samples(RootList& roots, int missing, double slack) {
    const int wanted = count_unstable(roots) + missing;
    for (const RootCounter::Sample& sample : counter_.samples()) {
        if (count_unstable(roots) >= wanted)
            return;
        const Complex guess = sample.lambda + 0.5 / (modulus(sample.log_slope) + sample.turning_lag);
        while (count_unstable(roots) < wanted && add(roots, guess, {.slack = slack}))
            if (roots.back().side() < 0) {
                roots.pop_back();
                break;
            }
    }
}

/// Too many roots are unstable to be worth counting, but a real one near 0 still marks a fold or a branch
/// point.
Stability Spectrum::beyond_limit(RootList& roots, double slack) {
    RootCounter::Sample origin = counter_.origin(roots);
    const double step = (1.0 / origin.log_slope).real();
    const double near = origin.turning_lag > 0 ? predictable_turn / origin.turning_lag : infinity;
    if (std::abs(step) < near &&
        add(roots, origin.lambda - step, {.slack = slack, .reach = std::abs(step), .iterations = 12}))
        origin = counter_.origin(roots);
    return {.unstable = std::nullopt, .hidden_parity = std::cos(origin.log_value.imag()) < 0 ? 1 : 0};
}

bool Spectrum::holds_all() const {
    constexpr int few = 6;
    return characteristic_.linearization().kernels.empty() && equation_.size() <= few;
}

/// An equation without memory has as many roots as differential variables.
bool Spectrum::has_all(const RootList& roots) const {
    if (!characteristic_.linearization().kernels.empty())
        return false;
    int lacking = 0;
    for (const Variable& variable : equation_.variables())
        lacking += variable.renewal ? 0 : 1;
    for (const Root& root : roots)
        lacking -= root.weight();
    return lacking == 0;
}

Stability Spectrum::complete(RootList& roots, int limit, double slack) {
    int level = 0;
    if (holds_all() && !has_all(roots))
        discover(roots, level, equation_.size(), equation_.size(), slack);
    for (int round = 0; round < 200; ++round) {
        if (has_all(roots))
            return {.unstable = count_unstable(roots)};
        if (count_unstable(roots) > limit)
            return beyond_limit(roots, slack);
        const std::optional<int> missing = counter_.missing(roots);
        if (missing && *missing < 0) {
            // A false root is in hand. Start again without the unstable ones.
            std::erase_if(roots, [](const Root& root) { return root.side() > 0; });
            if (++level > finest_level_)
                break;
            continue;
        }
        const int before = count_not_stable(roots);
        const int in_hand = count(roots);
        add_from_peaks(roots, missing != 0, limit, slack);
        if (count_not_stable(roots) > before || (!missing && count(roots) > in_hand && round < 20)) {
            if (missing > 8 && count_unstable(roots) <= limit)
                add_from_all_samples(roots, std::min(*missing, limit + 1), slack);
            continue;
        }
        if (missing == 0)
            return {.unstable = count_unstable(roots)};
        if (level > finest_level_)
            break;
        discover(roots, level++, limit, missing ? 0 : 2, slack);
        if (missing && count_not_stable(roots) == before)
            add_from_all_samples(roots, std::min(*missing, limit + 1), slack);
    }
    // The next point is likely to fail in the same way, and need not take as long about it.
    finest_level_ = 1;
    return {.unstable = count_unstable(roots), .confirmed = false};
}

} // namespace lagcont
