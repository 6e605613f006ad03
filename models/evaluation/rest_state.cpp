#include "models/evaluation/rest_state.hpp"

#include "models/evaluation/nesting.hpp"

#include <lagcont/error.hpp>

namespace lagcont {

std::vector<PanelRule> initial_rules(const LoweredModel& model) {
    std::vector<PanelRule> rules;
    for (const Axis& axis : model.graph.axes())
        rules.push_back(axis.laguerre ? PanelRule(laguerre_quadrature(model.profile.N, model.profile.family))
                                      : PanelRule(axis.infinite));
    return rules;
}

RestState::RestState(const Program& program, double tolerance)
    : program_(program), axes_(program.model.graph.axes()), tolerance_(tolerance),
      rules_(initial_rules(program.model)), reviews_(rules_.size()), machine_(program.rest, axes_, rules_) {
    if (!machine_.lay_out())
        throw InputError(explain(RuleReview::Verdict::unresolved, count(axes_) - 1).message);
}

void RestState::move_to(std::span<const double> z) {
    z = z.first(program_.model.variables.size() + program_.model.parameters);
    const int states = count(program_.model.variables);
    point_.resize(z.size(), not_a_number);
    Inputs changed = 0;
    for (int i = 0; i < count(z); ++i)
        if (std::exchange(point_[i], z[i]) != z[i])
            changed |= i < states ? state_input : parameter_input(i - states);
    if (changed != 0)
        ++version_;
    for (int bit = 0; bit < count(input_versions_); ++bit)
        if ((changed >> bit & 1) != 0)
            input_versions_[bit] = version_;
    run_through(Program::main);
}

std::optional<Inputs> RestState::changed_since(long version) const {
    if (rules_version_ > version)
        return std::nullopt;
    Inputs changed = 0;
    for (int bit = 0; bit < count(input_versions_); ++bit)
        changed |= input_versions_[bit] > version ? 1 << bit : 0;
    return changed;
}

void RestState::rerun() {
    rules_version_ = ++version_;
    run_through(Program::main);
}

void RestState::run_on(Machine<double>& machine, Tape::Stage stage, std::optional<Inputs> changed) const {
    const int parameters_from = count(program_.model.variables);
    const auto input = [&](const Node& node, double) {
        return point_[node.index + (node.op == Op::parameter ? parameters_from : 0)];
    };
    machine.run(stage, input, changed);
}

void RestState::run_through(Program::StageName stage) {
    for (int next = 0; next <= stage; ++next)
        if (stage_versions_[next] != version_) {
            run_on(machine_, program_.stages[next], changed_since(stage_versions_[next]));
            stage_versions_[next] = version_;
        }
}

void RestState::resolve(double growth, double bandwidth) {
    growth_ = growth;
    if (std::exchange(bandwidth_, bandwidth) > bandwidth)
        reviews_.assign(rules_.size(), {}); // Then the rules are built afresh.
    rules_version_ = ++version_;
}

Profile RestState::profile() const {
    Profile profile = program_.model.profile;
    if (!profile.exact())
        profile.rho = machine_.scalar(program_.rho);
    return profile;
}

bool RestState::may_alias(const KernelRecipe& kernel) const {
    return kernel.axis != none && program_.model.profile.exact() &&
           (kernel.offset == none || axes_[kernel.axis].parent != none);
}

double RestState::reach(int axis) const {
    const PanelRule& rule = rules_[axis];
    int needed = 0;
    for (const Watched& array : program_.watched) {
        const std::span<const double> f = machine_[array.slot];
        for (int start = 0; array.axis == axis && array.role == Watched::integrand && start < count(f);
             start += rule.size()) {
            const auto share = [&](int j) { return std::abs(f[start + j]) * rule.weights()[j]; };
            double allowed = 0;
            for (int j = 0; j < rule.size(); ++j)
                allowed += tolerance_ * share(j);
            int last = rule.size();
            while (last > needed && (allowed -= share(last - 1)) >= 0)
                --last;
            needed = last;
        }
    }
    if (needed == 0)
        return 0;
    return needed < rule.size() ? rule.nodes()[needed] : rule.edges().back();
}

double RestState::bandwidth() const {
    const auto begin = program_.kernels.begin();
    const bool limited =
        std::any_of(begin, begin + program_.linear_kernels, [&](const auto& k) { return may_alias(k); });
    return limited ? bandwidth_ : infinity;
}

void RestState::measure_spread(Slot lags, int axis, Reals& spreads) const {
    int stride = 1;
    for (int inner = program_.rest.instructions()[lags].scope; inner != axis; inner = axes_[inner].parent)
        stride *= rules_[inner].size();
    const std::span<const double> values = machine_[lags];
    for (int block = 0; block * stride * panel_size < count(values); ++block) {
        double& spread = spreads[block % rules_[axis].panels()];
        const int first = block * stride * panel_size;
        for (int i = first; i < first + stride; ++i)
            spread = std::max(spread, std::abs(values[i + (panel_size - 1) * stride] - values[i]));
    }
}

/// The kernel times the fastest-growing profile that it will meet.
void RestState::show_weighted(const KernelRecipe& kernel) {
    const Profile collocation = profile();
    const std::span<const double> density = machine_[kernel.density];
    const std::span<const double> lags = machine_[kernel.lag];
    scratch_.resize(density.size());
    for (int i = 0; i < count(density); ++i) {
        if (collocation.exact()) {
            scratch_[i] = sign(density[i]) * std::exp(std::log(std::abs(density[i])) + growth_ * lags[i]);
        } else {
            collocation.basis(lags[i], density[i], 0, false, basis_);
            scratch_[i] = basis_.back();
        }
    }
    const int length = rules_[kernel.axis].size();
    for (int start = 0; start < count(scratch_); start += length)
        reviews_[kernel.axis].integrand(std::span(scratch_).subspan(start, length));
}

void RestState::show_oscillation(const KernelRecipe& kernel) {
    for (int axis = kernel.offset == none ? kernel.axis : axes_[kernel.axis].parent; axis != none;
         axis = axes_[axis].parent) {
        scratch_.assign(rules_[axis].panels(), 0.0);
        measure_spread(kernel.lag, axis, scratch_);
        for (int panel = 0; panel < count(scratch_); ++panel)
            reviews_[axis].oscillation(panel, bandwidth_ * scratch_[panel]);
    }
}

void RestState::show(const Watched& array) {
    const PanelRule& rule = rules_[array.axis];
    RuleReview& review = reviews_[array.axis];
    const int outer = axes_[array.axis].parent;
    const std::span<const double> values = machine_[array.slot];
    for (int start = 0, k = 0; rule.adaptive() && start < count(values); start += rule.size(), ++k) {
        const std::span<const double> row = values.subspan(start, rule.size());
        if (array.role == Watched::integrand)
            review.integrand(row, outer == none ? 1 : reviews_[outer].share_at(k % rules_[outer].size()));
        else if (array.role == Watched::running_integrand)
            review.running_integrand(row);
        else if (array.role == Watched::exponent)
            review.exponent(row);
        else
            review.transition(row, array.role == Watched::sigmoid);
    }
}

void RestState::show_arrays() {
    for (int axis = 0; axis < count(rules_); ++axis)
        reviews_[axis].begin(rules_[axis], tolerance_, encloses_another(axes_, axis));
    for (const Watched& array : program_.watched)
        show(array);

    const bool weighted = growth_ > 0 || !program_.model.profile.exact();
    for (int k = 0; k < program_.linear_kernels; ++k) {
        const KernelRecipe& kernel = program_.kernels[k];
        if (kernel.axis == none || !rules_[kernel.axis].adaptive() || !(weighted || may_alias(kernel)))
            continue;
        run_through(Program::lags);
        if (weighted)
            show_weighted(kernel);
        if (may_alias(kernel))
            show_oscillation(kernel);
    }
}

std::optional<Failure> RestState::fit() {
    if (unchanged_since(fitted_version_, program_.array_inputs))
        return std::nullopt;
    std::vector<PanelRule> saved;
    std::optional<Failure> failure;
    constexpr int most_passes = 600;
    for (int pass = 0; !failure; ++pass) {
        show_arrays();
        if (saved.empty() &&
            std::any_of(reviews_.begin(), reviews_.end(), [](const RuleReview& r) { return !r.content(); }))
            saved = rules_;
        int changed = none;
        accuracy_ = 2 * epsilon;
        for (int axis = 0; axis < count(rules_) && !failure; ++axis) {
            if (!rules_[axis].adaptive())
                continue;
            const RuleReview::Verdict verdict = reviews_[axis].finish(rules_[axis]);
            if (verdict == RuleReview::Verdict::changed)
                changed = axis;
            else if (verdict != RuleReview::Verdict::adequate)
                failure = explain(verdict, axis);
            accuracy_ = std::max(accuracy_, reviews_[axis].error());
        }
        if (!failure && changed == none) {
            fitted_version_ = version_;
            fitted_bandwidth_ = bandwidth_;
            return std::nullopt;
        }
        if (!failure && (pass > most_passes || !machine_.lay_out()))
            failure = explain(RuleReview::Verdict::unresolved, changed);
        if (!failure)
            rerun();
    }
    rules_ = std::move(saved);
    bandwidth_ = fitted_bandwidth_;
    reviews_.assign(rules_.size(), {});
    machine_.lay_out();
    rerun();
    return failure;
}

Failure RestState::explain(RuleReview::Verdict verdict, int axis) const {
    const Spot& integral = program_.model.origins[axis];
    if (verdict == RuleReview::Verdict::no_decay)
        return {
            Failure::no_decay,
            integral.describe("the kernel does not decay, or decays too slowly, so this integral diverges")};
    if (verdict == RuleReview::Verdict::not_finite)
        return {Failure::not_finite,
                integral.describe("the integrand is infinite or not a real number on part of the range")};
    return {Failure::unresolved,
            integral.describe("this integral cannot be resolved: it diverges at a singularity, does not "
                              "decay, oscillates too fast or is nested too deeply")};
}

} // namespace lagcont
